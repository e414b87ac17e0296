import { describeProblem, type Problem } from "../../intake/problems.ts";
import { Refusal } from "../../refusal.ts";
import { type Composite, cardinalityFault, type Field, pathOf } from "./description.ts";
import type { InvoiceDocument } from "./document.ts";
import { INVOICE_NAMESPACE, ROOTS } from "./roots.ts";
import type { ValueType } from "./value-types.ts";

type Content = Record<string, unknown>;

/**
 * The document in the order and spelling of the specification's tables, with `@` before each attribute and `#text`
 * for an element's own text. A value that does not fit is refused by its path, never cut off.
 */
export function xmlContentOf(document: InvoiceDocument): Content {
  const { root } = document;
  return { [root]: { "@xmlns": INVOICE_NAMESPACE, ...contentOf(ROOTS[root], document, root) } };
}

function contentOf(composite: Composite, data: Content, path: string): Content {
  const content: Content = {};
  for (const [name, described] of Object.entries(composite.fields)) {
    const field = described.strict ?? described;
    const { type, place } = field;
    const values = occurrencesOf(data[name], field, pathOf(path, name, field)).map((value, index) => {
      const at = pathOf(path, name, field, index);
      if (type.kind === "value") return textOf(type, value, at);
      if (type.kind === "composite") return contentOf(type, value as Content, at);
      return { [type.name]: { "@xmlns": type.namespace, ...contentOf(type.known, value as Content, at) } };
    });
    if (place === "element") content[name] = values;
    else content[place === "attribute" ? `@${name}` : "#text"] = values[0];
  }
  return content;
}

function occurrencesOf(held: unknown, field: Field, path: string): readonly unknown[] {
  const single = held === undefined ? [] : [held];
  const values = field.presence === "list" && Array.isArray(held) ? held : single;
  const expected = cardinalityFault(field, values.length);
  return expected ? refuse({ field: path, message: `given ${values.length} times`, expected }) : values;
}

function textOf(type: ValueType, data: unknown, path: string): string {
  const value = String(data);
  return type.read(value) ?? refuse({ field: path, message: "not valid", value, expected: type.expected });
}

function refuse(problem: Problem): never {
  throw new Refusal(`The invoice cannot be written: ${describeProblem(problem)}`);
}
