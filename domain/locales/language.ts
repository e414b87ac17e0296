export const LANGUAGES = ["en", "de", "nl", "fr"] as const;

export type Language = (typeof LANGUAGES)[number];

export const DEFAULT_LANGUAGE: Language = "en";

/** The language in which a party is written to: its own, or else the market's. */
export function languageOf(
  party: { readonly id: string; readonly language?: Language } | undefined,
  market: { readonly language?: Language },
): Language {
  return party?.language ?? market.language ?? DEFAULT_LANGUAGE;
}
