import type { Flow } from "../market/master-data.ts";
import type { CommunityKey, Quality } from "../market/records.ts";
import type { Span } from "../time/quarter-hour.ts";

export type Measure = "measured" | CommunityKey["measure"];

export interface RecordValue extends Span {
  readonly milliWh: number;
  readonly quality: Quality;
}

/** One series of a metering point, as it is sent to a partner. */
export interface RecordSeries {
  /** `residual` is what a member draws from the grid after sharing. It is sent, but never stored. */
  readonly measure: Measure | "residual";
  readonly direction: Flow;
  readonly values: readonly RecordValue[];
}

export interface RecordIds {
  readonly sender: string;
  readonly receiver: string;
  readonly meteringPoint: string;
  readonly community?: string;
}
