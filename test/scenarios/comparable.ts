type Row = Record<string, string>;

const QUARTER_HOUR_MS = 900_000;

const withoutTrailingZeros = (cell: string) => (/^-?\d+\.\d+$/.test(cell) ? cell.replace(/\.?0+$/, "") : cell);

function textOf(row: Row, columns: string[]): string {
  return columns.map((column) => `${column}=${withoutTrailingZeros(row[column])}`).join(" ");
}

/** Joins rows that are equal and adjoin in time. A row without an end is one quarter-hour. */
function periodsOf(rows: Row[], columns: string[]): string[] {
  const periods: { text: string; start: number; end: number }[] = [];
  for (const [text, equalRows] of Map.groupBy(rows, (row) => textOf(row, columns))) {
    for (const row of equalRows.toSorted((a, b) => Date.parse(a.start) - Date.parse(b.start))) {
      const start = Date.parse(row.start);
      const end = row.end ? Date.parse(row.end) : start + QUARTER_HOUR_MS;
      const last = periods.at(-1);
      if (last?.text === text && last.end === start) last.end = end;
      else periods.push({ text, start, end });
    }
  }
  return periods.map(
    ({ text, start, end }) => `${new Date(start).toISOString()} ${new Date(end).toISOString()} ${text}`,
  );
}

/** Some columns of a report as sorted lines, which are the same however its periods are cut. */
export function comparable(rows: Row[], columns: string[]): string[] {
  if (!columns.includes("start")) return rows.map((row) => textOf(row, columns)).sort();
  const others = columns.filter((column) => column !== "start" && column !== "end");
  return periodsOf(rows, others).sort();
}
