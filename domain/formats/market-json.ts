import type { z } from "zod";
import type { Problem } from "../intake/problems.ts";
import type { ReadContext } from "../intake/reader.ts";
import { DEFAULT_CONFIG, marketFileSchema } from "../market/config.ts";
import { valuesOf } from "../market/settings.ts";
import { isMisspelling, squeezed } from "./csv/words.ts";
import { linesOfKeys } from "./json-syntax.ts";

type Path = readonly PropertyKey[];

/** Only its keys matter. The schema adds those that have no default. */
const ALL_SETTINGS = { ...marketFileSchema.shape, ...DEFAULT_CONFIG };

/** Whether it is meant as `market.json`: an object that is empty or has a setting, be it misspelt. */
export function resemblesSettings(document: unknown): boolean {
  if (typeof document !== "object" || document === null || Array.isArray(document)) return false;
  const keys = Object.keys(document).map(squeezed);
  const isSetting = (key: string): boolean =>
    Object.keys(ALL_SETTINGS).some((name) => isMisspelling(key, squeezed(name)));
  return keys.length === 0 || keys.some(isSetting);
}

/** Reads `market.json`. */
export function readMarketJson(text: string, { problems, sink }: ReadContext): string {
  const lines = linesOfKeys(text);
  const settings: unknown = JSON.parse(text);
  const { data, error } = marketFileSchema.safeParse(settings);
  if (data) {
    const { validFrom, ...config } = data;
    const stated = [...valuesOf(settings as object).keys()];
    sink.record({ type: "config", config, terms: { validFrom, stated } }, {});
  }
  for (const problem of error?.issues.flatMap((issue) => problemsOf(issue, settings)) ?? []) {
    problems.error({ line: lines.get(problem.field ?? ""), ...problem });
  }
  return "market-json";
}

function problemsOf(issue: z.core.$ZodIssue, settings: unknown): Problem[] {
  const { path } = issue;
  if (issue.code === "unrecognized_keys") {
    const expected = `one of ${Object.keys(valueAt(ALL_SETTINGS, path) ?? {}).join(", ")}`;
    return issue.keys.map((key) => ({
      field: [...path, key].join("."),
      message: "not a setting of the market",
      expected,
    }));
  }
  const found = valueAt(settings, path);
  const value = typeof found === "string" ? found : JSON.stringify(found);
  return [{ field: path.join("."), message: "not a valid setting", value, expected: expectationOf(issue) }];
}

function expectationOf(issue: z.core.$ZodIssue): string {
  switch (issue.code) {
    case "invalid_type":
      return TYPE_NAMES[issue.expected] ?? issue.expected;
    case "invalid_value":
      return `one of ${issue.values.map((value) => JSON.stringify(value)).join(", ")}`;
    case "too_small":
      return `at least ${issue.minimum}`;
    case "too_big":
      return `at most ${issue.maximum}`;
    default:
      return issue.message;
  }
}

const TYPE_NAMES: Readonly<Record<string, string>> = {
  boolean: "true or false, without quotes",
  int: "a whole number",
  number: "a number, without quotes",
  object: "an object in braces",
  record: "an object in braces",
  string: "text in quotes",
};

function valueAt(root: unknown, path: Path): unknown {
  return path.reduce((value, key) => (value as Record<PropertyKey, unknown> | undefined)?.[key], root);
}
