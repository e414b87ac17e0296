import pMap from "p-map";
import { parseAccount } from "../../domain/billing/payers.ts";
import type { Delivered } from "../../domain/market/delivered.ts";
import { OPEN_END, type Period } from "../../domain/market/timeline.ts";
import {
  type Cells,
  cellsOfAddress,
  cellsOfCharge,
  cellsOfContract,
  cellsOfInstalments,
  cellsOfMember,
  cellsOfPoint,
} from "../../domain/master-data/columns.ts";
import type { RecordKind, Reference } from "../../domain/master-data/entries.ts";
import type { PaidContract } from "../../domain/master-data/visibility.ts";
import { overlapOf } from "../../domain/messages/holdings.ts";
import { sortedBy, sortedUnique } from "../../domain/ordering.ts";
import { NotFound } from "../../domain/refusal.ts";
import type { LocalDate } from "../../domain/time/local-date.ts";
import type { InvoiceWithState } from "../invoices/invoice-states.ts";
import { invoicesOfAccount, invoicesOfContracts } from "./latest-invoices.ts";
import { type Reading, readingsOf } from "./point-values.ts";
import type { FoundPayer, Records, SeenPoint } from "./records.ts";
import { filesOf, type SourceFile, tagFor } from "./sources.ts";
import { currentOf, type Summary, summaryOf } from "./summaries.ts";

const CONCURRENT_READS = 16;

/** A row of a file, with the days on which it stands. */
export interface Row {
  readonly from: LocalDate;
  /** The day after the last. Absent if it has no end. */
  readonly to?: LocalDate;
  readonly fields: Cells;
  /** One of the view's `files`. */
  readonly delivery?: string;
  /** Of a contract, or of a member's contract with its community. */
  readonly payer?: Reference & { readonly name: string };
  /** A membership for which only the community vouches. */
  readonly isUnconfirmed?: boolean;
}

export interface Details {
  /** A point's holders, a tariff's charges, or a contract's tariffs. */
  readonly rows?: readonly Row[];
  readonly memberships?: readonly Row[];
  /** The `after` for a community's next members. */
  readonly next?: string;
  readonly contracts?: readonly Row[];
  readonly instalments?: readonly Row[];
  readonly readings?: readonly Reading[];
  readonly address?: Cells;
  /** The latest. */
  readonly invoices?: readonly InvoiceWithState[];
  /** Why a contract cannot be billed. */
  readonly fault?: string;
  /** Those that bear on it, whether or not their rows still stand. */
  readonly files: readonly SourceFile[];
}

export interface ViewOrder {
  readonly kind: RecordKind;
  readonly id: string;
  /** Of a community's members. */
  readonly limit: number;
  readonly after?: string;
}

const DETAILS: Readonly<Record<RecordKind, (records: Records, order: ViewOrder) => Promise<Details | undefined>>> = {
  party: async (records, { id }) => payerDetails(records, await records.party(id)),
  customer: async (records, { id }) => payerDetails(records, await records.customer(id)),
  community: communityDetails,
  point: pointDetails,
  async tariff(records, { id }) {
    const tariff = await records.tariff(id);
    return (
      tariff && {
        rows: rowsOf(records, tariff, cellsOfCharge),
        files: await filesOf(records, await records.deliveriesOf("tariff", id)),
      }
    );
  },
  async contract(records, { id }) {
    const contract = await records.contract(id);
    if (!contract) return undefined;
    return {
      rows: await contractRows(records, contract),
      instalments: rowsOf(records, contract.instalments, cellsOfInstalments),
      invoices: await invoicesOfContracts(records, [contract]),
      fault: contract.fault,
      files: await filesOf(records, await records.deliveriesOf("contract", id)),
    };
  },
};

export async function viewRecord(records: Records, order: ViewOrder): Promise<Summary & Details> {
  const [summary, details] = await Promise.all([summaryOf(records, order), DETAILS[order.kind](records, order)]);
  if (summary && details) return { ...summary, ...details };
  const needsIssuer = ["tariff", "contract"].includes(order.kind) && parseAccount(order.id).issuer === undefined;
  throw new NotFound(`There is no ${order.kind} "${order.id}".${needsIssuer ? " Name it as ISSUER~ID." : ""}`);
}

