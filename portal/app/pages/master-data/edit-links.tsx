import type { VNode } from "preact";
import { type EditAction, FORMS, type FormName, rowColumns } from "../../../../domain/master-data/forms.ts";
import { addressOf, may, me, type Query } from "../../kit/index.ts";
import { actionWords, words } from "../../words/master-data.ts";
import { actsAs, type DatedRow } from "./cells.tsx";

/** Only decides what is offered. The file that a form writes is checked as any other. */
export function mayEdit(form: FormName, cells: Query = {}): boolean {
  const { party, marketRoles } = me();
  if (!may("POST /api/edits")) return false;
  if (party === undefined) return true;
  if (form === "party") return false;
  const isGridOperator = marketRoles?.includes("grid_operator") ?? false;
  if (form === "point") return isGridOperator && actsAs(cells.grid_operator ?? party);
  if (form === "member")
    return isGridOperator || (actsAs(cells.community ?? party) && !!marketRoles?.includes("community"));
  return actsAs(cells.issuer ?? party);
}

interface EditLinkProps {
  readonly form: FormName;
  readonly action: EditAction;
  /** What is edited, or what a new one starts with. */
  readonly of?: Query;
  readonly look?: "button" | "button primary" | "";
  readonly children: string;
}

export function EditLink({ form, action, of = {}, look = "button", children }: EditLinkProps): VNode | null {
  if (!mayEdit(form, of)) return null;
  return (
    <a class={look} href={addressOf("edit", { form, action, ...of })}>
      {children}
    </a>
  );
}

export function RowActions({ form, row }: { form: FormName; row: DatedRow }): VNode | null {
  if (!mayEdit(form, row.fields)) return null;
  const named = (columns: readonly string[]): Query => Object.fromEntries(columns.map((one) => [one, row.fields[one]]));
  const of = { ...named([...FORMS[form].subject, ...rowColumns(FORMS[form])]), valid_from: row.from };
  const isOver = row.to !== undefined && row.to <= me().today;
  return (
    <span class="row-actions">
      <EditLink form={form} action={isOver ? "correct" : "change"} of={of} look="">
        {words.edit}
      </EditLink>
      {row.isUnconfirmed && me().party !== row.fields.community && (
        <EditLink form={form} action="correct" of={of} look="">
          {words.confirm}
        </EditLink>
      )}
      {!isOver && (
        <EditLink form={form} action="end" of={of} look="">
          {actionWords.end}
        </EditLink>
      )}
    </span>
  );
}
