import type { Bill, BilledContract, BillLine } from "../billing/bill.ts";
import type { InfoRow } from "../billing/invoice-details.ts";
import { writeCsv } from "../csv-output.ts";
import type { Locale } from "../locales/locale.ts";
import { formatEur, parseEur } from "../numbers/money.ts";
import { earlierOf, laterOf } from "../time/local-date.ts";
import { sumOf } from "./figures.ts";

/*
 * A document's XML and PDF are built in memory, and the checker takes some 7,000 points. So the document of a larger
 * bill shows sums per charge, and its annex lists every line.
 */

const MOST_CONTRACTS_SHOWN = 2_000;
const MOST_LINES_SHOWN = 15_000;

const ANNEX_COLUMNS = [
  ...["contract", "metering_point", "direction", "tariff", "charge", "description", "kind", "from", "to"],
  ...["quantity", "price", "share", "share_unit", "per", "net_eur", "vat_percent", "estimated", "billed_by"],
];

export function needsAnnex({ contracts }: Bill): boolean {
  const lines = contracts.reduce((count, contract) => count + contract.lines.length, 0);
  return contracts.length > MOST_CONTRACTS_SHOWN || lines > MOST_LINES_SHOWN;
}

/** The same totals, with one line for each cycle, tariff, charge and rate. */
export function summed(bill: Bill): Bill {
  return { ...bill, contracts: [...Map.groupBy(bill.contracts, ({ cycle }) => cycle).values()].map(asOneContract) };
}

/** What earlier runs have billed is a row of its own, so the rows add up to the bill's net amount. */
export function annexOf({ contracts }: Bill): string {
  const rows = contracts.flatMap(({ contract, point, from, to, lines, billedBefore }) => {
    const whose = [contract, point?.id ?? "", point?.direction ?? ""];
    const ofLines = lines.map(({ time, ...line }) => [
      ...[...whose, line.tariff, line.charge, line.description, line.kind, line.from, line.to],
      ...[line.quantity, line.price, time?.share ?? "", time?.unit ?? "", time?.per ?? ""],
      ...[line.net, line.vatRate, line.isEstimated ? "yes" : "no", ""],
    ]);
    const deductions = billedBefore.map(({ net, vatRate, run }) => [
      ...[...whose, "", "", "", "billed_before", from, to],
      ...["", "", "", "", ""],
      ...[formatEur(-parseEur(net)), vatRate, "", run],
    ]);
    return [...ofLines, ...deductions];
  });
  return writeCsv(ANNEX_COLUMNS, rows);
}

/** Customer information that points to the annex. */
export function annexNotice({ issuer, contracts }: Bill, locale: Locale): InfoRow[] {
  const { annex, inAnnex } = locale.words.invoice;
  const validFrom = contracts.map(({ from }) => from).reduce(earlierOf);
  const text = inAnnex(locale.number(String(contracts.length)));
  return [{ issuer, validFrom, line: 0, info: "ANNEX", type: annex, title: annex, text }];
}

function asOneContract(contracts: readonly BilledContract[]): BilledContract {
  const first = contracts[0] as BilledContract;
  const days = {
    from: contracts.map(({ from }) => from).reduce(earlierOf),
    to: contracts.map(({ to }) => to).reduce(laterOf),
  };
  const byCharge = sumsOf(
    contracts.flatMap(({ lines }) => lines),
    (line) => [line.tariff, line.charge, line.vatRate],
  );
  const lines = byCharge.map(({ tariff, charge, description, productId, vatRate, net }): BillLine => {
    return { ...days, tariff, charge, description, productId, vatRate, kind: "once", quantity: "1", price: net, net };
  });
  return {
    ...{ ...days, cycle: first.cycle, reason: first.reason, lines, meters: [], use: [], history: [] },
    contract: contracts.length > 1 ? `${first.contract} … ${contracts.at(-1)?.contract}` : first.contract,
    billedBefore: sumsOf(
      contracts.flatMap(({ billedBefore }) => billedBefore),
      ({ run, vatRate }) => [run, vatRate],
    ),
  };
}

/** The first of each group, with the group's net amount. */
function sumsOf<Row extends { readonly net: string }>(rows: readonly Row[], keyOf: (row: Row) => string[]): Row[] {
  const groups = Map.groupBy(rows, (row) => keyOf(row).join("#"));
  return [...groups.values()].map((group) => ({
    ...(group[0] as Row),
    net: formatEur(sumOf(group, ({ net }) => parseEur(net))),
  }));
}
