import type { Days } from "../billing/bill.ts";
import {
  type Contract,
  type ContractRow,
  type ContractTerms,
  contractKeyOf,
  contractOf,
  differingTerms,
  sourceOf,
  TERM_COLUMNS,
} from "../billing/contracts.ts";
import type { InfoRow, LabelRow } from "../billing/invoice-details.ts";
import { type BillingRecord, rowsOfType } from "../billing/records.ts";
import { type TariffFault, tariffFaults } from "../billing/tariff-checks.ts";
import { needsPoint, type Tariff, type TariffRow, tariffOf } from "../billing/tariffs.ts";
import type { Delivered } from "../market/delivered.ts";
import { OPEN_END } from "../market/timeline.ts";
import { formatDecimal, parseDecimal } from "../numbers/decimal.ts";
import type { Placed } from "./billing-records.ts";
import type { Problem, Problems } from "./problems.ts";
import { implausiblePrices, oddHours, tariffOddities, unpricedEnergy } from "./tariff-warnings.ts";

/* What is wrong between the rows of a file for billing, or between them and those delivered earlier. */

const MOST_PARAGRAPHS = 10;
const MOST_ROWS_OF_A_SUBJECT = 2_000;

/** A row of the file at hand, as if it had been accepted. */
export type Incoming<Content> = Delivered<Content> & Placed<Content>;
export type Rows<Content> = readonly [Incoming<Content>, ...Incoming<Content>[]];

/** `receivedAt` orders them among earlier rows. Without it they come last. */
export function asIncoming(
  records: readonly Placed<BillingRecord>[],
  arrival = { sender: "", byOperator: true, receivedAt: OPEN_END as string, sequence: "" },
): Incoming<BillingRecord>[] {
  const byFile = Map.groupBy(records, ({ place }) => place.file ?? "");
  return [...byFile].flatMap(([file, ofFile]) => {
    const delivery = { ...arrival, file, tag: "" };
    return ofFile.map((record) => ({ ...record, delivery }));
  });
}

export function tariffKeyOf({ issuer, tariff }: Pick<TariffRow, "issuer" | "tariff">): string {
  return `${issuer}#${tariff}`;
}

export function groupedRows<Content>(
  rows: readonly Incoming<Content>[],
  keyOf: (content: Content) => string,
): Map<string, Rows<Content>> {
  const groups = new Map<string, [Incoming<Content>, ...Incoming<Content>[]]>();
  for (const row of rows) {
    const key = keyOf(row.content);
    const group = groups.get(key);
    if (group) group.push(row);
    else groups.set(key, [row]);
  }
  return groups;
}

/** The checks that need no market. */
export function checkAlone(records: readonly Placed<BillingRecord>[], problems: Problems): void {
  const incoming = asIncoming(records);
  const tariffs = new Map<string, Tariff>();
  for (const [key, rows] of groupedRows(rowsOfType("tariff", incoming), tariffKeyOf)) {
    tariffs.set(key, checkTariff(rows, [], problems));
  }
  for (const rows of groupedRows(rowsOfType("contract", incoming), contractKeyOf).values()) {
    const contract = checkContract(rows, [], problems);
    const ofContract = rows.map(({ content }) => [content.tariff, tariffs.get(tariffKeyOf(content)) ?? []] as const);
    if (contract) checkNeedOfPoint(rows, contract, new Map(ofContract), problems);
  }
  checkNotices(incoming, problems);
}

/** Returns the tariff as it would stand. A fault that was there before does not keep a file from mending another. */
export function checkTariff(
  own: Rows<TariffRow>,
  earlier: readonly Delivered<TariffRow>[],
  problems: Problems,
): Tariff {
  if (hasTooMany(own, "tariff", problems)) return [];
  const tariff = tariffOf([...earlier, ...own]);
  const before = tariffOf(earlier);
  const seen = new Set(tariffFaults(before).map(({ message }) => message));
  for (const fault of tariffFaults(tariff)) {
    const ownRow = fault.rows.map((row) => own.find((one) => one === row)).find(Boolean);
    const key = `${ownRow?.position ?? ""}${fault.message}`;
    if (!seen.has(key)) problems.error(problemOf(fault, ownRow, own));
    seen.add(key);
  }
  const warnings = [...implausiblePrices(own, earlier), ...tariffOddities(own, tariff), ...oddHours(own)];
  for (const warning of [...warnings, ...unpricedEnergy(own, tariff, before)]) problems.warn(warning);
  return tariff;
}

function problemOf(fault: TariffFault, ownRow: Incoming<TariffRow> | undefined, own: Rows<TariffRow>): Problem {
  const { rows, field, expected, from } = fault;
  if (ownRow === rows[0]) return { ...ownRow.place, field, message: `from ${from}, ${fault.message}`, expected };
  const charges = [rows[0].content.charge, ...(rows[0].content.of ?? [])];
  const cause = ownRow ?? own.find(({ content }) => charges.includes(content.charge)) ?? own[0];
  return { ...cause.place, message: `from ${from}, on ${sourceOf(rows[0])}, ${fault.message}`, expected };
}

