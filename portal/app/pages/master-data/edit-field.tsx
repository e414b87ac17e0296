import type { VNode } from "preact";
import { ROLES } from "../../../../domain/market/master-data.ts";
import type { FormName } from "../../../../domain/master-data/forms.ts";
import { Checkbox, type Choice, call, Field, me, type Query, useLoad, wordFor } from "../../kit/index.ts";
import { words } from "../../words/master-data.ts";
import { hintWords, valueWords } from "../../words/master-data-fields.ts";
import { labelOf, type Summary, shortId } from "./cells.tsx";
import { CHOICES, IMPLIED, NUMBERS, PARTY_ROLES } from "./columns.ts";
import { isSearchable, useSettled } from "./search-box.tsx";

type Kind = Exclude<Summary["kind"], "invoice">;

const MOST_SUGGESTED = 30;
const NAMED_KINDS: Readonly<Record<string, readonly Kind[]>> = {
  metering_point: ["point"],
  tariff: ["tariff"],
  payer: ["customer", "party"],
  recipient: ["customer", "party"],
};

interface EditFieldProps {
  readonly form: FormName;
  readonly column: string;
  /** What it holds at first. */
  readonly value?: string;
  /** What the whole form holds now. */
  readonly cells: Query;
  readonly required: boolean;
}

export function EditField({ form, column, value, cells, required }: EditFieldProps): VNode {
  const isOwnId = column === FORM_IDS[form];
  const suggestions = useSuggestions(isOwnId ? "" : column, cells);
  if (column === "role") return <Roles chosen={value?.split(" ") ?? []} />;
  const isFlow = column === "direction" && form === "member";
  const options = isFlow ? ["consumption", "generation"] : CHOICES[column];
  const isImplied = (one: string): boolean => !value && one === IMPLIED[column];
  const choices = options?.map((one): Choice => [isImplied(one) ? "" : one, wordFor(valueWords, one)]);
  const isOptionalRate = column === "vat_percent" && !required;
  const hasHint = Object.hasOwn(hintWords, column) && !isOptionalRate && !(column === "valid_to" && required);
  const hint = hasHint ? wordFor(hintWords, column) : undefined;
  return (
    <Field
      name={column}
      label={`${labelOf(column)}${required ? " *" : ""}`}
      value={value}
      type={typeOf(column)}
      choices={choices && ((required && value) || IMPLIED[column] ? choices : [["", ""], ...choices])}
      suggestions={suggestions}
      hint={form === "customer" && column === "issuer" ? words.withoutIssuer : hint}
      required={required}
    />
  );
}

const FORM_IDS: Partial<Record<FormName, string>> = { point: "metering_point", tariff: "tariff" };

function typeOf(column: string): "text" | "date" | "month" | "number" {
  if (column === "valid_from" || column === "valid_to") return "date";
  if (column === "residual_valid_from") return "month";
  return NUMBERS.includes(column) || column === "vat_percent" ? "number" : "text";
}

function Roles({ chosen }: { chosen: readonly string[] }): VNode {
  // A payer that has no other role has a form of its own.
  const offered = ROLES.filter((role) => role !== "customer" || chosen.includes(role));
  return (
    <fieldset class="roles">
      <legend>{`${labelOf("role")} *`}</legend>
      {offered.map((role) => (
        <Checkbox key={role} name="role" value={role} label={valueWords[role]} checked={chosen.includes(role)} />
      ))}
    </fieldset>
  );
}

/** The first records that the column can name, and then those that match what is typed. */
function useSuggestions(column: string, cells: Query): Choice[] | undefined {
  const kinds: readonly Kind[] = Object.hasOwn(PARTY_ROLES, column) ? ["party"] : (NAMED_KINDS[column] ?? []);
  const text = useSettled(kinds.length > 0 ? (cells[column] ?? "") : "");
  const find = async (kind: Kind): Promise<readonly Summary[]> => {
    const limit = MOST_SUGGESTED;
    return (
      await (isSearchable(text)
        ? call("GET /api/search", { kind, text, limit })
        : call("GET /api/records", { kind, limit }))
    ).items;
  };
  const { data = [] } = useLoad(async () => (await Promise.all(kinds.map(find))).flat(), [column, text]);
  const issuer = cells.issuer || me().party;
  const fits = ({ kind, fields }: Summary): boolean =>
    (fields.role ?? "").includes(PARTY_ROLES[column] ?? "") &&
    (kind === "party" || !issuer || (fields.issuer ?? issuer) === issuer);
  return kinds.length === 0 ? undefined : data.filter(fits).map(({ id, name }) => [shortId(id), name ?? shortId(id)]);
}
