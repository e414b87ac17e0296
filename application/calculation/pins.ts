import type { BillKey } from "../../domain/billing/bill.ts";
import { Edition } from "../../domain/editions.ts";
import type { MarketConfig } from "../../domain/market/config.ts";
import type { EarlierSpreading } from "../../domain/metering/kept-variants.ts";
import { Refusal } from "../../domain/refusal.ts";
import type { FinalPart } from "../../domain/runs/approvals.ts";
import type { Freezing } from "../../domain/runs/freezing.ts";
import type { PartyResult, RunDates } from "../../domain/runs/results.ts";
import type { Basis } from "../../domain/runs/run.ts";
import type { Month } from "../../domain/time/local-date.ts";
import type { Period } from "../../domain/time/period.ts";
import { Zone } from "../../domain/time/zone.ts";
import type { Bucket } from "../../storage/platform/bucket.ts";
import type { PinnedDeliveries } from "./pin-deliveries.ts";

export const PINS_FILE = "pins.json";
/** Format 1 listed every delivery. Format 2 has the epoch, and format 3 the edition and `usesReadings`. */
export const PINS_FORMAT = 3;

/** Epochs give the order of calculations, whatever their clocks said. */
export type PinnedSpreading = EarlierSpreading & { readonly epoch: number };

export type StandingPart = FinalPart & { readonly month: Month };
export type VoidBill = BillKey & { readonly run: string };

/** What issuers have billed so far. */
export interface Standing {
  /** The final bills of other runs, of the same year and the twelve months before. */
  readonly parts: readonly StandingPart[];
  /** Those of them that were cancelled or could not be issued. */
  readonly voided: readonly VoidBill[];
  /** The instalments' documents for this month that were issued after its first run began. */
  readonly lateInstalments?: readonly string[];
  /** The issuers that have approved an earlier version of this run, and are not calculated again. */
  readonly approved: readonly { readonly issuer: string; readonly folder: string }[];
}

/** Everything that a calculation may depend on. The same pins always give the same figures. */
export interface Pins extends PinnedDeliveries, Freezing {
  readonly format: number;
  readonly run: string;
  readonly process: string;
  readonly edition: number;
  readonly usesReadings: boolean;
  readonly period: Period;
  readonly version: number;
  readonly dates: RunDates;
  readonly shards: number;
  readonly config: MarketConfig;
  /** The tags of the settings and parties files of the period's first version. That version itself has none. */
  readonly ownFiles?: readonly string[];
  readonly missingWaivedBy?: string;
  /** The upheld objections and ordered recalculations that this version answers. */
  readonly answers: string;
  readonly dataMark: string;
  /** The cleared run that this version bills the difference to. */
  readonly previous?: { readonly run: string; readonly folder: string };
  readonly basis?: Basis;
  /** Replace the previous run's totals for the parties with a cancelled or unissued invoice. */
  readonly standingTotals?: readonly PartyResult[];
  /** Takes the place of `previous` where issuers bill. */
  readonly standing?: Standing;
  /** The first month that it reads, if that lies before its period. */
  readonly readsFrom?: Month;
  readonly isPreview?: boolean;
  /** The period's last published version, of this run or of the one before. */
  readonly lastFolder?: string;

  readonly profileMonths: readonly Month[];
  readonly hasCommunities: boolean;
  /** How other months spread their readings. Absent if all used the variant in `config`. */
  readonly earlierSpreadings?: readonly PinnedSpreading[];
}

/** Throws a `Refusal` for the pins of a later release. */
export async function readPins(reports: Bucket, folder: string): Promise<Pins> {
  const key = `${folder}${PINS_FILE}`;
  const stored = await reports.getJson<Omit<Pins, "edition" | "usesReadings"> & Partial<Pins>>(key);
  const { format, edition = 1, usesReadings = stored.process === "second-clearing" } = stored;
  if (format > PINS_FORMAT)
    throw new Refusal(`${key} is in stored format ${format}; this release reads up to format ${PINS_FORMAT}.`);
  if (edition > Edition.CURRENT.number)
    throw new Refusal(
      `${key} follows edition ${edition} of the rules; this release knows up to ${Edition.CURRENT.number}.`,
    );
  return { ...stored, edition, usesReadings };
}

/** Whether blocks of a month may lie in its neighbours' partitions, because the market's zone has changed since. */
export function isCutOtherwise(timeZones: readonly string[], zone: Zone, month: Month): boolean {
  const { start, end } = zone.month(month);
  return timeZones
    .map((name) => Zone.named(name).month(month))
    .some((other) => other.start !== start || other.end !== end);
}
