import type { VNode } from "preact";
import type { Query } from "../../../kit/index.ts";
import { addWords } from "../../../words/master-data.ts";
import { cellOf, labelOf, type View } from "../cells.tsx";
import { EditLink, mayEdit } from "../edit-links.tsx";

export interface BodyProps {
  readonly view: View;
  readonly query: Query;
}

export function factsOf({ fields }: View, columns: readonly string[]) {
  return columns.map((column) => [labelOf(column), cellOf(column, fields)] as const);
}

export function addLink(form: Parameters<typeof mayEdit>[0], of: Query, text = addWords[form]): VNode | undefined {
  return mayEdit(form, of) ? (
    <EditLink form={form} action="add" of={of}>
      {text}
    </EditLink>
  ) : undefined;
}
