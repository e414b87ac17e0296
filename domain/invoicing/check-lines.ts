import { LIMITS } from "../intake/limits.ts";
import type { Problem } from "../intake/problems.ts";
import { absolute } from "../numbers/decimal.ts";
import { parseEur } from "../numbers/money.ts";
import { daysBetween, type LocalDate, yearOf } from "../time/local-date.ts";
import { compareAmount, type Line, lineAmount, MILLION, rateOf, scaled, vatOn } from "./figures.ts";
import type { TimeDefinition } from "./schema/document.ts";

const DAYS_IN_A_YEAR = [365n, 366n];

export function checkLine(line: Line): Problem[] {
  return [...checkPeriod(`${line.path}/DateTo`, line.DateFrom, line.DateTo), ...checkNet(line), ...checkVat(line)];
}

export function checkPeriod(field: string, from: LocalDate, to: LocalDate | undefined): Problem[] {
  const { earliestYear, latestYear } = LIMITS;
  const value = [from, to ?? from].find((date) => yearOf(date) < earliestYear || yearOf(date) > latestYear);
  if (value) return [{ field, message: "not a plausible period", value, expected: `${earliestYear} to ${latestYear}` }];
  if (to === undefined || to >= from) return [];
  return [{ field, message: "the period ends before it starts", value: to, expected: `${from} or later` }];
}

function checkNet(line: Line): Problem[] {
  const time = line.TimeDefinition;
  if (time && scaled(time.TimeBasis) === 0n) {
    const field = `${line.path}/TimeDefinition/TimeBasis`;
    return [{ field, message: "a price cannot hold for no time", value: time.TimeBasis, expected: "1 or more" }];
  }
  const stated = parseEur(line.NetAmount);
  const amounts = possibleAmounts(line);
  const right = amounts.includes(stated) ? stated : (amounts[0] as bigint);
  const timeShare = time ? ` x ${describeShare(time)}` : "";
  const source = `which is ${line.BillingQuantity} x ${line.PricePerItem}${timeShare}`;
  return [...compareAmount(`${line.path}/NetAmount`, stated, right, source), ...checkBilledTime(line)];
}

function describeShare(time: TimeDefinition): string {
  return `${time.TimeShare} ${time.TimeUnitTimeShare} / ${time.TimeBasis} ${time.TimeUnitPricePerItem}`;
}

/** The specification leaves open how long a year is where time units are mixed, and how a percentage is priced. */
function possibleAmounts(line: Line): bigint[] {
  const quantity = scaled(line.BillingQuantity);
  const price = scaled(line.PricePerItem);
  const time = line.TimeDefinition;
  const shares = time ? DAYS_IN_A_YEAR.map((days) => timeShareOf(time, days)) : [{ share: 1n, basis: 1n }];
  const divisors = line.BillingUOM === "PROZ" ? [1n, 100n] : [1n];
  return shares.flatMap(({ share, basis }) => divisors.map((by) => lineAmount(quantity, price, share, basis * by)));
}

/** Mixed units are converted by way of the year. */
function timeShareOf(time: TimeDefinition, daysInYear: bigint): { share: bigint; basis: bigint } {
  const perYear = { Day: daysInYear, Month: 12n, Year: 1n };
  return {
    share: scaled(time.TimeShare) * perYear[time.TimeUnitPricePerItem],
    basis: scaled(time.TimeBasis) * perYear[time.TimeUnitTimeShare],
  };
}

function checkBilledTime({ TimeDefinition: time, DateFrom, DateTo, path }: Line): Problem[] {
  if (!time || DateTo === undefined || DateTo < DateFrom) return [];
  const most = unitsBegun(time.TimeUnitTimeShare, DateFrom, DateTo);
  if (absolute(scaled(time.TimeShare)) <= BigInt(most) * MILLION) return [];
  const field = `${path}/TimeDefinition/TimeShare`;
  const message = `more ${time.TimeUnitTimeShare.toLowerCase()}s than the period has`;
  return [{ field, message, value: time.TimeShare, expected: `at most ${most}` }];
}

/** Senders have their own cut-off rules, but none bills more than each calendar month or year that the days touch. */
export function unitsBegun(unit: TimeDefinition["TimeUnitTimeShare"], first: LocalDate, last: LocalDate): number {
  if (unit === "Day") return daysBetween(first, last) + 1;
  const years = yearOf(last) - yearOf(first);
  return unit === "Year" ? years + 1 : years * 12 + Number(last.slice(5, 7)) - Number(first.slice(5, 7)) + 1;
}

function checkVat(line: Line): Problem[] {
  if (line.VATAmount === undefined) return [];
  const right = vatOn(parseEur(line.NetAmount), rateOf(line));
  const source = `the VAT on ${line.NetAmount} at rate ${line.VATPercentage}`;
  return compareAmount(`${line.path}/VATAmount`, parseEur(line.VATAmount), right, source);
}
