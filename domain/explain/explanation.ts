import type { AggregateKey } from "../clearing/aggregate-sums.ts";
import type { Flow, SharingMethod } from "../market/master-data.ts";
import type { SettlementLine } from "../runs/results.ts";
import type { Period } from "../time/period.ts";
import type { BillingFigures } from "./contracts.ts";
import type {
  Cause,
  Effect,
  Interval,
  Listing,
  MemberFigure,
  PointChange,
  PointFigure,
  Price,
  QuarterHourFigure,
  SourceFile,
} from "./figures.ts";

/** What one party may see of how its figures came about. A section that does not apply is absent. */
export interface Explanation {
  readonly run: string;
  readonly process: string;
  readonly period: Period;
  readonly version: number;
  readonly timeZone: string;
  readonly party: string;
  readonly isBilled: boolean;
  /** Absent if the whole period is explained. */
  readonly at?: Interval;
  /** Of a billed party, for the period. */
  readonly amount?: Amount;
  /** Of a balance group, for a quarter-hour. */
  readonly position?: PositionFigures;
  /** In a clearing: the aggregates that name the party. A balance group gets them for a quarter-hour only. */
  readonly aggregates?: readonly AggregateFigure[];
  /** In a clearing: of the party's own grid, and of the grids whose local player it is. */
  readonly residuals?: readonly ResidualFigure[];
  /** The load profiles that shaped the listed points. */
  readonly profiles?: readonly { readonly profile: string; readonly sources: readonly SourceFile[] }[];
  /** Of a supplier in a reconciliation, for a quarter-hour. */
  readonly valuation?: Valuation;
  /** In a reconciliation: offtake, then injection. A supplier gets them for a quarter-hour only. */
  readonly volumes?: readonly VolumeFigure[];
  /** In a sharing run: the party's members, per community and direction. */
  readonly shares?: readonly ShareFigure[];
  /** In a billing run: the contracts that the party issues or pays. */
  readonly billing?: BillingFigures;
  /** In a correction, a second clearing or phase 2. */
  readonly difference?: Difference;
}

/** Before VAT. The party pays a positive amount. */
export interface Amount {
  readonly totalEur: string;
  readonly previousEur: string;
  readonly billedEur: string;
  readonly lines: readonly LineFigure[];
}

/** `eur` is the sum of its quarter-hours and `roundingEur`. */
export interface LineFigure extends SettlementLine {
  readonly quarterHours: Listing<QuarterHourFigure>;
  readonly roundingEur: string;
}

/** imbalance = generation - consumption + purchases - sales + ramp. The first two include a local player's residual. */
export interface PositionFigures {
  readonly generationKwh: string;
  readonly consumptionKwh: string;
  readonly purchasesKwh: string;
  readonly salesKwh: string;
  readonly rampKwh: string;
  readonly imbalanceKwh: string;
  readonly price: Price;
  readonly eur: string;
  readonly trades: readonly Trade[];
  /** Purchases less sales in the three quarter-hours that make the ramp. Absent if the group is not ramped. */
  readonly ramp?: { readonly beforeKwh: string; readonly currentKwh: string; readonly afterKwh: string };
}

export interface Trade {
  readonly direction: "purchase" | "sale";
  readonly counterparty: string;
  readonly kwh: string;
  readonly sources: readonly SourceFile[];
}

export interface AggregateFigure extends AggregateKey {
  /** As published. */
  readonly kwh: string;
  /** For the period. They add up to `kwh`. */
  readonly quarterHours?: Listing<QuarterHourFigure>;
  /** For a quarter-hour, and not for a neighbouring grid's points. With `roundingKwh` they add up to `kwh`. */
  readonly points?: Listing<PointFigure>;
  readonly roundingKwh?: string;
}

export interface ResidualFigure {
  readonly gridOperator: string;
  /** The local player takes a positive one as consumption, and a negative one as generation. */
  readonly kwh: string;
  readonly localPlayer?: string;
}

export interface Valuation {
  /** Absent if the supplier has no volume in the quarter-hour. */
  readonly price?: Price;
  readonly eur: string;
  readonly dcpTypes: readonly DcpFigure[];
}

/** eur = (injection - offtake) x price x factor + scaling. */
export interface DcpFigure {
  readonly dcpType: string;
  readonly offtakeKwh: string;
  readonly injectionKwh: string;
  readonly factor: string;
  /** From valuing the market's offtake scaled to its injection. */
  readonly scalingEur: string;
  readonly eur: string;
}

/** `kwh` is the sum of the rows that grid operators delivered, and of the members that the product shared itself. */
export interface VolumeFigure {
  readonly direction: Flow;
  readonly kwh: string;
  readonly rows: Listing<RowFigure>;
  readonly members: Listing<MemberFigure>;
}

export interface RowFigure {
  readonly gridOperator: string;
  readonly balanceGroup: string;
  readonly supplier: string;
  readonly meterType: string;
  readonly dcpType: string;
  readonly kwh: string;
  readonly sources: readonly SourceFile[];
}

export interface ShareFigure {
  readonly community: string;
  readonly methods: readonly SharingMethod[];
  readonly direction: Flow;
  /** What the party's members received or gave. Each listing adds up to it. */
  readonly kwh: string;
  readonly grossKwh: string;
  readonly members: Listing<MemberFigure>;
  /** For the period. */
  readonly quarterHours?: Listing<QuarterHourFigure>;
}

/** `causes` and `rounding` add up to the difference. `points` shows the causes again, by metering point. */
export interface Difference extends Effect {
  readonly previousRun: string;
  readonly causes: Listing<Cause>;
  readonly rounding: Effect;
  readonly points: Listing<PointChange>;
}
