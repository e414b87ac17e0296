import { csvLine } from "../csv-output.ts";
import { Quality } from "../market/records.ts";
import { formatKwh } from "../numbers/energy.ts";
import { formatQuarterHour, type Span } from "../time/quarter-hour.ts";

export const QUALITY_NAMES = Object.keys(Quality) as (keyof typeof Quality)[];

export type FindingKind =
  | "gap"
  | "substitute"
  | "unassigned"
  | "not_authorised"
  | "no_annual_value"
  | "negative_annual_value"
  | "unplaced_reading"
  | "doubtful_index"
  | "unused_values"
  | "future_date"
  | "community_result"
  | "unfit_member"
  | "unconfirmed_member"
  | "schedule_mismatch"
  | "unknown_party"
  | "unknown_point"
  | "no_interconnection"
  | "interconnection_mismatch"
  | "one_sided_interconnection"
  | "implausible_value"
  | "implausible_price"
  | "implausible_schedule"
  | "implausible_position"
  | "negative_energy"
  | "counted_twice"
  | "undone_change"
  | "no_holder"
  | "frozen";

/** One row of the completeness report: something that a run filled in, left out or found at odds. */
export interface Finding {
  readonly kind: FindingKind;
  /** Whose matter it is: the grid operator, the balance group or the sender. */
  readonly party: string;
  readonly meteringPoint?: string;
  readonly direction?: string;
  readonly span?: Span;
  readonly milliWh?: number | bigint;
  /** The money at stake, where the month's mean price would not tell it. */
  readonly cents?: bigint;
  readonly detail: string;
}

export const FINDINGS_HEADER = csvLine([
  "finding",
  "party",
  "metering_point",
  "direction",
  "start",
  "end",
  "kwh",
  "detail",
]);

export function findingLine({
  kind,
  party,
  meteringPoint = "",
  direction = "",
  span,
  milliWh,
  detail,
}: Finding): string {
  const [start, end] = span ? [formatQuarterHour(span.start), formatQuarterHour(span.end)] : ["", ""];
  return csvLine([
    kind,
    party,
    meteringPoint,
    direction,
    start,
    end,
    milliWh === undefined ? "" : formatKwh(milliWh),
    detail,
  ]);
}

/** How a value of each quality came about, by its code. */
export const QUALITY_DESCRIPTIONS: readonly string[] = [
  "measured",
  "substitute value from the sender",
  "estimated by the sender",
  "interpolated",
  "taken from the same weekday a week earlier",
  "profile x annual value",
  "missing, counted as zero",
];
