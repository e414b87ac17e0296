import type { Problem } from "../intake/problems.ts";
import { absolute } from "../numbers/decimal.ts";
import { formatEur, parseEur } from "../numbers/money.ts";
import { sortedUnique } from "../ordering.ts";
import {
  compareAmount,
  isTaxed,
  type Line,
  type Located,
  located,
  netOf,
  rateOf,
  sumOf,
  vatOf,
  vatOn,
} from "./figures.ts";
import type { InvoiceDocument, PaymentPosition } from "./schema/document.ts";

type Sum = Located<PaymentPosition>;

/** An instalment is a round gross amount split into net and VAT, so each may be a cent off; a year has twelve. */
const CENTS_OFF_PER_INSTALMENT = 1n;
const INSTALMENTS_IN_A_SUM = 12n;

export function checkGrossTotal(document: InvoiceDocument): Problem[] {
  const right = netOf(document.PaymentPosition) + vatOf(document.PaymentPosition);
  const stated = parseEur(document.PaymentDetails.TotalGrossAmount);
  const field = `${document.root}/PaymentDetails/TotalGrossAmount`;
  return compareAmount(field, stated, right, "the net amounts and VAT of all payment positions");
}

/** The VAT of instalments, deposits and other claims, which have no lines behind them. */
export function checkOtherPositions({ root, PaymentPosition, PaymentInfoPosition }: InvoiceDocument): Problem[] {
  const positions = [
    ...located(PaymentPosition, `${root}/PaymentPosition`),
    ...located(PaymentInfoPosition, `${root}/PaymentInfoPosition`),
  ];
  return positions.flatMap((position) => {
    const qualifier =
      "PaymentPositionQualifier" in position
        ? position.PaymentPositionQualifier
        : position.PaymentInfoPositionQualifier;
    if (qualifier === "FAKT") return [];
    const instalments = qualifier === "TZBG" || qualifier === "TZBV" ? INSTALMENTS_IN_A_SUM : 1n;
    const tolerance = isTaxed(rateOf(position)) ? instalments * CENTS_OFF_PER_INSTALMENT : 0n;
    const stated = parseEur(position.VATAmount);
    const right = vatOn(parseEur(position.NetAmount), rateOf(position));
    if (absolute(stated - right) <= tolerance) return [];
    const source = `the VAT on ${position.NetAmount} at rate ${position.VATPercentage}`;
    return compareAmount(`${position.path}/VATAmount`, stated, right, source);
  });
}

/** Holds the FAKT positions against the booked lines, per VAT rate. */
export function checkSums(positions: readonly PaymentPosition[], booked: readonly Line[]): Problem[] {
  const sums = located(positions, "Invoice/PaymentPosition").filter((sum) => sum.PaymentPositionQualifier === "FAKT");
  const taxed = booked.filter((line) => isTaxed(rateOf(line)));
  const isVatPerLine = taxed.some((line) => line.VATAmount !== undefined);
  const withoutVat = isVatPerLine ? taxed.filter((line) => line.VATAmount === undefined) : [];
  if (withoutVat.length > 0) return withoutVat.map(mixedMethods);

  const sumsByRate = Map.groupBy(sums, rateOf);
  const linesByRate = Map.groupBy(booked, rateOf);
  return sortedUnique([...sumsByRate.keys(), ...linesByRate.keys()]).flatMap((rate) => {
    const sumsOfRate = sumsByRate.get(rate) ?? [];
    const lines = linesByRate.get(rate) ?? [];
    if (sumsOfRate.length === 0) return missingSum(rate, lines);
    return [...checkNetSums(rate, sumsOfRate, lines), ...checkVatSum(rate, sumsOfRate, lines, isVatPerLine)];
  });
}

function mixedMethods(line: Line): Problem {
  const expected = "a VAT amount on every taxed line, or on none";
  return { field: `${line.path}/VATAmount`, message: "missing, although other lines state their VAT", expected };
}

function missingSum(rate: string, lines: readonly Line[]): Problem[] {
  if (netOf(lines) === 0n && vatOf(lines) === 0n) return [];
  const message = `no FAKT position for the booked lines at rate ${rate}`;
  return [{ field: "Invoice/PaymentPosition", message, expected: `one of ${formatEur(netOf(lines))} net` }];
}

/** A rate's sum may be split by sector; then each part must be right too. */
function checkNetSums(rate: string, sums: readonly Sum[], lines: readonly Line[]): Problem[] {
  const compare = (stated: readonly Sum[], summed: readonly Line[], scope: string): Problem[] =>
    compareAmount(`${stated[0]?.path}/NetAmount`, netOf(stated), netOf(summed), `the booked lines ${scope}`);
  const whole = compare(sums, lines, `at rate ${rate}`);
  const bySector = Map.groupBy(sums, ({ Sector }) => Sector);
  const isSplit = bySector.size > 1 && [...sums, ...lines].every(({ Sector }) => Sector !== undefined);
  if (whole.length > 0 || !isSplit) return whole;
  return [...bySector].flatMap(([sector, part]) => {
    const linesOfSector = lines.filter(({ Sector }) => Sector === sector);
    return compare(part, linesOfSector, `of sector ${sector} at rate ${rate}`);
  });
}

function checkVatSum(rate: string, sums: readonly Sum[], lines: readonly Line[], isVatPerLine: boolean): Problem[] {
  const field = `${sums[0]?.path}/VATAmount`;
  const stated = vatOf(sums);
  if (isVatPerLine) return compareAmount(field, stated, vatOf(lines), `the VAT of the booked lines at rate ${rate}`);
  const roundedPerSector = sumOf(sums, (sum) => vatOn(parseEur(sum.NetAmount), rate));
  if (stated === roundedPerSector) return [];
  return compareAmount(field, stated, vatOn(netOf(sums), rate), `the VAT on ${formatEur(netOf(sums))} at rate ${rate}`);
}
