import { DEFAULT_CONFIG } from "../market/config.ts";
import { type Delivered, type Delivery, inReceiptOrder } from "../market/delivered.ts";
import { isDated, nested, type SettingsFile, settingsOf, textsOf, valuesOf } from "../market/settings.ts";
import { sortedUnique } from "../ordering.ts";
import { Refusal } from "../refusal.ts";
import { type Month, parseMonth } from "../time/local-date.ts";
import type { Cells } from "./columns.ts";
import { FieldRefusal } from "./edit-timeline.ts";

/** Those that have no default. */
const OPTIONAL_SETTINGS = ["language", "firstMonth"];
const BEFORE_ALL = "0000-01" as Month;

export interface SettingValue {
  /** Absent for the first, which holds from the start. */
  readonly from?: Month;
  /** Text as it is, anything else as JSON. Empty if there is none. */
  readonly value: string;
  /** Absent while it has never left its default. */
  readonly delivery?: Delivery;
}

export interface Setting {
  readonly setting: string;
  readonly isDated: boolean;
  readonly defaultValue: string;
  readonly values: readonly SettingValue[];
}

/** For months that are not yet published. A published one keeps the fees and rates that it had. */
export function settingsOverTime(files: readonly Delivered<SettingsFile>[]): Setting[] {
  const starts = sortedUnique([BEFORE_ALL, ...files.flatMap(({ content }) => content.validFrom ?? [])]);
  const stages = starts.map((month) => {
    const { config, sources } = settingsOf(files, { month });
    return { month, values: valuesOf(config), sources };
  });
  const defaults = valuesOf(DEFAULT_CONFIG);
  const names = new Set([
    ...OPTIONAL_SETTINGS,
    ...defaults.keys(),
    ...stages.flatMap(({ values }) => [...values.keys()]),
  ]);
  return [...names].map((setting) => {
    const defaultValue = textOf(defaults.get(setting));
    const all = stages.map(({ month, values, sources }, index) => {
      const value = textOf(values.get(setting));
      const delivery = index === 0 && value === defaultValue ? undefined : sources.get(setting)?.delivery;
      return { from: index === 0 ? undefined : month, value, delivery };
    });
    const values = all.filter(({ value }, index) => value !== all[index - 1]?.value);
    return { setting, isDated: isDated(setting), defaultValue, values };
  });
}

/** A `market.json` that changes these settings and no others. `validFrom` is among the fields. */
export function settingsFileOf(files: readonly Delivered<SettingsFile>[], { validFrom, ...changes }: Cells): object {
  // With the last file's date and values, what is not changed stays as it is in every month.
  const lastStart = inReceiptOrder(files).at(-1)?.content.validFrom;
  const month = validFrom ? parseMonth(validFrom) : lastStart;
  if (validFrom && !month) throw new FieldRefusal("validFrom", "Expected a month such as 2025-07.");
  if (month && lastStart && month < lastStart && differ(files, month))
    throw new FieldRefusal("validFrom", `Other settings hold from ${lastStart}. Choose that month or a later one.`);
  const known = new Map(settingsOverTime(files).map((one) => [one.setting, one]));
  const values = valuesOf(settingsOf(files, month && { month }).config);
  const defaults = valuesOf(DEFAULT_CONFIG);
  if (Object.keys(changes).length === 0) throw new Refusal("Nothing was changed.");
  for (const [setting, text] of Object.entries(changes)) {
    if (!known.has(setting)) throw new FieldRefusal(setting, "There is no such setting.");
    if (!validFrom && lastStart && isDated(setting))
      throw new FieldRefusal("validFrom", `Some settings hold from ${lastStart}, so say from which month this does.`);
    if (text === "" && month && !defaults.has(setting) && !isDated(setting))
      throw new FieldRefusal(setting, "Once settings are dated, this can be changed but not cleared.");
    const isText = typeof (defaults.get(setting) ?? values.get(setting) ?? "") === "string";
    values.set(setting, text === "" ? defaults.get(setting) : isText ? text : parsed(setting, text));
  }
  return { validFrom: month, ...nested(values) };
}

function differ(files: readonly Delivered<SettingsFile>[], month: Month): boolean {
  const then = textsOf(settingsOf(files, { month }).config);
  return [...textsOf(settingsOf(files).config)].some(([setting, text]) => then.get(setting) !== text);
}

function parsed(setting: string, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new FieldRefusal(setting, "Expected a value as market.json would have it.");
  }
}

function textOf(value: unknown): string {
  return typeof value === "string" ? value : (JSON.stringify(value) ?? "");
}
