import { type Child, fill, h } from "../dom.ts";
import { empty, failure } from "./blocks.ts";

export interface Column<Row> {
  readonly title: string;
  readonly cell: (row: Row) => Child;
  /** `number` aligns right; `wide` is left out on a narrow screen. */
  readonly style?: "number" | "wide" | "number wide";
}

/** A column that does not apply is given as `false`. */
export type Columns<Row> = readonly (Column<Row> | false)[];

interface Page<Row> {
  readonly items: readonly Row[];
  readonly next?: string;
}

export function column<Row>(title: string, cell: (row: Row) => Child, style?: Column<Row>["style"]): Column<Row> {
  return { title, cell, style };
}

/** Each of the `totals` has a cell for each column. */
export function table<Row>(columns: Columns<Row>, rows: readonly Row[], totals: readonly Child[][] = []): HTMLElement {
  const shown = columns.filter((one) => one !== false);
  const titles = shown.map(({ title, style }) => h("th", { scope: "col", class: style }, title));
  const totalRows = totals.map((cells) => rowOf(shown, (_, index) => cells[index]));
  const parts = [h("thead", {}, h("tr", {}, titles)), h("tbody", {}, rowsOf(shown, rows)), h("tfoot", {}, totalRows)];
  return h("div", { class: "scroll" }, h("table", {}, parts));
}

export async function pagedTable<Row>(
  columns: Columns<Row>,
  load: (after?: string) => Promise<Page<Row>>,
  whenEmpty: Child,
): Promise<Child> {
  let { items, next } = await load();
  if (items.length === 0) return empty(whenEmpty);
  const shown = table(columns, items);
  const problem = h("div");
  let isLoading = false;
  const showMore = async (): Promise<void> => {
    if (isLoading) return;
    isLoading = true;
    fill(problem);
    try {
      ({ items, next } = await load(next));
      shown.querySelector("tbody")?.append(...rowsOf(columns, items));
      if (next === undefined) more.remove();
    } catch (error) {
      fill(problem, failure(error));
    }
    isLoading = false;
  };
  const more = h("div", {}, h("button", { onclick: showMore }, "Show more"), problem);
  return [shown, next !== undefined && more];
}

function rowsOf<Row>(columns: Columns<Row>, rows: readonly Row[]): HTMLElement[] {
  const shown = columns.filter((one) => one !== false);
  return rows.map((row) => rowOf(shown, ({ cell }) => cell(row)));
}

function rowOf<Row>(columns: Column<Row>[], content: (column: Column<Row>, index: number) => Child): HTMLElement {
  const cells = columns.map((one, index) => h("td", { class: one.style }, content(one, index)));
  return h("tr", {}, cells);
}
