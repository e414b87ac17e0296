import { characterCount } from "./schema/value-types.ts";

/** Breaks plain text between words, and a word only where it is longer than a line. Nothing is lost. */
export function splitIntoLines(text: string, width: number): string[] {
  const line = new RegExp(`\\S(?:.{0,${width - 2}}\\S)?(?= |$)|\\S{${width}}`, "gu");
  return text.match(line) ?? [];
}

/** The reverse: a full line without a space is taken for the start of a broken word. */
export function joinLines(lines: readonly string[], width: number): string {
  const continues = (line: string): boolean => characterCount(line) === width && !line.includes(" ");
  return lines
    .map((line) => (continues(line) ? line : `${line} `))
    .join("")
    .trim();
}
