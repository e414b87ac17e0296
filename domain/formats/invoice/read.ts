import { type Problem, Problems, TooManyErrors, UnreadableFile } from "../../intake/problems.ts";
import {
  type Composite,
  cardinalityFault,
  type Field,
  type Foreign,
  pathOf,
} from "../../invoicing/schema/description.ts";
import type { InvoiceDocument } from "../../invoicing/schema/document.ts";
import { INVOICE_NAMESPACE, ROOTS, SIGNATURE_NAMESPACE } from "../../invoicing/schema/roots.ts";
import type { ValueType } from "../../invoicing/schema/value-types.ts";
import { childElements, ownText, type ParsedElement, parseXml, type XmlName } from "./xml-tree.ts";

const SCHEMA_INSTANCE_NAMESPACE = "http://www.w3.org/2001/XMLSchema-instance";

export interface InvoiceReading {
  readonly root: InvoiceDocument["root"];
  /** Absent if the structure has an error. */
  readonly document?: InvoiceDocument;
  readonly signed: boolean;
  /** The line of each element and attribute, by its path. */
  readonly lines: ReadonlyMap<string, number>;
}

/** Reports every fault of structure. Throws `UnreadableFile` for what is no whole document of this schema at all. */
export function readInvoice(xml: string, problems: Problems): InvoiceReading {
  const element = parseXml(xml);
  const root = rootOf(element);
  // A second signature stays among the children, and is reported as unknown.
  const signature = childElements(element).find(isSignature);
  const children = element.children.filter((child) => child !== signature);
  const errorsBefore = problems.errors.length;
  const reader = new ElementReader(problems);
  reader.lines.set(root, element.line);
  const fields = reader.composite({ ...element, children }, ROOTS[root], root);
  const document = problems.errors.length === errorsBefore ? ({ root, ...fields } as InvoiceDocument) : undefined;
  return { root, document, signed: signature !== undefined, lines: reader.lines };
}

/** For a document that was accepted or issued earlier. Throws `UnreadableFile` with the first fault. */
export function parseInvoice(xml: string): InvoiceDocument {
  const problems = new Problems("invoice");
  try {
    const { document } = readInvoice(xml, problems);
    if (document) return document;
  } catch (error) {
    if (!(error instanceof TooManyErrors)) throw error;
  }
  throw new UnreadableFile(problems.errors[0] as Problem);
}

function isSignature({ namespace, name }: XmlName): boolean {
  return namespace === SIGNATURE_NAMESPACE && name === "Signature";
}

function rootOf({ namespace, name, line }: ParsedElement): InvoiceDocument["root"] {
  if (name !== "Invoice" && name !== "Cancellation") {
    throw new UnreadableFile({ line, message: "not an invoice", value: name, expected: "Invoice or Cancellation" });
  }
  if (namespace !== INVOICE_NAMESPACE) {
    const message = "not the namespace of ebUtilities Invoice 02.00, the only version that is read";
    throw new UnreadableFile({ line, field: name, message, value: namespace, expected: INVOICE_NAMESPACE });
  }
  return name;
}

/** Whether the XSD qualifies its children and attributes is unknown, so both forms are read. */
function isNamed(node: XmlName, name: string, field: Field, namespace: string): boolean {
  const isOurs = node.namespace === namespace || node.namespace === "";
  return isOurs && (node.name === name || node.name === field.alias);
}

/** An attribute as an element that holds only text, so that one piece of code reads both. */
function attributesOf({ attributes, line }: ParsedElement): ParsedElement[] {
  return attributes
    .filter(({ namespace }) => namespace !== SCHEMA_INSTANCE_NAMESPACE)
    .map(({ namespace, name, value }) => ({ namespace, name, line, attributes: [], children: [value] }));
}

class ElementReader {
  readonly lines = new Map<string, number>();
  readonly #problems: Problems;
  readonly #namespace: string;

  constructor(problems: Problems, namespace = INVOICE_NAMESPACE) {
    this.#problems = problems;
    this.#namespace = namespace;
  }

