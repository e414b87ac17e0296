import type { Delivered } from "../market/delivered.ts";
import type { VatTreatment } from "../market/master-data.ts";
import { formatDecimal } from "../numbers/decimal.ts";
import { formatEur } from "../numbers/money.ts";
import { sortedUnique } from "../ordering.ts";
import { type LocalDate, type Month, monthsBetween } from "../time/local-date.ts";
import type { BillLine, Days, TimeShare, VatRate } from "./bill.ts";
import { type Contract, daysOf } from "./contracts.ts";
import { cycleHolding, within } from "./cycle.ts";
import { chargeEnergy, type EnergyRating } from "./energy-charges.ts";
import { type Charged, centsOf, type RatedLine, type Slice, scaled } from "./lines.ts";
import { chargePeak, monthsAveragedBefore } from "./peaks.ts";
import { SHARE_DECIMALS, timeShare } from "./proration.ts";
import { needsPoint, QUANTITY_DECIMALS, rowsOn, type Tariff, type TariffRow } from "./tariffs.ts";
import { LeftOut } from "./usage.ts";
import { notationOf } from "./window.ts";

const THOUSANDTHS_PER_CENT = 10n;
export const RATE_OF_TREATMENT: Readonly<Partial<Record<VatTreatment, VatRate>>> = {
  reverse_charge: "0",
  not_taxable: "n",
};

export interface Rating extends EnergyRating {
  readonly contract: Contract;
  /** The payer's. */
  readonly vatTreatment?: VatTreatment;
}

/** Cuts the contract's days within `period` wherever a row of their tariff begins or ends. Throws `LeftOut`. */
export function slicesOf(contract: Contract, period: Days, tariffs: ReadonlyMap<string, Tariff>): Slice[] {
  return within(contract.rows, period).flatMap(({ from, to, row: contractRow }) => {
    const name = contractRow.content.tariff;
    const tariff = within(tariffs.get(name) ?? [], { from, to });
    const cuts = sortedUnique([from, to, ...tariff.flatMap((one) => [one.from, one.to])]);
    return cuts.slice(1).map((end, index): Slice => {
      const start = cuts[index] as LocalDate;
      const rows = rowsOn(tariff, start);
      if (rows.length === 0) throw new LeftOut(`tariff ${name} has no row for ${start}`);
      const metered = rows.find(({ content }) => needsPoint(content));
      if (metered && !contract.meteringPoint) {
        throw new LeftOut(`charge ${metered.content.charge} of tariff ${name} needs a metering point`);
      }
      return { from: start, to: end, contractRow, rows };
    });
  });
}

/** The months in which some row that is `chosen` has days. */
export function monthsCharged(slices: readonly Slice[], chosen: (row: TariffRow) => boolean): Month[] {
  const charged = slices.filter(({ rows }) => rows.some(({ content }) => chosen(content)));
  return sortedUnique(charged.flatMap(({ from, to }) => monthsBetween(from, to)));
}

/** The months whose peaks enter a mean, as far as the contract held in them. */
export function monthsAveraged(contract: Contract, slices: readonly Slice[]): Month[] {
  const months = slices.flatMap(({ from, to, rows }) =>
    rows
      .filter(({ content }) => content.kind === "peak")
      .flatMap(({ content }) => monthsBetween(from, to).flatMap((month) => monthsAveragedBefore(content, month))),
  );
  return sortedUnique(months).filter((month) => within(contract.rows, cycleHolding("month", month)).length > 0);
}

/** The lines of one contract for the days of its slices. Throws `LeftOut` or `ProfileMissing`. */
export function rateContract(rating: Rating): RatedLine[] {
  return rating.slices.flatMap((slice) => {
    const rate = (charges: readonly Charged[]): RatedLine[] =>
      charges
        .filter(({ quantity, time }) => quantity !== 0n && time?.share !== "0")
        .map((charged) => lineOf(charged, slice, rating));
    const lines = rate(slice.rows.flatMap((row) => chargesOf(row, slice, rating)));
    const percents = slice.rows.filter(({ content }) => content.kind === "percent");
    return [...lines, ...rate(percents.map((row) => chargePercent(row, slice, lines)))];
  });
}

function chargesOf(row: Delivered<TariffRow>, slice: Slice, rating: Rating): Charged[] {
  const { contract, usage } = rating;
  const { from, to, contractRow } = slice;
  const pieces = (): Charged => ({ row, from, to, quantity: scaled(contractRow.content.quantity, QUANTITY_DECIMALS) });
  switch (row.content.kind) {
    case "energy":
      return [chargeEnergy(row, slice, rating)];
    case "time":
      return [{ ...pieces(), time: timeOf(row.content, slice, contract) }];
    case "peak":
      return monthsBetween(from, to).map((month) => {
        const days = within([{ from, to }], cycleHolding("month", month))[0] as Days;
        const peak = chargePeak(row.content, month, daysOf(contract.rows), usage);
        return { row, ...days, ...peak, time: timeOf(row.content, days, contract) };
      });
    case "once": {
      const first = contract.rows.find((one) => one.row.content.tariff === contractRow.content.tariff);
      return first?.from === from ? [pieces()] : [];
    }
    case "percent":
      return [];
  }
}

function chargePercent(row: Delivered<TariffRow>, { from, to }: Slice, lines: readonly RatedLine[]): Charged {
  const named = lines.filter(({ line }) => row.content.of?.includes(line.charge));
  return { row, from, to, quantity: named.reduce((sum, { cents }) => sum + cents, 0n) * THOUSANDTHS_PER_CENT };
}

function timeOf({ proration = "days", per = "year" }: TariffRow, days: Days, { rows }: Contract): TimeShare {
  const share = formatDecimal(timeShare(proration, days, daysOf(rows)), SHARE_DECIMALS, 0);
  return { share, unit: proration === "days" ? "day" : "month", per };
}

function lineOf(charged: Charged, { contractRow }: Slice, { vatTreatment = "standard" }: Rating): RatedLine {
  const { row, from, to, time, averagePrice, quarterHours } = charged;
  const { tariff, charge, description, productId, kind, basis, register, window, band } = row.content;
  const quantity = formatDecimal(charged.quantity, QUANTITY_DECIMALS, kind === "percent" ? 2 : 0);
  const price = averagePrice ?? row.content.price;
  const cents = centsOf({ kind, quantity, price, time });
  const line: BillLine = {
    tariff,
    charge,
    description,
    productId,
    kind,
    from,
    to,
    quantity,
    price,
    isAveragePrice: averagePrice === undefined ? undefined : true,
    time,
    net: formatEur(cents),
    vatRate: RATE_OF_TREATMENT[vatTreatment] ?? contractRow.content.vatRate ?? row.content.vatRate,
    isEstimated: charged.isEstimated || undefined,
    basis: basis === "metered" ? undefined : basis,
    register,
    window: window && notationOf(window),
    band,
  };
  return { line, cents, row, contractRow, quarterHours };
}
