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
  readonly measure: Measure;
  readonly direction: Flow;
  readonly values: readonly RecordValue[];
}

export interface RecordIds {
  readonly sender: string;
  readonly receiver: string;
  readonly meteringPoint: string;
  readonly community?: string;
}
