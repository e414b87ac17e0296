import type { Days } from "../billing/bill.ts";
import { daysOf } from "../billing/contracts.ts";
import { priceGaps } from "../billing/price-gaps.ts";
import { partOf, type Tariff, type TariffRow } from "../billing/tariffs.ts";
import { MINUTES_PER_QUARTER_HOUR, notationOf } from "../billing/window.ts";
import { type Delivered, inReceiptOrder } from "../market/delivered.ts";
import { OPEN_END, type Period } from "../market/timeline.ts";
import { daysBetween } from "../time/local-date.ts";
import type { Placed } from "./billing-records.ts";
import type { Problem } from "./problems.ts";

/** No tariff asks more for a kWh, while nearly every price in cents is more. */
const HIGHEST_EUR_PER_KWH = 1;
const HIGHEST_EUR_PER_KW_AND_YEAR = 500;
const SUSPICIOUS_FACTOR = 20;
/** A longer pause is taken as meant. */
const LONGEST_GAP_BY_MISTAKE = 31;

type Own = Delivered<TariffRow> & Placed<TariffRow>;

export function implausiblePrices(own: readonly Own[], earlier: readonly Delivered<TariffRow>[]): Problem[] {
  const keyOf = (row: TariffRow): string => [row.charge, row.kind, row.per, partOf(row)].join("#");
  const lastPrices = new Map(inReceiptOrder(earlier).map(({ content }) => [keyOf(content), content.price]));
  return own.flatMap(({ content, place }) => {
    const message = doubtAbout(content) ?? doubtAboutChange(content.price, lastPrices.get(keyOf(content)));
    lastPrices.set(keyOf(content), content.price);
    return message ? [{ ...place, field: "price", value: content.price, message }] : [];
  });
}

function doubtAbout({ kind, price, per }: TariffRow): string | undefined {
  const size = Math.abs(Number(price));
  if (kind === "energy" && size >= HIGHEST_EUR_PER_KWH) {
    return "the price is implausibly high for euros per kWh; it may be in cents, or per MWh";
  }
  if (kind === "peak" && size * (per === "month" ? 12 : 1) > HIGHEST_EUR_PER_KW_AND_YEAR) {
    return `the price is implausibly high for euros per kW and ${per}; it may be in cents, or for a longer time`;
  }
  if (kind === "percent" && size > 100) return "the charge is more than the whole of what it is taken of";
  if (kind === "percent" && size > 0 && size < 0.25) return "the price is read as percent, but may be a fraction";
  return undefined;
}

function doubtAboutChange(price: string, before: string | undefined): string | undefined {
  if (before === undefined || Number(before) === 0 || Number(price) === 0) return undefined;
  const factor = Number(price) / Number(before);
  if (factor < 0) return `the price has the opposite sign of the charge's last one, ${before}`;
  const isFar = factor >= SUSPICIOUS_FACTOR || factor <= 1 / SUSPICIOUS_FACTOR;
  return isFar ? `the price is implausibly far from the charge's last one, ${before}; prices are in euros` : undefined;
}

/** Rows that the file itself cuts short, and days that a charge skips. */
export function tariffOddities(own: readonly Own[], tariff: Tariff): Problem[] {
  const byCharge = Map.groupBy(tariff, ({ row }) => row.content.charge);
  return [...Map.groupBy(own, ({ content }) => content.charge)].flatMap(([charge, rows]) => {
    const periods = byCharge.get(charge) ?? [];
    return [...overlapsWithin(rows, periods), ...gapsBeside(rows, periods, `charge ${charge}`)];
  });
}

/** The gaps that the file's rows bring about or take part in. */
export function unpricedEnergy(own: readonly Own[], tariff: Tariff, before: Tariff): Problem[] {
  const known = new Set(priceGaps(before).map((gap) => JSON.stringify(gap)));
  return priceGaps(tariff).flatMap((gap) => {
    const { from, to, charges, windows } = gap;
    const isCause = ({ content: { charge, validFrom, validTo = OPEN_END } }: Own): boolean =>
      charges.includes(charge) && validFrom < to && from <= validTo;
    const row = own.findLast(isCause) ?? (known.has(JSON.stringify(gap)) ? undefined : own[0]);
    if (!row) return [];
    const days = to === OPEN_END ? `from ${from} on` : `from ${from} until ${to}`;
    const message = `${days}, ${gap.message}; these kWh are not billed, and each run says how many they are`;
    const remedy = windows.length > 0 ? "a row without a window for the other times" : "a row for these days";
    return { ...row.place, message, expected: `${remedy}, with the price 0 if they are free` };
  });
}

export function oddHours(own: readonly Own[]): Problem[] {
  return own.flatMap(({ content: { window: { hours } = {} }, place }) => {
    if (!hours || [hours.from, hours.to].every((minute) => minute % MINUTES_PER_QUARTER_HOUR === 0)) return [];
    const next = (minute: number): number => Math.ceil(minute / MINUTES_PER_QUARTER_HOUR) * MINUTES_PER_QUARTER_HOUR;
    const counted = notationOf({ hours: { from: next(hours.from), to: next(hours.to) } }).hours;
    const message = `a quarter-hour counts by its start, so the window works as ${counted}`;
    return { ...place, field: "hours", value: notationOf({ hours }).hours, message };
  });
}

type Dated = Delivered<Pick<TariffRow, "validFrom" | "validTo" | "line">>;

/** `periods` are those that stand of the subject of the `own` rows. */
export function overlapsWithin(
  own: readonly (Dated & Placed<unknown>)[],
  periods: readonly Period<Dated["content"]>[],
): Problem[] {
  return own.flatMap((row) => {
    const { validFrom, validTo = OPEN_END } = row.content;
    const end = periods.find((period) => period.row === row && period.from === validFrom)?.to ?? validTo;
    const winner = periods.find((period) => period.from === end && own.some((other) => other === period.row));
    if (end === validTo || !winner) return [];
    const message = `the row overlaps that on line ${winner.row.content.line}, which starts later and counts from ${end}`;
    return [{ ...row.place, field: "valid_to", message }];
  });
}

/** Whoever takes `valid_to` for the last day leaves a day out. */
export function gapsBeside(
  own: readonly (Dated & Placed<unknown>)[],
  periods: readonly Days[],
  what: string,
): Problem[] {
  const stretches = daysOf(periods);
  return stretches.slice(1).flatMap(({ from: to }, index) => {
    const from = (stretches[index] as Days).to;
    const row = own.find(({ content }) => content.validTo === from || content.validFrom === to);
    if (!row || daysBetween(from, to) > LONGEST_GAP_BY_MISTAKE) return [];
    const message = `${what} does not hold from ${from} until it starts again on ${to}`;
    return [{ ...row.place, message, expected: "in valid_to the first day on which a row no longer holds" }];
  });
}
