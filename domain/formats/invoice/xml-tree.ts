import { SaxesParser, type SaxesTagNS } from "saxes";
import { LIMITS } from "../../intake/limits.ts";
import { type Problem, UnreadableFile } from "../../intake/problems.ts";

export interface XmlName {
  /** Empty for none. */
  readonly namespace: string;
  readonly name: string;
}

interface XmlAttribute extends XmlName {
  readonly value: string;
}

export interface ParsedElement extends XmlName {
  readonly attributes: readonly XmlAttribute[];
  readonly line: number;
  readonly children: (ParsedElement | string)[];
}

const NAMESPACE_DECLARATIONS = "http://www.w3.org/2000/xmlns/";
/** The tree is held whole. This is enough for some 7,000 metering points with their lines. */
const MOST_ELEMENTS = 1_000_000;

/** Refuses what is not well-formed, and any DOCTYPE, so that no DTD or entity is ever loaded. */
export function parseXml(xml: string): ParsedElement {
  const parser = new SaxesParser({ xmlns: true, position: false });
  const open: ParsedElement[] = [];
  let root: ParsedElement | undefined;
  let tagLine = 1;
  let elements = 0;
  const refusal = (problem: Problem): UnreadableFile => new UnreadableFile({ ...problem, line: parser.line });
  const addText = (text: string): void => appendText(open.at(-1), text);

  parser.on("error", (error) => {
    throw refusal({ message: `the XML is cut off or malformed (${error.message})`, expected: "the complete file" });
  });
  parser.on("doctype", () => {
    throw refusal({ message: "the XML has a DOCTYPE", expected: "an invoice without a DTD or entities" });
  });
  parser.on("opentagstart", () => {
    tagLine = parser.line;
  });
  parser.on("opentag", (tag) => {
    if (open.length >= LIMITS.xmlDepth) {
      throw refusal({ message: "the XML is nested too deeply", expected: `at most ${LIMITS.xmlDepth} levels` });
    }
    if (++elements > MOST_ELEMENTS) {
      throw refusal({ message: "the invoice is too large", expected: `at most ${MOST_ELEMENTS} elements; split it` });
    }
    const element = elementOf(tag, tagLine);
    open.at(-1)?.children.push(element);
    open.push(element);
    root ??= element;
  });
  parser.on("closetag", () => open.pop());
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.write(xml).close();
  if (!root) throw refusal({ message: "the XML has no root element" });
  return root;
}

function elementOf(tag: SaxesTagNS, line: number): ParsedElement {
  const attributes = Object.values(tag.attributes)
    .filter(({ uri }) => uri !== NAMESPACE_DECLARATIONS)
    .map(({ uri, local, value }) => ({ namespace: uri, name: local, value }));
  return { namespace: tag.uri, name: tag.local, attributes, children: [], line };
}

/** A comment or CDATA section in the middle of a value does not split it. */
function appendText(element: ParsedElement | undefined, text: string): void {
  if (!element) return;
  const before = typeof element.children.at(-1) === "string" ? element.children.pop() : "";
  element.children.push(`${before}${text}`);
}

export function childElements(element: ParsedElement): ParsedElement[] {
  return element.children.filter((child) => typeof child !== "string");
}

export function ownText(element: ParsedElement): string {
  return element.children.filter((child) => typeof child === "string").join("");
}
