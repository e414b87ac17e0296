import { SaxesParser } from "saxes";
import { LIMITS } from "../../intake/limits.ts";
import { UnreadableFile } from "../../intake/problems.ts";
import type { SourceFile } from "../../intake/source-file.ts";
import { decodeXml, UNDECODABLE } from "../xml/decode.ts";
import { localName } from "../xml/element-parser.ts";

/** In characters. Small enough for a batch of rows to stay small, even if each has one cell far to the right. */
const STEP = 2 ** 12;

export type Attributes = Readonly<Record<string, string | undefined>>;

/** Names come without their namespace prefix. */
export interface XmlVisitor {
  open?(name: string, attributes: Attributes): void;
  /** With the text since the last tag. */
  close?(name: string, text: string): void;
}

export function damaged(part: string, cause: string): UnreadableFile {
  const expected = "the whole workbook, saved again as .xlsx or CSV";
  return new UnreadableFile({ message: `the workbook is damaged in ${part}: ${cause}`, expected });
}

export function textTooLong(part: string): UnreadableFile {
  return damaged(part, `a text is longer than ${LIMITS.lineBytes} bytes`);
}

/** Walks one XML part of a workbook, pausing after each slice. */
export async function* walkInSlices(part: SourceFile, visitor: XmlVisitor): AsyncIterable<void> {
  const parser = new SaxesParser();
  let depth = 0;
  let text = "";
  let lastTagAt = 0;
  parser.on("error", ({ message }) => {
    throw damaged(part.name, message);
  });
  parser.on("doctype", () => {
    throw damaged(part.name, "it has a document type declaration, which is never read");
  });
  parser.on("opentag", ({ name, attributes }) => {
    if (++depth > LIMITS.xmlDepth) throw damaged(part.name, `it is nested deeper than ${LIMITS.xmlDepth}`);
    text = "";
    lastTagAt = parser.position;
    visitor.open?.(localName(name), attributes);
  });
  parser.on("closetag", ({ name }) => {
    depth--;
    visitor.close?.(localName(name), text);
    text = "";
    lastTagAt = parser.position;
  });
  for (const event of ["text", "cdata"] as const) {
    parser.on(event, (more) => {
      text += more;
    });
  }

  let written = 0;
  for await (const slice of decodeXml(part)) {
    if (slice.includes(UNDECODABLE)) throw damaged(part.name, "it has bytes that are not text in its encoding");
    for (let at = 0; at < slice.length; at += STEP) {
      parser.write(slice.slice(at, at + STEP));
      yield;
    }
    written += slice.length;
    if (written - lastTagAt > LIMITS.lineBytes) throw textTooLong(part.name);
  }
  parser.close();
}

/** For a part whose content is held whole. */
export async function walkWhole(part: SourceFile, visitor: XmlVisitor): Promise<void> {
  const bounded: SourceFile = {
    name: part.name,
    async *stream(): AsyncIterable<Uint8Array> {
      let bytes = 0;
      for await (const chunk of part.stream()) {
        bytes += chunk.length;
        if (bytes > LIMITS.wholeDocumentBytes) {
          const message = `the workbook's ${part.name} is larger than ${LIMITS.wholeDocumentBytes} bytes`;
          throw new UnreadableFile({ message, expected: "a smaller workbook, or CSV" });
        }
        yield chunk;
      }
    },
  };
  await Array.fromAsync(walkInSlices(bounded, visitor));
}
