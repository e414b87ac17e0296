import { plainNumber } from "../../../domain/formats/csv/number-text.ts";

/** What it can mean, as plain decimals: two where its mark can be for decimals or thousands, none if it is no number. */
export function meaningsOfNumber(text: string): string[] {
  const meanings = new Set([plainNumber(text, "."), plainNumber(text, ",")]);
  return [...meanings].filter((meaning) => meaning !== undefined);
}
