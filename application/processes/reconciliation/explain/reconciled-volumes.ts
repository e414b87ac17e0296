import { PointValues } from "../../../../domain/explain/point-values.ts";
import type { PricedSpan, Valued } from "../../../../domain/explain/priced-span.ts";
import { supplierOf } from "../../../../domain/market/point-history.ts";
import type { SharedKey } from "../../../../domain/market/records.ts";
import { addInto } from "../../../../domain/numbers/energy.ts";
import type { MemberShare } from "../../../../domain/sharing/community-month.ts";
import { isAustrian } from "../../../../domain/sharing/engine/share.ts";
import type { Month } from "../../../../domain/time/local-date.ts";
import type { Calculation } from "../../../calculation/calculation.ts";
import type { SharedCommunity } from "../../../calculation/communities.ts";
import { Metering, readProfiles } from "../../../calculation/metering.ts";
import { Holdings, inAnyRole, shareAgain } from "../../../explanation/holdings.ts";
import type { Question } from "../../../explanation/question.ts";
import type { DeliveredVolumes } from "../calculator.ts";
import { deliveredVolumes, monthsToReconcile } from "../calculator.ts";

/** One of the party's members in one month, where its grid operator delivered no rows. */
export interface ValuedShare extends Valued {
  readonly share: MemberShare;
}

export interface OwnSharing {
  readonly shared: SharedCommunity;
  readonly values: PointValues;
  readonly shares: readonly ValuedShare[];
}

/** A supplier's volumes are those that it is billed for; any other party's those that name it. */
export function findMembers(calculation: Calculation, { party, isBilled, progress }: Question): Promise<Holdings> {
  return Holdings.find(calculation, isBilled ? (row) => supplierOf(row) === party : inAnyRole(party), progress);
}

/** The party's volumes as one version of a reconciliation counted them. */
export class ReconciledVolumes {
  readonly pricedSpan: PricedSpan;
  /** The party's series, including those whose rows have all been replaced. */
  readonly series: DeliveredVolumes[] = [];
  readonly #calculation: Calculation;
  readonly #factors: ReadonlyMap<string, string>;
  /** Per month, the grid operators that delivered rows. */
  readonly #delivering: Map<Month, Set<string>>;

  static async read(
    calculation: Calculation,
    { party, isBilled }: Question,
    pricedSpan: PricedSpan,
  ): Promise<ReconciledVolumes> {
    const volumes = new ReconciledVolumes(calculation, pricedSpan);
    const names = (key: SharedKey): string[] => (isBilled ? [key.supplier] : [key.gridOperator, key.balanceGroup]);
    for await (const series of deliveredVolumes(calculation)) {
      if (names(series.key).includes(party)) volumes.series.push(series);
      for (const [month, grids] of volumes.#delivering) {
        const { start, end } = calculation.zone.month(month);
        const rows = series.milliWh.subarray(start - series.start, end - series.start);
        if (!rows.every(Number.isNaN)) grids.add(series.key.gridOperator);
      }
    }
    return volumes;
  }

  private constructor(calculation: Calculation, pricedSpan: PricedSpan) {
    this.pricedSpan = pricedSpan;
    this.#calculation = calculation;
    this.#factors = new Map(Object.entries(calculation.config.sharing.dcpFactors));
    this.#delivering = new Map(monthsToReconcile(calculation).map((month) => [month, new Set()]));
  }

  hasRowsOf(gridOperator: string, month: Month): boolean {
    return this.#delivering.get(month)?.has(gridOperator) ?? false;
  }

  valueOfRows({ key, start, milliWh }: Omit<DeliveredVolumes, "blocks">): Valued {
    const factor = this.#factorOf(key.dcpType);
    return this.pricedSpan.value(milliWh, start, () => factor);
  }

  /** The product's own sharing, community by community and month by month. */
  async *ownSharing({ communities, holds, progress }: Holdings): AsyncGenerator<OwnSharing> {
    if (communities.length === 0) return;
    const calculation = this.#calculation;
    const profiles = await readProfiles(calculation);
    for (const month of this.#delivering.keys()) {
      const metering = new Metering(calculation, month, profiles);
      const { start, end } = metering.rules.month;
      if (!this.pricedSpan.touches(start, end)) continue;
      const values = new PointValues(metering.rules, this.pricedSpan);
      for await (const shared of shareAgain(
        calculation,
        metering,
        communities,
        progress,
        (method) => !isAustrian(method),
      )) {
        const flemish = shared.shares.filter(({ membership }) => !isAustrian(membership.content.method));
        const own = flemish.filter((share) => holds(share.row) && values.touches(share));
        const mixed = this.#mixedFactors(flemish, end - start);
        const shares = own
          .filter(({ row }) => !this.hasRowsOf(row.gridOperator, month))
          .map((share) => ({ share, ...this.#valueOfShare(share, start, mixed) }));
        yield { shared, values, shares };
      }
    }
  }

  #valueOfShare({ row, shared, firstOffset }: MemberShare, monthStart: number, mixed: Float64Array): Valued {
    const own = this.#factorOf(row.dcpType ?? "");
    const factorAt = (index: number): number =>
      row.direction === "generation" ? own : (mixed[firstOffset + index] as number);
    return this.pricedSpan.value(shared, monthStart + firstOffset, factorAt);
  }

  /** A receiver's price factor per quarter-hour: the producers' DCP factors, weighted by what each one shared. */
  #mixedFactors(shares: readonly MemberShare[], length: number): Float64Array {
    const injected = new Float64Array(length);
    const weighted = new Float64Array(length);
    for (const { row, shared, firstOffset } of shares.filter(({ row }) => row.direction === "generation")) {
      const factor = this.#factorOf(row.dcpType ?? "");
      addInto(injected.subarray(firstOffset), shared);
      addInto(
        weighted.subarray(firstOffset),
        shared.map((milliWh) => milliWh * factor),
      );
    }
    return weighted.map((sum, offset) => sum / (injected[offset] as number));
  }

  #factorOf(dcpType: string): number {
    return Number(this.#factors.get(dcpType) ?? 1);
  }
}
