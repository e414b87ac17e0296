import type { Edition } from "../editions.ts";
import type { MarketConfig } from "../market/config.ts";
import type { Delivered, Delivery } from "../market/delivered.ts";
import type { MembershipRow, MeteringPointRow } from "../market/master-data.ts";
import type { CommunityKey, EnergyKey, MeterReading } from "../market/records.ts";
import type { DayRange } from "../market/timeline.ts";
import type { ProfileBook } from "../profiles/profile-book.ts";
import type { Block, Values } from "../series/block.ts";
import type { LocalDate } from "../time/local-date.ts";
import type { LocalMonth, Zone } from "../time/zone.ts";
import type { AnnualValue } from "./annual-value.ts";
import type { EarlierSpreading } from "./kept-variants.ts";
import type { Variant } from "./reading-spread.ts";

/** All that the counted deliveries say of one metering point, with the blocks of one month. */
export interface PointData {
  readonly meteringPoint: string;
  readonly rows: readonly Delivered<MeteringPointRow>[];
  readonly memberships: readonly Delivered<MembershipRow>[];
  readonly readings: readonly Delivered<MeterReading>[];
  readonly blocks: readonly Delivered<Block<EnergyKey | CommunityKey>>[];
  /** Whether `blocks` also has the months before and after, from which gaps at the month's ends are filled. */
  readonly hasAdjacentMonths: boolean;
}

/** What is the same for every point of a run. */
export interface MeteringRules {
  readonly edition: Edition;
  /** The day of the calculation. */
  readonly today: LocalDate;
  readonly month: LocalMonth;
  readonly zone: Zone;
  readonly clearing: MarketConfig["clearing"];
  /** In the second clearing, annual points use their readings. */
  readonly usesReadings: boolean;
  readonly earlierSpreadings?: readonly EarlierSpreading[];
  readonly profiles: ProfileBook;
  readonly effectiveDateOf: (delivery: Pick<Delivery, "receivedAt">) => LocalDate;
}

/** The days of a month on which one master data row holds, with the energy that the point has on them. */
export interface Stretch extends DayRange {
  readonly row: Delivered<MeteringPointRow>;
  /**
   * For the whole month: per quarter-hour, or per day for `daily` and `annual` points. Within the stretch nothing is
   * absent, except on the days of an annual point that no reading covers.
   */
  readonly energy?: Values;
  /** For annual points, and for others if a gap needed it. */
  readonly annualValue?: AnnualValue;
  /** For annual points, the variant that spread a day's reading. */
  readonly variantOn?: (date: LocalDate) => Variant | undefined;
  /** Whether any of the energy was delivered rather than filled in. */
  readonly hasDeliveredValues: boolean;
  /** The deliveries behind the value at a position of `energy`. */
  readonly sourcesAt: (cell: number) => readonly Delivery[];
}
