import { energyOfAnnualValue } from "../metering/annual-value.ts";
import { profileOfDay } from "../metering/day-shape.ts";
import type { MeteringRules, PointData, Stretch } from "../metering/point-data.ts";
import { sumOf } from "../numbers/apportion.ts";
import { roundHalfAway } from "../numbers/decimal.ts";
import { type DeliveredResult, deliveredResults } from "../sharing/delivered-results.ts";
import type { LocalDay } from "../time/zone.ts";
import { addValued, NO_VALUE, type PricedSpan, type Valued } from "./priced-span.ts";

/** What one milliWh of a day's energy comes to in the priced span, once a profile has spread it. */
interface DayShape extends Valued {
  readonly standardEnergy: number;
}

/** Works out single points' energy and amount in a priced span. A profiled point takes one multiplication per day. */
export class PointValues {
  readonly rules: MeteringRules;
  readonly pricedSpan: PricedSpan;
  readonly #shapes = new Map<string, DayShape[]>();

  constructor(rules: MeteringRules, pricedSpan: PricedSpan) {
    this.rules = rules;
    this.pricedSpan = pricedSpan;
  }

  touches({ firstOffset, endOffset }: Pick<Stretch, "firstOffset" | "endOffset">): boolean {
    const { start } = this.rules.month;
    return this.pricedSpan.touches(start + firstOffset, start + endOffset);
  }

  /** Before sharing. */
  gross(stretch: Stretch): Valued {
    const { month } = this.rules;
    const { row, energy, firstOffset, endOffset } = stretch;
    if (row.content.metering === "quarter_hour") {
      return energy
        ? this.pricedSpan.value(energy.values.subarray(firstOffset, endOffset), month.start + firstOffset)
        : NO_VALUE;
    }
    let sum = NO_VALUE;
    for (let day = stretch.firstDay; day < stretch.endDay; day++) {
      const { start, end } = month.days[day] as LocalDay;
      const milliWh = this.pricedSpan.touches(start, end) ? this.energyOfDay(stretch, day) : 0;
      if (milliWh === 0) continue;
      const shape = this.#shapeOf(stretch, day);
      sum = addValued(sum, { milliWh: roundHalfAway(milliWh * shape.milliWh), amount: milliWh * shape.amount });
    }
    return sum;
  }

  /** Of a `daily` or `annual` point. */
  energyOfDay(stretch: Stretch, day: number): number {
    const given = stretch.energy?.values[day] ?? Number.NaN;
    if (!Number.isNaN(given)) return given;
    const annualWh = stretch.annualValue?.wh ?? 0;
    return annualWh === 0 ? 0 : energyOfAnnualValue(annualWh, this.#shapeOf(stretch, day).standardEnergy);
  }

  /** The community results that the grid operator delivered for the point. */
  delivered(data: PointData, stretch: Stretch): (Valued & { readonly result: DeliveredResult })[] {
    const { month } = this.rules;
    return deliveredResults(data, stretch, month).results.map((result) => ({
      result,
      ...this.pricedSpan.value(result.shared, month.start),
    }));
  }

  #shapeOf({ row }: Stretch, index: number): DayShape {
    const { month, profiles } = this.rules;
    const profile = row.content.profile ?? "";
    const days = this.#shapes.get(profile) ?? [];
    if (days[index]) return days[index];
    const day = month.days[index] as LocalDay;
    const values = profileOfDay(profile, day, month, profiles);
    const standardEnergy = sumOf(values);
    const weights = standardEnergy > 0 ? values : values.map(() => 1);
    const { milliWh, amount } = this.pricedSpan.value(weights, day.start);
    const whole = sumOf(weights);
    days[index] = { standardEnergy, milliWh: milliWh / whole, amount: amount / whole };
    this.#shapes.set(profile, days);
    return days[index];
  }
}
