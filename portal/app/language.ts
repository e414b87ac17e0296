import { DEFAULT_LANGUAGE, LANGUAGES, type Language } from "../../domain/locales/language.ts";
import { LOCALES, type Locale } from "../../domain/locales/locale.ts";

type Translations = readonly [en: string, de: string, nl: string, fr: string];
type Entry = Translations | ((...values: never[]) => Translations);
type Wording<Entries> = {
  readonly [Key in keyof Entries]: Entries[Key] extends (...values: infer Values) => unknown
    ? (...values: Values) => string
    : string;
};

let current = preferredLanguage();

function preferredLanguage(usersOwn?: string): Language {
  const wishes = [localStorage.getItem("language"), usersOwn, ...navigator.languages.map((tag) => tag.slice(0, 2))];
  return wishes.find((wish): wish is Language => LANGUAGES.includes(wish as Language)) ?? DEFAULT_LANGUAGE;
}

/** What was chosen in this browser comes first, then the user's language, then the browser's. */
export function settleLanguage(usersOwn?: string): Language {
  current = preferredLanguage(usersOwn);
  document.documentElement.lang = current;
  return current;
}

export function chooseLanguage(language: string): void {
  localStorage.setItem("language", language);
}

export function locale(): Locale {
  return LOCALES[current];
}

/**
 * An area's words: each in English, German, Dutch and French, or a function that gives these four.
 * An entry is read in the language of the moment, so read it while drawing, not when a module loads.
 */
export function wording<const Entries extends Record<string, Entry>>(entries: Entries): Wording<Entries> {
  const pick = (translations: Translations): string => translations[LANGUAGES.indexOf(current)] as string;
  const words = {};
  for (const [key, entry] of Object.entries<Entry>(entries)) {
    const get = () => (typeof entry === "function" ? (...values: never[]) => pick(entry(...values)) : pick(entry));
    Object.defineProperty(words, key, { get, enumerable: true });
  }
  return words as Wording<Entries>;
}

/** The word for a code of the API's. One that has none is shown readably: `data_due` as "Data due". */
export function wordFor(words: Readonly<Record<string, unknown>>, code: string): string {
  const word = Object.hasOwn(words, code) && words[code];
  if (typeof word === "string") return word;
  const spaced = code.replace(/[-_]|(?<=[a-z])(?=[A-Z])/g, " ").toLowerCase();
  return spaced.replace(/^./, (first) => first.toUpperCase());
}
