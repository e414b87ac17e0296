import { addDays } from "../../time/local-date.ts";
import type { BillingFigures, BillLineFigure, ContractFigure, NamedContract } from "../contracts.ts";
import { isZero, type Passage, quarterHourPassage } from "./passage.ts";
import type { Citations } from "./wording.ts";

const UNITS = { energy: " kWh", peak: " kW", percent: " EUR", time: "", once: "" } as const;

/** Quarter-hours are listed only for a single contract, since they would fill pages. */
export function billingPassages(
  { contracts, rest, leftOut, moreLeftOut }: BillingFigures,
  files: Citations,
): Passage[] {
  const isSingle = contracts.length === 1;
  const passages = [
    ...contracts.flatMap((contract) => contractPassages(contract, isSingle, files)),
    ...leftOut.map((one) => ({ text: `${describeContract(one)} is left out: ${one.reason}` })),
  ];
  if (rest.count > 0) passages.push({ text: `Other contracts: ${rest.count}, billed ${rest.billedEur} EUR` });
  if (moreLeftOut > 0) passages.push({ text: `Other contracts that are left out: ${moreLeftOut}` });
  if (contracts.length > 1) passages.push({ text: "To see a contract's quarter-hours, add --contract ID" });
  return passages;
}

function contractPassages(contract: ContractFigure, isSingle: boolean, files: Citations): Passage[] {
  const { reason, netEur, billedBeforeEur, billedEur, lines, readings } = contract;
  const before = isZero(billedBeforeEur) ? "" : `, less ${billedBeforeEur} billed before, leaves ${billedEur}`;
  const passages: Passage[] = [
    {
      text: `${describeContract(contract)} (${reason}) comes to ${netEur} EUR${before}`,
      header: ["charge", "days", "calculation", "EUR", "VAT %", "tariff row", "from"],
      rows: lines.map((line) => [
        describeCharge(line),
        describeDays(line),
        describeCalculation(line),
        line.net,
        line.vatRate,
        `${files.cite(line.tariffRow)} line ${line.tariffRow.line}`,
        files.cite(...line.sources),
      ]),
    },
  ];
  if (readings.length > 0) {
    const rows = readings.map(({ meter, register, from, to, valueFrom, valueTo, factor, kwh, sources }) => {
      return [meter, register, from, valueFrom, to, valueTo, factor, kwh, files.cite(...sources)];
    });
    const header = ["meter", "register", "read on", "value", "read again on", "value", "factor", "kWh", "from"];
    const text = readings.some(({ isCalculated }) => isCalculated)
      ? "Its readings, some of them calculated"
      : "Its readings";
    passages.push({ text, header, rows });
  }
  for (const line of isSingle ? lines : []) {
    const what = `${describeCharge(line)}, ${describeDays(line)}`;
    const title = line.kind === "peak" ? "The months' highest quarter-hours for" : "The quarter-hours of";
    if (line.quarterHours) passages.push(quarterHourPassage(`${title} ${what}`, line.quarterHours));
    if (line.origin)
      passages.push({
        text: `The metered energy is: ${line.origin.description} ${files.cite(...line.origin.sources)}`,
      });
  }
  return passages;
}

function describeContract(one: NamedContract): string {
  const point = one.meteringPoint ? ` for ${one.meteringPoint}` : "";
  return `Contract ${one.contract} of ${one.issuer} with ${one.payer}${point}, ${describeDays(one)},`;
}

function describeDays({ from, to }: Pick<NamedContract, "from" | "to">): string {
  return `${from} to ${addDays(to, -1)}`;
}

function describeCharge({ tariff, charge, basis, register, window = {}, band }: BillLineFigure): string {
  const limits = [basis, register, ...Object.values(window), band && `${band.from}-${band.to ?? ""}`].filter(Boolean);
  return `${tariff} ${charge}${limits.length > 0 ? ` (${limits.join(", ")})` : ""}`;
}

function describeCalculation({ kind, quantity, price, time, isAveragePrice, isEstimated }: BillLineFigure): string {
  const amount = `${quantity}${UNITS[kind]}${isEstimated ? " (estimated)" : ""}`;
  const unitPrice = `${price}${kind === "percent" ? " %" : ""}${isAveragePrice ? " on average" : ""}`;
  return `${amount} x ${unitPrice}${time ? ` a ${time.per} for ${time.share} ${time.unit}${time.share === "1" ? "" : "s"}` : ""}`;
}