  composite(element: ParsedElement, type: Composite, path: string): Record<string, unknown> {
    const fields = Object.entries(type.fields);
    const nodes = { element: childElements(element), attribute: attributesOf(element) };
    this.#checkNames(nodes.attribute, "attribute", type, path);
    this.#checkNames(nodes.element, "element", type, path);
    if (!fields.some(([, field]) => field.place === "content")) this.#refuseText(element, path);

    const data: Record<string, unknown> = {};
    for (const [name, field] of fields) {
      const found =
        field.place === "content"
          ? [{ ...element, attributes: [], children: [ownText(element)] }]
          : nodes[field.place].filter((node) => isNamed(node, name, field, this.#namespace));
      this.#checkCount(found, field, { line: element.line, field: pathOf(path, name, field) });
      const values = found.map((node, index) => this.#field(node, field, pathOf(path, name, field, index)));
      if (field.presence === "list") data[name] = values;
      else if (values[0] !== undefined) data[name] = values[0];
    }
    return data;
  }

  #field(element: ParsedElement, field: Field, path: string): unknown {
    this.lines.set(path, element.line);
    switch (field.type.kind) {
      case "composite":
        return this.composite(element, field.type, path);
      case "foreign":
        return this.#foreign(element, field.type, path);
      case "value":
        return this.#value(element, field.type, field.strict, path);
    }
  }

  #value(element: ParsedElement, type: ValueType, strict: Field | undefined, path: string): string | undefined {
    for (const { name, line } of [...attributesOf(element), ...childElements(element)]) {
      this.#problems.error({ line, field: path, message: "holds markup", value: name, expected: "a plain value" });
    }
    const text = ownText(element);
    const value = type.read(text);
    const demanded = strict?.type.kind === "value" ? strict.type : type;
    const problem = { line: element.line, field: path, message: "not valid", value: text, expected: demanded.expected };
    if (value === undefined) this.#problems.error(problem);
    else if (demanded !== type && demanded.read(text) === undefined) this.#problems.warn(problem);
    return value;
  }

  #foreign(element: ParsedElement, type: Foreign, path: string): unknown {
    this.#refuseText(element, path);
    const children = childElements(element);
    for (const { name, line } of children.filter(({ namespace }) => namespace === INVOICE_NAMESPACE)) {
      const expected = "an element of another namespace";
      this.#problems.error({ line, field: path, message: "not an extension", value: name, expected });
    }
    const known = children.find(({ namespace, name }) => namespace === type.namespace && name === type.name);
    return known && new ElementReader(this.#problems, type.namespace).composite(known, type.known, path);
  }

  #refuseText(element: ParsedElement, path: string): void {
    const value = ownText(element).trim();
    if (value === "") return;
    this.#problems.error({ line: element.line, field: path, message: "stray text", value, expected: "elements only" });
  }

  #checkCount(found: readonly ParsedElement[], field: Field, place: Pick<Problem, "line" | "field">): void {
    const expected = cardinalityFault(field.strict ?? field, found.length);
    if (expected === undefined) return;
    const message = found.length === 0 ? "missing" : `given ${found.length} times`;
    const problem = { ...place, line: found.at(-1)?.line ?? place.line, message, expected };
    if (cardinalityFault(field, found.length)) this.#problems.error(problem);
    else this.#problems.warn(problem);
  }

  /** A wrong order is only a warning: it changes no meaning, and the specification's own examples have it. */
  #checkNames(nodes: readonly ParsedElement[], place: Field["place"], type: Composite, path: string): void {
    const known = Object.entries(type.fields).filter(([, field]) => field.place === place);
    const names = known.map(([name]) => name);
    let furthest = 0;
    for (const node of nodes) {
      const position = known.findIndex(([name, field]) => isNamed(node, name, field, this.#namespace));
      const at = { line: node.line, field: path, value: node.name };
      if (position < 0) {
        const expected = names.length > 0 ? `one of ${names.join(", ")}, in the invoice's namespace` : "none";
        if (type.incomplete) this.#problems.warn({ ...at, message: `unknown ${place}, left unread`, expected });
        else this.#problems.error({ ...at, message: `unknown ${place}`, expected });
      } else if (place === "element" && position < furthest) {
        const problem = { ...at, message: "element out of order", expected: `it before ${names[furthest]}` };
        this.#problems.warnOnce(`order of ${node.name}`, problem);
      }
      furthest = Math.max(furthest, position);
    }
  }
}
