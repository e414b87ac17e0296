import { type Direction, flowOf } from "../market/master-data.ts";
import { type PointPeriod, pointHistory } from "../market/point-history.ts";
import { Quality, READING_METHODS } from "../market/records.ts";
import { daysWithin } from "../market/timeline.ts";
import type { MeteredPoint } from "../metering/meter-point.ts";
import type { PointData, Stretch } from "../metering/point-data.ts";
import { readingPeriods, weighByProfile } from "../metering/point-readings.ts";
import { type RegisterPeriod, registerPeriods } from "../metering/register-periods.ts";
import { registerKey } from "../metering/registers.ts";
import { addInto, formatKwh } from "../numbers/energy.ts";
import type { ProfileBook } from "../profiles/profile-book.ts";
import type { MemberShare } from "../sharing/community-month.ts";
import { deliveredResults } from "../sharing/delivered-results.ts";
import { addDays, datesBetween, daysBetween, type Month, monthOf, monthsBetween } from "../time/local-date.ts";
import type { LocalMonth } from "../time/zone.ts";
import type { Days, MeterPosition, Use } from "./bill.ts";
import { cutTo } from "./cut-readings.ts";
import { cycleHolding, within } from "./cycle.ts";
import { difference, meteredEnergy, registerEnergy, type StretchedMonth, withQuarterHours } from "./energy-of-month.ts";
import { type EnergyKind, type EnergyPart, isEstimated, type MonthEnergy, totalOfParts, type Usage } from "./usage.ts";

const MOST_DAYS_CHARTED = 31;

/** What a point gave or received in one community, from `firstOffset` in the month on. */
export interface PointShare extends Pick<MemberShare, "firstOffset" | "shared" | "calculated"> {
  readonly community: string;
  readonly direction: Direction;
  /** Per day of the month, 1 if the community's shares rest on values that were not measured. */
  readonly estimatedDays: Uint8Array;
}

export interface PointMonth {
  readonly month: LocalMonth;
  readonly metered: MeteredPoint;
  /** Without what its readings say was produced in collective self-consumption, if they say so. */
  readonly supplied?: MeteredPoint;
  readonly shares: readonly PointShare[];
}

export interface UsageSources {
  readonly data: PointData;
  readonly direction: Direction;
  readonly issuer: string;
  readonly isCommunity: boolean;
  readonly period: Days;
  /** The contract's days in the period, if it has not all. */
  readonly held?: readonly Days[];
  readonly months: ReadonlyMap<Month, PointMonth>;
  readonly profiles: ProfileBook;
}

/** One direction of a point, as one issuer bills it. */
export class PointUsage implements Usage {
  readonly sources: UsageSources;
  readonly masterData: readonly PointPeriod[];
  /** Those that bear on the billing period. */
  readonly registers: readonly RegisterPeriod[];
  readonly #energies = new Map<string, MonthEnergy>();

  constructor(sources: UsageSources) {
    const { data, direction, issuer, period } = sources;
    this.sources = sources;
    this.masterData = pointHistory(data.rows).periods.get(direction) ?? [];
    const isGridOperator = within(this.masterData, period).some(({ row }) => row.content.gridOperator === issuer);
    const all =
      data.readings.length === 0 ? [] : registerPeriods(data, direction, isGridOperator ? "distributor" : "supplier");
    this.registers = all.filter(({ standing }) => within(standing, period).length > 0);
  }

  energy(name: Month, kind: EnergyKind): MonthEnergy | undefined {
    const month = this.sources.months.get(name);
    if (!month) return undefined;
    const key = `${name} ${kind.basis ?? "metered"} ${kind.register ?? ""}`;
    const energy = this.#energies.get(key) ?? this.#workOut(month, kind);
    this.#energies.set(key, energy);
    return energy;
  }

  isApportioned(days: Days, { register }: EnergyKind): boolean {
    const isCut = ({ from, to }: Days): boolean =>
      from < days.to && days.from < to && (from < days.from || days.to < to);
    if (register) return this.periodsOfRegister(register).some(isCut);
    if (!this.#isReadAnnually(days)) return false;
    const { data, direction } = this.sources;
    const { pieces } = readingPeriods(
      data.readings.filter(({ content }) => flowOf(content.direction) === flowOf(direction)),
    );
    return within(pieces, days).some(({ reading }) => isCut(reading));
  }

  lacksQuarterHours(days: Days, { register }: EnergyKind): boolean {
    const isCoarse = within(this.masterData, days).some(({ row }) => row.content.metering !== "quarter_hour");
    return isCoarse || register !== undefined;
  }

  #isReadAnnually(days: Days): boolean {
    return within(this.masterData, days).some(({ row }) => row.content.metering === "annual");
  }

  /** The registers on the billed days alone. One that reaches beyond them is left out unless its share is billed. */
  billedRegisters(charged: readonly string[]): RegisterPeriod[] {
    const { period, held = [period], profiles } = this.sources;
    const weigh = weighByProfile(this.masterData, profiles);
    const named = new Set(charged.flatMap((name) => this.periodsOfRegister(name)));
    return this.registers.flatMap((register) =>
      within(held, register).flatMap((days) => {
        const isWhole = days.from === register.from && days.to === register.to;
        const isShown = isWhole || named.has(register) || this.#isReadAnnually(days);
        return isShown ? { ...cutTo(register, days, weigh), isSpare: register.isSpare && !named.has(register) } : [];
      }),
    );
  }