/** Returns the contract as it would stand. */
export function checkContract(
  own: Rows<ContractRow>,
  earlier: readonly Delivered<ContractRow>[],
  problems: Problems,
): Contract | undefined {
  if (hasTooMany(own, "contract", problems)) return undefined;
  const [first] = own;
  const contract = contractOf([...earlier, ...own]) as Contract;
  const disagrees = ({ content }: Delivered<ContractRow>): boolean => differingTerms(content, first.content).length > 0;
  const inFile = own.find(disagrees);
  if (inFile) {
    problems.error(disagreement(inFile, first, "the same in all rows of a contract, or another contract id"));
    return undefined;
  }
  const standing = contract.rows.map(({ row }) => row);
  const stays = standing.find(disagrees);
  if (!stays || !own.some((row) => standing.includes(row))) return contract;
  const remedy = `to correct it, that row too (tariff ${stays.content.tariff} from ${stays.content.validFrom}); for a change, a new contract`;
  problems.error(disagreement(first, stays, remedy));
  return undefined;
}

function disagreement(row: Incoming<ContractRow>, other: Delivered<ContractRow>, expected: string): Problem {
  const term = differingTerms(row.content, other.content)[0] as keyof ContractTerms;
  return {
    ...row.place,
    field: TERM_COLUMNS[term],
    value: termText(row.content, term),
    message: `contract ${row.content.contract} has ${termText(other.content, term)} here on ${sourceOf(other)}`,
    expected,
  };
}

export function termText(terms: ContractTerms, term: keyof ContractTerms): string {
  const value = terms[term] ?? "none";
  if (typeof value === "string") return value;
  return value ? "yes" : "no";
}

/** A charge of the tariff that needs a point on one of the days. */
export function meteredChargeOf(days: Days, tariff: Tariff): Delivered<TariffRow> | undefined {
  return tariff.find(({ from, to, row }) => from < days.to && days.from < to && needsPoint(row.content))?.row;
}

/** `tariffs` are the contract's, by id. */
export function checkNeedOfPoint(
  own: Rows<ContractRow>,
  contract: Contract,
  tariffs: ReadonlyMap<string, Tariff>,
  problems: Problems,
): void {
  if (contract.meteringPoint) return;
  for (const period of contract.rows) {
    const charge = meteredChargeOf(period, tariffs.get(period.row.content.tariff) ?? [])?.content;
    if (!charge) continue;
    problems.error({
      ...(own.find((row) => row === period.row) ?? own[0]).place,
      field: "metering_point",
      message: `the contract has no point, but tariff ${charge.tariff} has the ${charge.kind} charge ${charge.charge}`,
      expected: "a point, or a tariff with only time, once and percent charges",
    });
  }
}

export function checkNotices(incoming: readonly Incoming<BillingRecord>[], problems: Problems): void {
  const versionOf = (row: LabelRow | InfoRow): string =>
    JSON.stringify([row.issuer, row.tariff, row.validFrom, "label" in row ? row.label : row.info]);
  const labels = [...groupedRows(rowsOfType("label", incoming), versionOf).values()];
  const infos = [...groupedRows(rowsOfType("info", incoming), versionOf).values()];
  for (const [first, ...others] of [...labels, ...infos]) {
    const other = others.find(({ content }) => content.validTo !== first.content.validTo);
    const message = `the row belongs with line ${first.content.line}, but ends on another day`;
    if (other) problems.error({ ...other.place, field: "valid_to", message, expected: "one end for all its rows" });
  }
  for (const rows of labels) checkShares(rows, problems);
  for (const rows of infos) {
    const extra = rows[MOST_PARAGRAPHS];
    const message = `an invoice takes ${MOST_PARAGRAPHS} paragraphs of one piece of information`;
    if (extra) problems.error({ ...extra.place, field: "info", message, expected: "another info for the rest" });
  }
}

function checkShares(rows: Rows<LabelRow>, problems: Problems): void {
  const [{ content, place }] = rows;
  const shares = rows.filter((row) => row.content.unit === "%").map((row) => parseDecimal(row.content.value, 2) ?? 0);
  const total = shares.reduce((sum, share) => sum + share, 0);
  // Each share may have been rounded to two decimals.
  if (shares.length === 0 || Math.abs(total - 10_000) <= shares.length || content.validTo === content.validFrom) return;
  const message = `the shares of label ${content.label} add up to ${formatDecimal(total, 2, 0)} %`;
  problems.warn({ ...place, field: "value", message, expected: "100 %" });
}

function hasTooMany(rows: Rows<unknown>, field: string, problems: Problems): boolean {
  const extra = rows[MOST_ROWS_OF_A_SUBJECT];
  const message = `one ${field} has more than ${MOST_ROWS_OF_A_SUBJECT} rows`;
  if (extra) problems.error({ ...extra.place, field, message, expected: `several ${field}s` });
  return extra !== undefined;
}
