import type { Month } from "../time/local-date.ts";
import { DEFAULT_CONFIG, type MarketConfig, marketConfigSchema } from "./config.ts";
import { type Dating, holdsFor } from "./dating.ts";
import { type Delivered, type Delivery, inReceiptOrder } from "./delivered.ts";

/* A setting is named by its path, such as `clearing.ramp`. */

export const FEE_SETTINGS = ["clearing.feeConsumptionEurPerMwh", "clearing.feeTurnoverEurPerMwh"];
export const RAMP_SETTING = "clearing.ramp";
export const VAT_SETTING = "invoicing.vatPercent";

/** A month keeps these once it is published. */
const KEPT_SETTINGS = [
  ...FEE_SETTINGS,
  RAMP_SETTING,
  VAT_SETTING,
  "clearing.annualValue",
  "clearing.annualValueByGrid",
];

/** Their keys are the user's, so each is one setting and not a group of them. */
const TABLE_SETTINGS = ["sharing.dcpFactors", "clearing.annualValueByGrid", "clearing.secondClearingVariantByGrid"];

/** What a `market.json` says besides the settings. */
export interface SettingsTerms {
  readonly validFrom?: Month;
  /** The settings that the file gives. The others are stored with their defaults. */
  readonly stated?: readonly string[];
}

export type SettingsFile = MarketConfig & SettingsTerms;

export interface Settings {
  readonly config: MarketConfig;
  /** By setting, the file that decided it. */
  readonly sources: ReadonlyMap<string, Delivered<SettingsFile>>;
}

/** Whether a setting can differ from month to month. The calendar, for one, is the same for the whole market. */
export function isDated(setting: string): boolean {
  return /^(clearing|sharing)\./.test(setting) || setting === VAT_SETTING;
}

/** The settings of a month, or without one, the latest. */
export function settingsOf(files: readonly Delivered<SettingsFile>[], dating?: Dating): Settings {
  const values = new Map<string, unknown>();
  const sources = new Map<string, Delivered<SettingsFile>>();
  for (const file of inReceiptOrder(files)) {
    const { validFrom: _, stated: __, ...config } = file.content;
    const given = valuesOf(withBilling(config));
    for (const setting of new Set([...values.keys(), ...given.keys()])) {
      if (!decides(file, setting, dating)) continue;
      values.set(setting, given.get(setting));
      sources.set(setting, file);
    }
  }
  // Parsing gives a setting that no file decides, or that is newer than the file, its default.
  return { config: values.size > 0 ? marketConfigSchema.parse(nested(values)) : DEFAULT_CONFIG, sources };
}

/** A file that was stored before there was billing could not name it. It is scheduled then, unless nothing is. */
function withBilling(config: MarketConfig): MarketConfig {
  const { calendar, scheduled } = config as Partial<MarketConfig>;
  return calendar?.billing || !scheduled?.length ? config : { ...config, scheduled: [...scheduled, "billing"] };
}

function decides({ delivery, content }: Delivered<SettingsFile>, setting: string, dating?: Dating): boolean {
  const { validFrom, stated = [] } = content;
  // A dated file must not reset what earlier months depend on too.
  if (!isDated(setting)) return validFrom === undefined || stated.includes(setting);
  if (!dating) return true;
  return holdsFor(KEPT_SETTINGS.includes(setting) ? dating : { month: dating.month }, delivery, validFrom);
}

/** Each setting's value, from a configuration or a part of one. */
export function valuesOf(group: object, prefix = ""): Map<string, unknown> {
  const entries = Object.entries(group).flatMap(([key, value]): [string, unknown][] => {
    const setting = `${prefix}${key}`;
    const isGroup = typeof value === "object" && !Array.isArray(value) && !TABLE_SETTINGS.includes(setting);
    return isGroup ? [...valuesOf(value, `${setting}.`)] : [[setting, value]];
  });
  return new Map(entries);
}

export function nested(values: ReadonlyMap<string, unknown>): object {
  const root: Record<string, unknown> = {};
  for (const [setting, value] of values) {
    if (value === undefined) continue;
    const keys = setting.split(".");
    let group = root;
    for (const key of keys.slice(0, -1)) {
      group[key] ??= {};
      group = group[key] as Record<string, unknown>;
    }
    group[keys.at(-1) as string] = value;
  }
  return root;
}

/** Each setting's value as JSON, for comparing and for showing. */
export function textsOf(config: MarketConfig): Map<string, string> {
  const given = [...valuesOf(config)].filter(([, value]) => value !== undefined);
  return new Map(given.map(([setting, value]) => [setting, JSON.stringify(value)]));
}

/** Whether a month would keep the same under either. */
export function keepsTheSame(one: MarketConfig, other: MarketConfig): boolean {
  const left = textsOf(one);
  const right = textsOf(other);
  return KEPT_SETTINGS.every((setting) => left.get(setting) === right.get(setting));
}

/** The files that made `current` differ from `earlier`, by setting. */
export function filesThatChanged(earlier: MarketConfig, current: Settings): Map<string, Delivery> {
  const before = textsOf(earlier);
  const after = textsOf(current.config);
  const changed = [...current.sources].filter(([setting]) => before.get(setting) !== after.get(setting));
  return new Map(changed.map(([setting, { delivery }]) => [setting, delivery]));
}
