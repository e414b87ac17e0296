/** The index holds the text from each position on, cut to this length. Stored data depends on it. */
export const FRAGMENT_LENGTH = 8;
const MOST_FRAGMENTS_TRIED = 6;

/** Without case, accents, spaces and punctuation. Stored data depends on it. */
export function simplified(text: string): string {
  return text
    .normalize("NFKD")
    .toLowerCase()
    .replaceAll("ß", "ss")
    .replace(/[^\p{L}\d]/gu, "");
}

export function fragmentsOf(text: string): string[] {
  const plain = simplified(text);
  return Array.from({ length: plain.length }, (_, start) => plain.slice(start, start + FRAGMENT_LENGTH));
}

/** What somebody has typed. Its words may come in any order. */
export class SearchText {
  readonly words: readonly string[];
  readonly whole: string;

  constructor(text: string) {
    this.words = text
      .split(/[\s~]+/)
      .map(simplified)
      .filter(Boolean);
    this.whole = this.words.join("");
  }

  matches(texts: readonly string[]): boolean {
    const plain = texts.map(simplified);
    return this.words.every((word) => plain.some((text) => text.includes(word)));
  }

  /** Lower is better: all of a text, its start, its end, a part of it, its words apart. */
  rank(texts: readonly string[]): number {
    const { whole } = this;
    const tests: ((text: string) => boolean)[] = [
      (text) => text === whole,
      (text) => text.startsWith(whole),
      (text) => text.endsWith(whole),
      (text) => text.includes(whole),
      () => true,
    ];
    return tests.findIndex((test) => texts.map(simplified).some(test));
  }
}

/** For lists that are read through. No search finds everything. */
export function isFoundBy(search: string | undefined, texts: readonly (string | undefined)[]): boolean {
  return !search || new SearchText(search).matches(texts.filter((text) => text !== undefined));
}

/** Fragments that every text with this word has. The end comes first, since that is where ids differ. */
export function fragmentsToTry(word: string): string[] {
  const last = Math.max(0, word.length - FRAGMENT_LENGTH);
  const step = Math.max(1, Math.ceil(last / (MOST_FRAGMENTS_TRIED - 1)));
  const fragments: string[] = [];
  for (let start = last; start > 0; start -= step) fragments.push(word.slice(start, start + FRAGMENT_LENGTH));
  return [...new Set([...fragments, word.slice(0, FRAGMENT_LENGTH)])];
}
