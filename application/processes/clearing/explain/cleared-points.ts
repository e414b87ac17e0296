import { aggregateId, aggregateKeyOf } from "../../../../domain/clearing/aggregate-sums.ts";
import { energyOnly } from "../../../../domain/explain/energy-and-money.ts";
import type { Netted, PointFigure } from "../../../../domain/explain/figures.ts";
import { Largest } from "../../../../domain/explain/largest.ts";
import { deliveriesOfResult } from "../../../../domain/explain/members.ts";
import { sourcesOf } from "../../../../domain/explain/notation.ts";
import { originOf } from "../../../../domain/explain/origin.ts";
import { PointValues } from "../../../../domain/explain/point-values.ts";
import { addValued, type PricedSpan, type Valued } from "../../../../domain/explain/priced-span.ts";
import type { Delivered } from "../../../../domain/market/delivered.ts";
import type { MembershipRow } from "../../../../domain/market/master-data.ts";
import type { MeteredPoint } from "../../../../domain/metering/meter-point.ts";
import type { PointData, Stretch } from "../../../../domain/metering/point-data.ts";
import { formatKwh } from "../../../../domain/numbers/energy.ts";
import { isAustrian } from "../../../../domain/sharing/engine/share.ts";
import type { Month } from "../../../../domain/time/local-date.ts";
import type { Calculation } from "../../../calculation/calculation.ts";
import { Metering, readProfiles } from "../../../calculation/metering.ts";
import { type Holdings, shareAgain } from "../../../explanation/holdings.ts";
import type { NewDeliveries } from "../../../explanation/new-deliveries.ts";

/** The energy that sharing calculated here, not by the grid operator, deducted from a point. */
export interface Netting extends Valued {
  readonly membership: Delivered<MembershipRow>;
}

/** The party's points as one version of a clearing counted them. */
export class ClearedPoints {
  readonly metering: Metering;
  readonly values: PointValues;
  readonly #holdings: Holdings;
  readonly #nettings = new Map<string, Netting[]>();

  /** `newDeliveries` is told of the communities' members, if a difference is being explained. */
  static async open(
    calculation: Calculation,
    holdings: Holdings,
    pricedSpan: PricedSpan,
    newDeliveries?: NewDeliveries,
  ): Promise<ClearedPoints> {
    const metering = new Metering(calculation, calculation.pins.period as Month, await readProfiles(calculation));
    const cleared = new ClearedPoints(metering, holdings, pricedSpan);
    for await (const { community, shares, points } of shareAgain(
      calculation,
      metering,
      holdings.communities,
      holdings.progress,
      isAustrian,
    )) {
      await newDeliveries?.noteMembers(community, points, holdings.holds);
      for (const { row, membership, calculated, firstOffset } of shares.filter(({ row }) => holdings.holds(row))) {
        const netting = { membership, ...pricedSpan.value(calculated, metering.rules.month.start + firstOffset) };
        if (netting.milliWh !== 0)
          cleared.#nettings.set(row.meteringPoint, [...cleared.nettingsOf(row.meteringPoint), netting]);
      }
    }
    return cleared;
  }

  private constructor(metering: Metering, holdings: Holdings, pricedSpan: PricedSpan) {
    this.metering = metering;
    this.values = new PointValues(metering.rules, pricedSpan);
    this.#holdings = holdings;
  }

  /** The stretches in which the point is the party's and that touch the span in question. */
  stretchesOf({ stretches }: MeteredPoint): Stretch[] {
    return stretches.filter((stretch) => this.#holdings.holds(stretch.row.content) && this.values.touches(stretch));
  }

  nettingsOf(meteringPoint: string): readonly Netting[] {
    return this.#nettings.get(meteringPoint) ?? [];
  }

  /** With the grid operator's community results taken off, but not the product's own. */
  beforeOwnSharing(data: PointData, stretch: Stretch): Valued {
    const results: Valued[] = this.values.delivered(data, stretch);
    return results.reduce((left, result) => addValued(left, result, -1), this.values.gross(stretch));
  }

  /** Per aggregate, for a span of one quarter-hour. */
  async largestPoints(limit: number): Promise<Map<string, Largest<PointFigure>>> {
    const byAggregate = new Map<string, Largest<PointFigure>>();
    await this.#holdings.forEachPoint([this.metering], async (stored) => {
      const point = await this.metering.meter(stored);
      for (const stretch of this.stretchesOf(point)) {
        const id = aggregateId(aggregateKeyOf(stretch.row.content));
        const largest = byAggregate.get(id) ?? new Largest(limit);
        byAggregate.set(id, largest);
        this.#addPoint(largest, point.data, stretch);
      }
    });
    return byAggregate;
  }

  #addPoint(largest: Largest<PointFigure>, data: PointData, stretch: Stretch): void {
    const { meteringPoint, direction } = stretch.row.content;
    const nettings = this.nettingsOf(meteringPoint).filter(
      ({ membership }) => membership.content.direction === direction,
    );
    const milliWh = nettings.reduce(
      (left, netting) => left - netting.milliWh,
      this.beforeOwnSharing(data, stretch).milliWh,
    );
    largest.add(meteringPoint, energyOnly(milliWh), () => ({
      meteringPoint,
      kwh: formatKwh(milliWh),
      grossKwh: formatKwh(this.values.gross(stretch).milliWh),
      netted: [...this.#deliveredNetted(data, stretch), ...nettings.map(nettedOf)],
      origin: originOf(data, stretch, this.values),
    }));
  }

  #deliveredNetted(data: PointData, stretch: Stretch): Netted[] {
    const results = this.values.delivered(data, stretch).filter(({ milliWh }) => milliWh !== 0);
    return results.map(({ result, milliWh }) => ({
      community: result.community,
      method: "delivered",
      kwh: formatKwh(milliWh),
      sources: sourcesOf(deliveriesOfResult(result, this.values.pricedSpan.span.start)),
    }));
  }
}

function nettedOf({ membership: { content, delivery }, milliWh }: Netting): Netted {
  return {
    community: content.community,
    method: content.method,
    kwh: formatKwh(milliWh),
    sources: sourcesOf([delivery]),
  };
}
