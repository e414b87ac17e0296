import { editDistance } from "../../market/nearest-id.ts";

/** Text without case, accents and punctuation: `Qualität (EG)` gives `qualitat eg`, and `k Wh` gives `kwh`. */
export function wordsOf(text: string): string {
  const plain = text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().replaceAll("ß", "ss");
  return plain
    .replace(/\bc€|€c\b/g, " ct ")
    .replaceAll("€", " eur ")
    .replaceAll("£", " gbp ")
    .replaceAll("$", " usd ")
    .replace(/[^\p{L}\d]+/gu, " ")
    .replace(/\b([kmg]) (wh?|varh?)\b/g, "$1$2")
    .trim();
}

/** The same for `valid_from`, `Valid From` and `validFrom`. */
export function squeezed(text: string): string {
  return wordsOf(text).replaceAll(" ", "");
}

/** Whether a slip of the fingers, or two in a long name, would turn one into the other. */
export function isMisspelling(text: string, name: string): boolean {
  const edits = name.length >= 8 ? 2 : 1;
  return Math.abs(text.length - name.length) <= edits && editDistance(text, name) <= edits;
}

/** Finds the meaning of a keyword in any case and spacing. */
export class Vocabulary<Meaning> {
  /** For a message. */
  readonly expected: string;
  readonly #meanings = new Map<string, Meaning>();

  static of<Word extends string>(words: readonly Word[], synonyms: Record<string, Word> = {}): Vocabulary<Word> {
    return new Vocabulary({ ...Object.fromEntries(words.map((word) => [word, word])), ...synonyms });
  }

  constructor(meanings: Readonly<Record<string, Meaning>>) {
    this.expected = `one of ${Object.keys(meanings).join(", ")}`;
    for (const [word, meaning] of Object.entries(meanings)) {
      this.#meanings.set(word, meaning).set(squeezed(word), meaning);
    }
  }

  meaningOf(text: string): Meaning | undefined {
    return this.#meanings.get(text) ?? this.#meanings.get(text.toLowerCase()) ?? this.#meanings.get(squeezed(text));
  }
}

export const YES_OR_NO: Vocabulary<boolean> = new Vocabulary({
  yes: true,
  no: false,
  true: true,
  false: false,
  ja: true,
  nein: false,
  1: true,
  0: false,
});
