import { csvLine } from "../csv-output.ts";
import { formatEur, parseEur } from "../numbers/money.ts";
import { sortedBy } from "../ordering.ts";
import type { Bill, BilledContract, BillKey, Days } from "./bill.ts";
import type { ContractDoubt } from "./contract-doubts.ts";
import { centsOfAll } from "./differences.ts";
import type { RatedLine } from "./lines.ts";
import { grossOf } from "./set-off.ts";

export const CONTRACTS_FILE = "contracts.csv";
export const LEFT_OUT_FILE = "left-out.csv";
export const WARNINGS_FILE = "warnings.csv";

/** Every issuer has these of its own, and the run has them for all. */
export const REPORT_HEADERS = {
  "lines.csv":
    "issuer,payer,contract,metering_point,tariff,charge,description,kind,from,to,quantity,price,share,share_unit,per," +
    "net_eur,vat_percent,estimated,basis,register,months,weekdays,hours,band_from,band_to,product_id," +
    "tariff_file,tariff_line,contract_file,contract_line\n",
  "charges.csv": "issuer,payer,contract,tariff,charge,net_eur\n",
  [CONTRACTS_FILE]:
    "issuer,payer,account,contract,metering_point,cycle,from,to,reason,net_eur,billed_before_eur,billed_eur\n",
  "totals.csv": "issuer,payer,self_billed,net_eur,vat_eur,gross_eur,instalments_eur,due_eur\n",
  "instalments.csv": "issuer,payer,contract,cycle,date,invoice,vat_percent,net_eur,vat_eur\n",
  [LEFT_OUT_FILE]: "issuer,payer,account,contract,metering_point,from,to,reason\n",
  [WARNINGS_FILE]: "issuer,payer,contract,metering_point,from,to,unbilled_kwh,warning\n",
} as const;

export type ReportName = keyof typeof REPORT_HEADERS;
export type ReportRows = Partial<Record<ReportName, string>>;

/** `account` tells an issuer's own customer from another's with the same id. */
export type Addressee = BillKey & { readonly account: string };

export function rowsOfContract(key: Addressee, billed: BilledContract, lines: readonly RatedLine[]): ReportRows {
  const { issuer, payer, account } = key;
  const { contract, point, cycle, from, to, reason } = billed;
  const whose = [issuer, payer, contract];
  const byCharge = Map.groupBy(billed.lines, ({ tariff, charge }) => `${tariff}#${charge}`);
  const charges = sortedBy(byCharge, ([name]) => name).map(([name, ofCharge]) =>
    csvLine([...whose, ...name.split("#"), formatEur(centsOfAll(ofCharge))]),
  );
  const net = centsOfAll(billed.lines);
  const before = centsOfAll(billed.billedBefore);
  const amounts = [net, before, net - before].map(formatEur);
  const instalments = (billed.setOff ?? []).map((one) =>
    csvLine([...whose, cycle, one.due, one.number, one.vatRate, one.net, one.vat]),
  );
  return {
    "instalments.csv": instalments.join("") || undefined,
    "lines.csv": lines.map((line) => csvLine([...whose, point?.id ?? "", ...cellsOfLine(line)])).join(""),
    "charges.csv": charges.join(""),
    [CONTRACTS_FILE]: csvLine([issuer, payer, account, contract, point?.id ?? "", cycle, from, to, reason, ...amounts]),
  };
}

export function rowsOfLeftOut(
  { issuer, payer, account }: Addressee,
  { contract, meteringPoint = "" }: { contract: string; meteringPoint?: string },
  { from, to }: Days,
  reason: string,
): ReportRows {
  return { [LEFT_OUT_FILE]: csvLine([issuer, payer, account, contract, meteringPoint, from, to, reason]) };
}

export function rowsOfDoubts(
  { issuer, payer }: Addressee,
  { contract, meteringPoint = "" }: { contract: string; meteringPoint?: string },
  doubts: readonly ContractDoubt[],
): ReportRows {
  const rows = doubts.map(({ from, to, kwh = "", message }) =>
    csvLine([issuer, payer, contract, meteringPoint, from, to, kwh, message]),
  );
  return { [WARNINGS_FILE]: rows.join("") };
}

export function rowsOfBill({ issuer, payer, selfBilled, net, vat, gross, contracts }: Bill): ReportRows {
  const instalments = grossOf(contracts.flatMap(({ setOff = [] }) => setOff));
  const amounts = [net, vat, gross, formatEur(instalments), formatEur(parseEur(gross) - instalments)];
  return { "totals.csv": csvLine([issuer, payer, selfBilled ? "yes" : "no", ...amounts]) };
}

function cellsOfLine({ line, row, contractRow }: RatedLine): (string | number)[] {
  const { time, window, band } = line;
  const cells = [
    ...[line.tariff, line.charge, line.description, line.kind, line.from, line.to],
    ...[line.quantity, line.price, time?.share, time?.unit, time?.per, line.net, line.vatRate],
    ...[line.isEstimated ? "yes" : "no", line.basis, line.register],
    ...[window?.months, window?.weekdays, window?.hours, band?.from, band?.to, line.productId],
    ...[row.delivery.file, row.content.line, contractRow.delivery.file, contractRow.content.line],
  ];
  return cells.map((cell) => cell ?? "");
}
