import { expect, test } from "vitest";
import { PROCESSES } from "../../application/processes/registry.ts";
import { LANGUAGES, languageOf } from "../../domain/locales/language.ts";
import { LOCALES } from "../../domain/locales/locale.ts";

test.each([
  ["en", "EUR -1,234,567.05", "1,000.001", "1 March 2025", "01/03/2025", "August 2024", "Q4 2024"],
  ["de", "-1.234.567,05 EUR", "1.000,001", "1. März 2025", "01.03.2025", "August 2024", "4. Quartal 2024"],
  ["nl", "EUR -1.234.567,05", "1.000,001", "1 maart 2025", "01-03-2025", "augustus 2024", "4e kwartaal 2024"],
  ["fr", "-1\u00a0234\u00a0567,05 EUR", "1\u00a0000,001", "1er mars 2025", "01/03/2025", "août 2024", "T4 2024"],
])("%s has its own numbers and dates", (language, ...expected) => {
  const locale = LOCALES[language];
  expect([
    locale.eur(-123456705n),
    locale.kwh(1_000_000_500),
    locale.date("2025-03-01"),
    locale.shortDate("2025-03-01"),
    locale.period("2024-08"),
    locale.period("2024-Q4"),
  ]).toEqual(expected);
});

test.each(LANGUAGES)("%s names twelve months", (language) => {
  const { months, shortMonths } = LOCALES[language].words.notation;
  expect([months, shortMonths].map((names) => new Set(names.split(" ")).size)).toEqual([12, 12]);
});

test("a party's language goes before the market's, and English is the default", () => {
  expect(languageOf({ id: "A", language: "nl" }, { language: "fr" })).toBe("nl");
  expect(languageOf({ id: "A" }, { language: "fr" })).toBe("fr");
  expect(languageOf(undefined, {})).toBe("en");
});

test("every name that a billed process puts on a document is translated", () => {
  const names = PROCESSES.flatMap(({ title, billing, reports: { series } }) => {
    if (!series) return [];
    const lines = Object.values(billing.lines).flatMap((line) => [line.title, line.heading ?? line.title]);
    const flows = [...series.flows.above, ...series.flows.below].map((flow) => flow.title);
    return [title, ...lines, ...flows, ...Object.values(series.words), ...Object.keys(series.daily(() => []))];
  });
  expect(Object.values(LOCALES.en.words.terms)).toEqual(expect.arrayContaining(names));
  expect([LOCALES.nl.term("First clearing"), LOCALES.nl.term("Meter fee")]).toEqual(["Eerste clearing", "Meter fee"]);
});

test.each(LANGUAGES)("no sentence in %s drops a value that it is given", (language) => {
  for (const section of ["invoice", "pdf", "statement"]) {
    const sentences = Object.entries(LOCALES.en.words[section]).filter(([, words]) => typeof words === "function");
    for (const [name, english] of sentences) {
      const values = Array.from({ length: english.length }, (_, index) => `<${index}>`);
      for (const value of values) expect(LOCALES[language].words[section][name](...values), name).toContain(value);
    }
  }
});
