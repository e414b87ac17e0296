import { XMLBuilder } from "fast-xml-parser";
import { invariant } from "./refusal.ts";

/** Children by name, in their order. `@name` is an attribute, `#text` the element's text. Undefined is left out. */
export type XmlContent = Readonly<Record<string, unknown>>;

interface Style {
  /** Elements whose text is finished markup. They must hold no user's text. */
  readonly readyMade?: readonly string[];
  readonly escapesApostrophes?: boolean;
}

const NOT_IN_XML = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;
/** With tabs and line ends, which a parser would otherwise normalise. */
const MARKS = /[&<>"\t\n\r\u0085\u2028\u2029]/g;
const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

/** Writes indented UTF-8 documents, in which a value stays text whatever it holds. */
export function xmlWriter({ readyMade = [], escapesApostrophes }: Style = {}): (root: XmlContent) => string {
  function escaped(name: string, value: unknown): string {
    invariant(!NOT_IN_XML.test(String(value)), `${name} holds a character that XML cannot carry`);
    const text = String(value).replace(MARKS, (mark) => ENTITIES[mark] ?? `&#${mark.charCodeAt(0)};`);
    return escapesApostrophes ? text.replaceAll("'", "&apos;") : text;
  }
  const builder = new XMLBuilder({
    format: true,
    ignoreAttributes: false,
    attributeNamePrefix: "@",
    suppressBooleanAttributes: false,
    suppressEmptyNode: true,
    processEntities: false,
    tagValueProcessor: escaped,
    attributeValueProcessor: escaped,
    stopNodes: readyMade.map((name) => `..${name}`),
  });
  return (root) => builder.build({ "?xml": { "@version": "1.0", "@encoding": "UTF-8" }, ...root });
}
