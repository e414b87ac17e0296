import type { Row } from "./table.ts";
import { wordsOf } from "./words.ts";

const ANY_LABEL = /^(type|date|grandeur|etape|unite|pas|identifiant|kennzahl|za?e?hler\w*)\b/;

/** A label's value stands to its right, behind a colon or, in a row of labels, below it. */
export function labelled(label: RegExp, rows: readonly Row[]): string | undefined {
  for (const [position, { cells }] of rows.entries()) {
    const parted = cells.map((cell) => cell.split(/:\s+/));
    const behindColon = parted.find(([name = "", value]) => value && label.test(wordsOf(name)))?.[1];
    if (behindColon) return behindColon;
    const words = cells.map(wordsOf);
    const index = words.findIndex((one) => label.test(one));
    if (index < 0) continue;
    const isRowOfLabels = words.length > 2 && words[0] !== "" && ANY_LABEL.test(words[1] ?? "");
    return (isRowOfLabels ? rows[position + 1]?.cells[index] : cells[index + 1]) || undefined;
  }
  return undefined;
}

export function titlesOf(rows: readonly Row[]): string[] {
  return rows.map(({ cells }) => cells.filter(Boolean)).flatMap((texts) => (texts.length === 1 ? texts : []));
}
