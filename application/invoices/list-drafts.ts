import type { Bill } from "../../domain/billing/bill.ts";
import type { Payer } from "../../domain/billing/payers.ts";
import { LEFT_OUT_FILE, WARNINGS_FILE } from "../../domain/billing/reports.ts";
import { missingBillFields } from "../../domain/invoicing/draft-bill.ts";
import type { Party } from "../../domain/market/master-data.ts";
import { isFoundBy } from "../../domain/master-data/search-text.ts";
import { Refusal } from "../../domain/refusal.ts";
import type { Run } from "../../domain/runs/run.ts";
import { batchesOf, readBills } from "../../storage/bills.ts";
import { partyFile } from "../../storage/versions.ts";
import { Published } from "../explanation/published.ts";
import type { Finance } from "../finance/issuers.ts";
import type { Listing } from "../finance/listing.ts";
import { versionFor } from "./published-bills.ts";

const MOST_WARNINGS = 5;

export interface DraftChoice {
  readonly run: Run;
  readonly issuer: Party;
  readonly version?: number;
  /** Words to find in the payer's id or name, or in a contract's or point's id. */
  readonly text?: string;
  readonly after?: string;
}

export interface DraftRow {
  readonly payer: string;
  readonly name?: string;
  readonly isSelfBilled: boolean;
  readonly contracts: number;
  readonly isEstimated: boolean;
  readonly netEur: string;
  readonly vatEur: string;
  readonly grossEur: string;
  /** The party data for which its document would wait today. */
  readonly missing: readonly string[];
  /** The first few about its contracts. */
  readonly warnings: readonly string[];
}

export interface LeftOutRow {
  readonly payer: string;
  readonly contract: string;
  readonly meteringPoint?: string;
  readonly from: string;
  readonly to: string;
  readonly reason: string;
}

/** An issuer's bills of one version, in the order in which they are numbered. */
export async function* listDrafts({ platform, payers }: Finance, choice: DraftChoice): Listing<DraftRow> {
  const { run, issuer, text } = choice;
  const version = versionFor(run, issuer.id, choice.version);
  const start = positionAfter(choice.after, version.number);
  const warnings = await warningsByContract(await Published.open(platform, version.folder), issuer.id);
  let position = 0;
  for (const batch of await batchesOf(platform.reports, version)) {
    if (batch.issuer !== issuer.id) continue;
    if (position + batch.count <= start) {
      position += batch.count;
      continue;
    }
    const bills = await readBills(platform.reports, batch);
    const ids = bills.map(({ payer }) => payer);
    const known = await payers.getMany(issuer.id, [...new Set(ids)]);
    for (const bill of bills) {
      if (++position <= start) continue;
      const payer = known.get(bill.payer);
      const contracts = bill.contracts.flatMap(({ contract, point }) => [contract, point?.id]);
      const isFound = isFoundBy(text, [bill.payer, payer?.name, ...contracts]);
      yield { cursor: `${version.number}.${position}`, rows: isFound ? [rowOf(bill, issuer, payer, warnings)] : [] };
    }
  }
}

export async function* listLeftOut({ platform }: Finance, choice: DraftChoice): Listing<LeftOutRow> {
  const { run, issuer, text } = choice;
  const version = versionFor(run, issuer.id, choice.version);
  const start = positionAfter(choice.after, version.number);
  const published = await Published.open(platform, version.folder);
  if (!published.resultOf(issuer.id)) return;
  let position = 0;
  for await (const rows of published.rows(partyFile(issuer.id, LEFT_OUT_FILE))) {
    for (const { payer = "", contract = "", metering_point: point, from = "", to = "", reason = "" } of rows) {
      if (++position <= start) continue;
      const row = { payer, contract, meteringPoint: point || undefined, from, to, reason };
      yield { cursor: `${version.number}.${position}`, rows: isFoundBy(text, [payer, contract, point]) ? [row] : [] };
    }
  }
}

/** A cursor names its version, so that no list mixes the drafts of two. */
function positionAfter(after: string | undefined, version: number): number {
  if (after === undefined) return 0;
  const [, ofVersion, position] = /^(\d+)\.(\d+)$/.exec(after) ?? [];
  if (Number(ofVersion) === version) return Number(position);
  throw new Refusal(`"${after}" is no place among the drafts of version ${version}. Begin the list again.`);
}

async function warningsByContract(published: Published, issuer: string): Promise<Map<string, string[]>> {
  const found = new Map<string, string[]>();
  if (!published.resultOf(issuer)) return found;
  for await (const rows of published.rows(partyFile(issuer, WARNINGS_FILE))) {
    for (const { contract = "", warning } of rows)
      found.set(contract, [...(found.get(contract) ?? []), `Contract ${contract}: ${warning}.`]);
  }
  return found;
}

function rowOf(bill: Bill, issuer: Party, payer: Payer | undefined, warnings: ReadonlyMap<string, string[]>): DraftRow {
  const missing = payer
    ? missingBillFields({ bill, issuer, payer }).map(({ message }) => message)
    : [`${bill.payer} is neither among the parties nor among the customers of ${issuer.id}`];
  return {
    payer: bill.payer,
    name: payer?.name,
    isSelfBilled: bill.selfBilled,
    contracts: bill.contracts.length,
    isEstimated: bill.contracts.some(({ lines }) => lines.some(({ isEstimated }) => isEstimated)),
    netEur: bill.net,
    vatEur: bill.vat,
    grossEur: bill.gross,
    missing,
    warnings: bill.contracts.flatMap(({ contract }) => warnings.get(contract) ?? []).slice(0, MOST_WARNINGS),
  };
}
