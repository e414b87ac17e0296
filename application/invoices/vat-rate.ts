import { parseInvoice } from "../../domain/formats/invoice/read.ts";
import { isTaxed, rateOf } from "../../domain/invoicing/figures.ts";
import { type SettingsFile, settingsOf, VAT_SETTING } from "../../domain/market/settings.ts";
import type { Run } from "../../domain/runs/run.ts";
import { Accepted } from "../../storage/deliveries.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { readRegister } from "../../storage/registers.ts";
import { versionOf } from "../../storage/versions.ts";
import { datingOf } from "../calculation/pin-settings.ts";
import { readPins } from "../calculation/pins.ts";

/** The VAT rate of a run's period. */
export interface PeriodVat {
  readonly percent: string;
  /** Whether the rate comes from a settings file that arrived after the calculation but is valid for the period. */
  readonly isBackdated: boolean;
}

export async function readPeriodVat({ table, reports }: Platform, run: Run): Promise<PeriodVat> {
  const [pins, files] = await Promise.all([
    readPins(reports, versionOf(run).folder),
    readRegister<SettingsFile>(table, "config", new Accepted(table)),
  ]);
  const pinned = new Set(pins.deliveries.map(({ tag }) => tag));
  const later = files.filter(({ delivery }) => !pinned.has(delivery.tag));
  const { config, sources } = settingsOf(later, datingOf({ period: run.period, ownFiles: [] }));
  const isBackdated = sources.has(VAT_SETTING);
  return { percent: (isBackdated ? config : pins.config).invoicing.vatPercent, isBackdated };
}

/** A reissued invoice keeps the rate of the one that it replaces, unless that charged no VAT or the rate was backdated. */
export function vatPercentOf({ percent, isBackdated }: PeriodVat, replacedXml: string): string {
  if (isBackdated) return percent;
  return parseInvoice(replacedXml).PaymentPosition.map(rateOf).find(isTaxed) ?? percent;
}
