import type { Problems } from "../../intake/problems.ts";
import type { Column, ColumnRule, Layout } from "./layout.ts";
import { type Row, rowsOf, type Table } from "./table.ts";
import { isMisspelling, squeezed, wordsOf } from "./words.ts";

const MOST_ROWS_ABOVE_HEADER = 50;
const MOST_COLUMNS = 500;
const LONGEST_HEADING = 300;
const NUMBER_OR_DATE = /^-?\d[\d\s.,:/TZ+-]*$/;
const STARTS_LIKE_DATA = /^(\d|[A-Z]{2}\d{6})/;

type Heading = Omit<Column, "name" | "rule">;

/** How well one row serves as the header of one layout. */
export interface Fit {
  readonly layout: Layout;
  readonly header: Row;
  readonly columns: readonly Column[];
  readonly unknown: readonly Heading[];
  /** The required columns that it lacks. */
  readonly missing: readonly string[];
}

export interface HeaderSearch {
  readonly table: Table;
  /** The header, if it lacks nothing, and otherwise the row that comes nearest. Absent in an empty table. */
  readonly fit?: Fit;
  readonly above: readonly Row[];
}

export async function findHeader(table: Table, layouts: readonly Layout[]): Promise<HeaderSearch> {
  const above: Row[] = [];
  const fits: Fit[] = [];
  for await (const row of rowsOf(table, -1)) {
    const fit = bestFit(row, layouts);
    if (fit.missing.length === 0) return { table, fit, above };
    if (fits.length === 0 || !row.cells.some((cell) => STARTS_LIKE_DATA.test(cell))) fits.push(fit);
    if (above.push(row) > MOST_ROWS_ABOVE_HEADER) break;
  }
  return { table, fit: nearest(fits), above };
}

/** The first of those that explain the most columns and lack the fewest. */
export function nearest(fits: readonly Fit[]): Fit | undefined {
  const byFit = (left: Fit, right: Fit): number =>
    right.columns.length - left.columns.length || left.missing.length - right.missing.length;
  return fits.toSorted(byFit)[0];
}

/** Warns of unknown columns, and refuses those whose loss or doubling would change the result. */
export function checkColumns({ layout, header, columns, unknown }: Fit, problems: Problems): void {
  const { line } = header;
  const absent = Object.keys(layout.columns).filter((name) => !columns.some((column) => column.name === name));
  for (const { heading: field, words } of unknown) {
    const meant = layout.isForeign ? undefined : absent.find((name) => mayStandFor(words, name));
    if (meant) {
      const expected = `${meant}, or a quite different name if it is something else`;
      problems.error({ line, field, message: `the column is unknown, but resembles ${meant}`, expected });
    } else {
      const where = layout.isTimeTable ? "" : ` in the layout for ${layout.title}`;
      problems.warn({ line, field, message: `the column is unknown${where}, and is not read` });
    }
  }
  if (!layout.narrow && header.cells.slice(MOST_COLUMNS).some(Boolean)) {
    problems.error({ line, message: `the table has more than ${MOST_COLUMNS} columns`, expected: "several files" });
  }
  for (const column of columns) {
    const first = columns.find(({ name }) => name === column.name);
    if (first === undefined || first === column || column.rule.many) continue;
    const message = `${quoted(first)} and ${quoted(column)} both give ${column.name}`;
    problems.error({ line, field: column.heading, message, expected: "one of the two columns" });
  }
}

function mayStandFor(words: string, name: string): boolean {
  const text = squeezed(words);
  const target = squeezed(name);
  const isShortened = text.length >= 3 && target.startsWith(text);
  return isShortened || words.startsWith(`${wordsOf(name)} `) || isMisspelling(text, target);
}

export function refitted(layout: Layout, row: Row): Fit {
  return fitOf(layout, row, headingsOf(row));
}

function bestFit(row: Row, layouts: readonly Layout[]): Fit {
  const headings = headingsOf(row);
  const fits = layouts.map((layout) => fitOf(layout, row, headings));
  const complete = fits.filter((fit) => fit.missing.length === 0);
  // Times and numbers alone do not make a table the product's own.
  const isOwn = ({ layout, columns }: Fit): boolean => !layout.isForeign && columns.some(({ rule }) => !rule.holds);
  const best = nearest(complete.filter(isOwn)) ?? nearest(complete);
  if (best === undefined) return nearest(fits) as Fit;
  // A schedule that lacks its counterparty must not pass for a plainer table with a column to spare.
  const isRival = (fit: Fit): boolean => {
    const knowsMore = !isOwn(best) && fit.columns.some(({ index }) => best.unknown.some((one) => one.index === index));
    const lead = fit.columns.length + slipsIn(fit) - best.columns.length;
    return isOwn(fit) && fit.missing.length === 1 && (lead > 0 || (lead === 0 && knowsMore));
  };
  return fits.find(isRival) ?? best;
}

function slipsIn({ unknown, missing }: Fit): number {
  return unknown.filter(({ words }) => missing.some((name) => isMisspelling(squeezed(words), squeezed(name)))).length;
}

function headingsOf({ cells }: Row): Heading[] {
  const headings = cells
    .slice(0, MOST_COLUMNS)
    .map((heading, index) => ({ index, heading, words: wordsOf(heading.slice(0, LONGEST_HEADING)) }))
    .filter(({ heading }) => heading !== "");
  const isData = headings.filter(({ heading }) => NUMBER_OR_DATE.test(heading)).length * 3 >= headings.length;
  return isData ? [] : headings;
}

function fitOf(layout: Layout, header: Row, headings: readonly Heading[]): Fit {
  const rules = rulesOf(layout);
  const isOnlyOurs = ({ heading, holds }: ColumnRule): boolean =>
    Boolean(layout.isForeign && heading && holds === "time");
  const columns: Column[] = [];
  const unknown: Heading[] = [];
  for (const heading of headings) {
    const text = heading.words.replaceAll(" ", "");
    // In another party's layout a rule's name is only ours: a column `start` does not make a file theirs.
    const found = rules.find(
      ({ key, rule }) => (key === text && !isOnlyOurs(rule)) || rule.heading?.test(heading.words),
    );
    if (found) columns.push({ ...heading, name: found.name, rule: found.rule });
    else unknown.push(heading);
  }
  const lacking = rules.filter(({ name, rule }) => !rule.optional && !columns.some((column) => column.name === name));
  return { layout, header, columns, unknown, missing: lacking.map(({ name }) => name) };
}

function rulesOf(layout: Layout): (Pick<Column, "name" | "rule"> & { key: string })[] {
  return Object.entries(layout.columns).map(([name, rule]) => ({ name, rule, key: name.replaceAll("_", "") }));
}

export function quoted({ heading }: Heading): string {
  return JSON.stringify(heading);
}