  stretchesOf({ stretches }: MeteredPoint): Stretch[] {
    return stretches.filter(({ row }) => row.content.direction === this.sources.direction);
  }

  periodsOfRegister(name: string): RegisterPeriod[] {
    return this.registers.filter(({ register }) => registerKey(register) === registerKey(name));
  }

  /** A spare register is shown only if one of `charged` names it, since it repeats the energy of the others. */
  meterPositions(charged: readonly string[]): MeterPosition[] {
    const codeOf = (method: RegisterPeriod["method"]): string | undefined =>
      method && `0${READING_METHODS.indexOf(method) + 1}`;
    return this.billedRegisters(charged).flatMap((period): MeterPosition[] => {
      const { meter = "", register, from, to, previousIndex: valueFrom, index: valueTo, factor = "1" } = period;
      if (valueFrom === undefined || valueTo === undefined || period.isSpare) return [];
      const methods = { methodFrom: codeOf(period.previousMethod), methodTo: codeOf(period.method) };
      return [{ meter, register, from, to, valueFrom, valueTo, ...methods, factor, kwh: formatKwh(period.milliWh) }];
    });
  }

  /** The use on the contract's days, which are `held`: by day, or by month for a longer period. */
  chart(held: readonly Days[]): Use[] {
    const { from, to } = this.sources.period;
    const bars: Days[] =
      daysBetween(from, to) <= MOST_DAYS_CHARTED
        ? datesBetween(from, to).map((date) => ({ from: date, to: addDays(date, 1) }))
        : within(
            monthsBetween(from, to).map((month) => cycleHolding("month", month)),
            { from, to },
          );
    const isSharing = [...this.sources.months.values()].some(
      ({ shares, supplied, metered }) =>
        shares.length > 0 || supplied || metered.data.blocks.some(({ content }) => content.key.kind === "community"),
    );
    return bars.map((bar) => {
      const partsOf = (kind: EnergyKind): EnergyPart[] => {
        const energy = this.energy(monthOf(bar.from), kind);
        const ranges = energy ? within(held, bar).flatMap((days) => daysWithin(energy.month, days) ?? []) : [];
        return ranges.map((range) => ({ ...range, energy: energy as MonthEnergy }));
      };
      const kwhOf = (kind: EnergyKind): string => formatKwh(totalOfParts(partsOf(kind)));
      const isSpread = within(this.masterData, bar).some(({ row }) => row.content.metering === "annual");
      return {
        from: bar.from,
        to: bar.to,
        kwh: kwhOf({}),
        sharedKwh: isSharing ? kwhOf({ basis: "shared" }) : undefined,
        isEstimated: isSpread || isEstimated(partsOf({})) || undefined,
      };
    });
  }

  #workOut(month: PointMonth, { basis = "metered", register }: EnergyKind): MonthEnergy {
    const of = (kind: EnergyKind): MonthEnergy => this.energy(month.month.month, kind) as MonthEnergy;
    if (register) {
      const weigh = weighByProfile(this.masterData, this.sources.profiles);
      return registerEnergy(this.#stretched(month.metered, month), this.periodsOfRegister(register), weigh);
    }
    if (basis === "metered") return meteredEnergy(this.#stretched(month.metered, month));
    return basis === "shared" ? this.#shared(month, of({})) : difference(of({}), of({ basis: "shared" }));
  }

  /** As in a clearing, what the grid operator has delivered counts whether or not the community is registered here. */
  #shared(point: PointMonth, metered: MonthEnergy): MonthEnergy {
    const { issuer, isCommunity, direction } = this.sources;
    const { month, supplied } = point;
    const values = new Float64Array(month.length);
    const shares = point.shares.filter((share) => share.direction === direction);
    const own = shares.filter(({ community }) => community === issuer);
    const isEstimatedOn = (day: number): boolean => (isCommunity ? own : shares).some((one) => one.estimatedDays[day]);
    const worst = metered.worst.map((quality, day) =>
      isEstimatedOn(day) ? Math.max(quality, Quality.estimated) : quality,
    );
    if (own.length > 0) {
      for (const { firstOffset, shared } of own) addInto(values.subarray(firstOffset), shared);
      return withQuarterHours({ ...metered, worst }, values);
    }
    // What names no community can be the issuer's only if the point is in no other.
    const counts = (community: string): boolean =>
      !isCommunity || community === issuer || (community === "" && shares.length === 0);
    for (const { community, firstOffset, calculated } of shares) {
      if (counts(community)) addInto(values.subarray(firstOffset), calculated);
    }
    for (const stretch of this.stretchesOf(point.metered)) {
      for (const { community, shared } of deliveredResults(point.metered.data, stretch, month).results) {
        if (counts(community))
          addInto(
            values,
            shared.map((value) => value || 0),
          );
      }
    }
    if (supplied && counts("")) {
      const produced = difference(metered, meteredEnergy(this.#stretched(supplied, point)));
      addInto(values, produced.byQuarterHour());
    }
    return withQuarterHours({ ...metered, worst }, values);
  }

  #stretched(point: MeteredPoint, { month }: PointMonth): StretchedMonth {
    return { month, stretches: this.stretchesOf(point), profiles: this.sources.profiles };
  }
}
