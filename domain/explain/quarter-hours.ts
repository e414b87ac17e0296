import { absolute } from "../numbers/decimal.ts";
import { formatEur, formatPrice } from "../numbers/money.ts";
import { billedCents, totalsOf } from "../runs/amounts.ts";
import type { PartyResult, SettlementLine } from "../runs/results.ts";
import { quarterHourAt } from "../time/quarter-hour.ts";
import type { Zone } from "../time/zone.ts";
import { assertAddsUp, type EnergyAndMoney, effectOf } from "./energy-and-money.ts";
import type { Amount, LineFigure } from "./explanation.ts";
import type { Listing, QuarterHourFigure } from "./figures.ts";
import { Largest } from "./largest.ts";
import {
  formatMicroEur,
  intervalOf,
  MICRO_EUR_PER_CENT,
  PART_DECIMALS,
  parseFigure,
  parseKwh,
  percentOf,
} from "./notation.ts";

export interface QuarterHourPart extends EnergyAndMoney {
  /** As in the reports. */
  readonly start: string;
  readonly price?: bigint;
}

/** The quarter-hours that make a figure. Those without energy are left out. */
export class QuarterHours {
  readonly #largest: Largest<QuarterHourPart>;

  constructor(limit: number) {
    this.#largest = new Largest(limit);
  }

  get total(): EnergyAndMoney {
    return this.#largest.total;
  }

  add(part: QuarterHourPart): void {
    if (part.milliWh !== 0n) this.#largest.add(part.start, part, () => part);
  }

  listing(zone: Zone, isPriced = false): Listing<QuarterHourFigure> {
    const size = isPriced ? "microEur" : "milliWh";
    const percent = (value: EnergyAndMoney): string | undefined => percentOf(value[size], this.total[size]);
    const { largest, rest } = this.#largest.listing(isPriced);
    return {
      largest: largest.map((part) => ({
        ...intervalOf(quarterHourAt(Date.parse(part.start)), zone),
        ...effectOf(part, isPriced),
        eurPerMwh: part.price === undefined ? undefined : formatPrice(part.price),
        percent: percent(part),
      })),
      rest: { ...rest, percent: percent(this.#largest.rest) },
    };
  }
}

/** From a party's amount through its lines to their quarter-hours. */
export function amountOf(
  result: PartyResult,
  partsOf: (kind: string) => readonly QuarterHourPart[],
  limit: number,
  zone: Zone,
): Amount {
  const { cents, previousCents } = totalsOf(result);
  return {
    totalEur: formatEur(cents),
    previousEur: formatEur(previousCents),
    billedEur: formatEur(billedCents(result)),
    lines: result.lines.map((line) => lineFigure(line, partsOf(line.kind), limit, zone)),
  };
}

function lineFigure(line: SettlementLine, parts: readonly QuarterHourPart[], limit: number, zone: Zone): LineFigure {
  const quarterHours = new QuarterHours(limit);
  for (const part of parts) quarterHours.add(part);
  const { milliWh, microEur } = quarterHours.total;
  const rounding = parseFigure(line.eur, PART_DECIMALS) - microEur;
  const isRounding = absolute(rounding) <= MICRO_EUR_PER_CENT + BigInt(parts.length);
  assertAddsUp(isRounding && milliWh === parseKwh(line.kwh), `the line "${line.kind}"`);
  return { ...line, quarterHours: quarterHours.listing(zone, true), roundingEur: formatMicroEur(rounding) };
}
