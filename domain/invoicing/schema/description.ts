import type { ValueType } from "./value-types.ts";

/* The vocabulary in which the schema is described once, for the reader, the writer and the compiler. */

/** An element with attributes or children. Its fields stand in the order in which they are written. */
export interface Composite<Fields extends FieldsByName = FieldsByName> {
  readonly kind: "composite";
  readonly fields: Fields;
  /** The specification's table is missing or cut off, so an unknown field is no proof of a fault. */
  readonly incomplete: boolean;
}

/** An element whose children belong to other namespaces. The document holds the one that is known; the rest stay in the file. */
export interface Foreign<Known extends Composite = Composite> {
  readonly kind: "foreign";
  readonly namespace: string;
  readonly name: string;
  readonly known: Known;
}

export type FieldType = ValueType | Composite | Foreign;
type Presence = "one" | "optional" | "list";

export interface Field<Type extends FieldType = FieldType, Held extends Presence = Presence> {
  /** `content` is the text of the composite's own element. */
  readonly place: "element" | "attribute" | "content";
  readonly type: Type;
  readonly presence: Held;
  readonly fewest: number;
  readonly most: number;
  /** Another name that is read, and never written. */
  readonly alias?: string;
  /** What the tables demand, where the specification's own examples fall short of it. See `lenient`. */
  readonly strict?: Field;
}

export type FieldsByName = Readonly<Record<string, Field>>;

type ValueOf<Field extends { readonly type: FieldType; readonly presence: Presence }> = Field["presence"] extends "list"
  ? readonly Data<Field["type"]>[]
  : Data<Field["type"]>;

type OptionalNames<Fields extends FieldsByName> = {
  [Name in keyof Fields]: Fields[Name]["presence"] extends "optional" ? Name : never;
}[keyof Fields];

type DataOfFields<Fields extends FieldsByName> = {
  readonly [Name in Exclude<keyof Fields, OptionalNames<Fields>>]: ValueOf<Fields[Name]>;
} & { readonly [Name in OptionalNames<Fields>]?: ValueOf<Fields[Name]> };

/** What a described element holds in memory. */
export type Data<Type> =
  Type extends ValueType<infer Value>
    ? Value
    : Type extends Composite<infer Fields> | Foreign<Composite<infer Fields>>
      ? DataOfFields<Fields>
      : never;

export function foreign<Known extends Composite>(namespace: string, name: string, known: Known): Foreign<Known> {
  return { kind: "foreign", namespace, name, known };
}

export function composite<Fields extends FieldsByName>(fields: Fields): Composite<Fields> {
  return { kind: "composite", fields, incomplete: false };
}

export function incompleteComposite<Fields extends FieldsByName>(fields: Fields): Composite<Fields> {
  return { ...composite(fields), incomplete: true };
}

export function one<Type extends FieldType>(type: Type): Field<Type, "one"> {
  return { place: "element", type, presence: "one", fewest: 1, most: 1 };
}

export function optional<Type extends FieldType>(type: Type): Field<Type, "optional"> {
  return { place: "element", type, presence: "optional", fewest: 0, most: 1 };
}

export function list<Type extends FieldType>(type: Type, fewest = 0, most = Infinity): Field<Type, "list"> {
  return { place: "element", type, presence: "list", fewest, most };
}

export function attribute<Type extends ValueType>(type: Type, alias?: string): Field<Type, "one"> {
  return { ...one(type), place: "attribute", alias };
}

export function optionalAttribute<Type extends ValueType>(type: Type, alias?: string): Field<Type, "optional"> {
  return { ...optional(type), place: "attribute", alias };
}

export function content<Type extends ValueType>(type: Type): Field<Type, "one"> {
  return { ...one(type), place: "content" };
}

/** Written as `strict`. What only `read` allows is read with a warning. */
export function lenient<Read extends Field>(strict: Field, read: Read): Read {
  return { ...read, strict };
}

/** As in XPath: `Invoice/IndividualItem[2]/@Name`. */
export function pathOf(parent: string, name: string, field: Field, index?: number): string {
  if (field.place === "content") return parent;
  if (field.place === "attribute") return `${parent}/@${name}`;
  return field.presence === "list" && index !== undefined ? `${parent}/${name}[${index + 1}]` : `${parent}/${name}`;
}

/** What was expected instead, if a field may not occur this often. */
export function cardinalityFault({ fewest, most }: Field, count: number): string | undefined {
  if (count >= fewest && count <= most) return undefined;
  if (fewest === most) return `exactly ${fewest}`;
  return count < fewest ? `at least ${fewest}` : `at most ${most}`;
}