async function payerDetails(records: Records, found: FoundPayer | undefined): Promise<Details | undefined> {
  if (!found) return undefined;
  const deliveries = found.rows.map(({ delivery }) => delivery);
  return { invoices: await invoicesOfAccount(records, found.payer.account), files: await filesOf(records, deliveries) };
}

async function communityDetails(records: Records, { id, limit, after = "" }: ViewOrder): Promise<Details | undefined> {
  const community = await records.community(id);
  if (!community) return undefined;
  const following = sortedUnique(community.rows.map(({ content }) => content.meteringPoint)).filter(
    (one) => one > after,
  );
  const rowsOfMember = async (meteringPoint: string): Promise<Row[]> => {
    const point = await records.point(meteringPoint);
    return point ? (await membershipRows(records, point)).filter(({ fields }) => fields.community === id) : [];
  };
  const members = await pMap(following.slice(0, limit), rowsOfMember, { concurrency: CONCURRENT_READS });
  const deliveries = community.rows.map(({ delivery }) => delivery);
  const next = following.length > limit ? following[limit - 1] : undefined;
  return { memberships: members.flat(), next, files: await filesOf(records, deliveries) };
}

async function pointDetails(records: Records, { id }: ViewOrder): Promise<Details | undefined> {
  const point = await records.point(id);
  if (!point) return undefined;
  const { data, periods, contracts } = point;
  const { address, rows: addressRows = [] } = (await records.addressOf(point)) ?? {};
  const delivered: Delivered<unknown>[] = [
    ...[...data.rows, ...data.memberships, ...data.readings, ...addressRows],
    ...contracts.flatMap(({ rows }) => rows.map(({ row }) => row)),
  ];
  return {
    rows: rowsOf(
      records,
      sortedBy(periods, ({ from }) => from),
      cellsOfPoint,
    ),
    memberships: await membershipRows(records, point),
    contracts: (await Promise.all(contracts.map((contract) => contractRows(records, contract)))).flat(),
    readings: await readingsOf(records, point),
    address: address && cellsOfAddress(address),
    invoices: await invoicesOfContracts(records, contracts),
    files: await filesOf(
      records,
      delivered.map(({ delivery }) => delivery),
    ),
  };
}

async function membershipRows(records: Records, point: SeenPoint): Promise<Row[]> {
  const { memberships, unconfirmed, contracts } = point;
  const isSame = (left: (typeof memberships)[number], right: typeof left): boolean =>
    left.row === right.row && overlapOf(left, right) !== undefined;
  const waiting = unconfirmed.filter((period) => !memberships.some((one) => isSame(one, period)));
  return pMap([...memberships, ...waiting], async (period) => {
    const { community, direction } = period.row.content;
    const billed = contracts
      .filter((contract) => contract.issuer === community && contract.direction === direction)
      .flatMap((contract) =>
        contract.rows.filter((days) => overlapOf(days, period)).map((days) => ({ ...days, contract })),
      );
    const contract = currentOf(billed, records.today)?.contract;
    return {
      ...rowOf(records, period, cellsOfMember),
      payer: contract && (await payerOf(records, contract)),
      isUnconfirmed: unconfirmed.some((one) => isSame(one, period)) || undefined,
    };
  });
}

async function contractRows(records: Records, contract: PaidContract): Promise<Row[]> {
  const payer = await payerOf(records, contract);
  return rowsOf(records, contract.rows, cellsOfContract).map((row) => ({ ...row, payer }));
}

async function payerOf(records: Records, contract: PaidContract): Promise<Row["payer"]> {
  const payer = await records.payerOf(contract);
  return payer && { kind: payer.kind, id: payer.account, name: payer.name };
}

function rowsOf<Content>(
  records: Records,
  periods: readonly Period<Content>[],
  cellsOf: (row: Content) => Cells,
): Row[] {
  return periods.map((period) => rowOf(records, period, cellsOf));
}

function rowOf<Content>(records: Records, { from, to, row }: Period<Content>, cellsOf: (row: Content) => Cells): Row {
  const delivery = tagFor(records, row.delivery);
  return { from, to: to === OPEN_END ? undefined : to, fields: cellsOf(row.content), delivery };
}
