import { createHash } from "node:crypto";
import type { AdditionalText, HeaderInformation, InvoiceDocument } from "./schema/document.ts";
import { HEADER_TEXT_LENGTH } from "./schema/roots.ts";
import { alphanumeric, characterCount } from "./schema/value-types.ts";
import { TEXT_NUMBERS } from "./schema/values.ts";
import { joinLines, splitIntoLines } from "./text-lines.ts";
import { plainText } from "./wording.ts";

/* How texts and ids of any length and alphabet go into the schema's narrow fields without loss, and come out again. */

/** For elements that the schema demands and the master data does not hold. */
export const NOT_STATED = "-";
export const NOTE_LENGTH = 500;
const DESCRIPTION_LENGTH = 50;
const ELLIPSIS = "…";

type HeaderCode = HeaderInformation["AddHeaderInformationCode"];

/** The id itself, or a stable digest of one that the schema's alphabet or length cannot hold. */
export function fittedId(id: string, longest: number): string {
  if (alphanumeric(longest).read(id) !== undefined) return id;
  return createHash("sha256").update(id).digest("hex").slice(0, longest).toUpperCase();
}

/** The schema has sixteen numbers for texts. Any further ones share the last. */
export function textNumber(index: number): AdditionalText["ID"] {
  return TEXT_NUMBERS[index] ?? "016";
}

export function notesOf(texts: readonly (string | undefined)[]): AdditionalText[] {
  const lines = texts.flatMap((text = "") => splitIntoLines(plainText(text), NOTE_LENGTH));
  return lines.map((text, index) => ({ ID: textNumber(index), text }));
}

/** A text that is too long ends in an ellipsis. Whoever uses this keeps the whole text elsewhere. */
export function shortened(text: string, longest: number): string {
  const plain = plainText(text);
  if (characterCount(plain) <= longest) return plain;
  return `${splitIntoLines(plain, longest - ELLIPSIS.length)[0]}${ELLIPSIS}`;
}

/** A description that is too long stands in full in the first note. */
export function described(
  description: string,
  notes: readonly (string | undefined)[] = [],
): { short: string; notes: AdditionalText[] } {
  const short = shortened(description, DESCRIPTION_LENGTH);
  return { short, notes: notesOf(short === plainText(description) ? notes : [description, ...notes]) };
}

/** The reverse of `described`. */
export function inFull(short: string, notes: readonly AdditionalText[]): { description: string; notes: string[] } {
  const texts = notes.map(({ text }) => text);
  const [first, ...rest] = texts;
  const isShortened = short.endsWith(ELLIPSIS) && first?.startsWith(short.slice(0, -ELLIPSIS.length));
  return first && isShortened ? { description: first, notes: rest } : { description: short, notes: texts };
}

/** A long text repeats its code. */
export function headerLines(code: HeaderCode, whole = ""): HeaderInformation[] {
  return splitIntoLines(plainText(whole), HEADER_TEXT_LENGTH).map((text) => ({ AddHeaderInformationCode: code, text }));
}

export function headerText({ AddHeaderInformation }: InvoiceDocument, code: HeaderCode): string {
  const lines = AddHeaderInformation.filter(({ AddHeaderInformationCode }) => AddHeaderInformationCode === code);
  return joinLines(
    lines.map(({ text }) => text),
    HEADER_TEXT_LENGTH,
  );
}
