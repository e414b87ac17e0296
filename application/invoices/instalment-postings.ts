import { type Contract, contractKeyOf } from "../../domain/billing/contracts.ts";
import { cycleHolding } from "../../domain/billing/cycle.ts";
import type { StandingPosting } from "../../domain/billing/differences.ts";
import { monthThatBills } from "../../domain/billing/instalments.ts";
import type { InstalmentSubject, IssuedInvoice } from "../../domain/invoicing/issued-invoice.ts";
import { monthOf } from "../../domain/time/local-date.ts";
import { markTerms } from "../../storage/billed-contracts.ts";
import { ContractStore } from "../../storage/contracts.ts";
import { Accepted } from "../../storage/deliveries.ts";
import { type LateInstalment, noteLate, recordPostings } from "../../storage/instalments.ts";
import type { Table } from "../../storage/platform/table.ts";
import { listRuns } from "../../storage/runs.ts";
import { processNamed } from "../processes/lookup.ts";

/** An instalment's invoice, or the cancellation of one. */
export type InstalmentDocument = IssuedInvoice & { readonly instalment: InstalmentSubject };

export function isInstalment<Invoice extends IssuedInvoice>(invoice: Invoice): invoice is Invoice & InstalmentDocument {
  return invoice.instalment !== undefined;
}

/** Lets billing runs see the instalments among these documents. It can be repeated. */
export async function postInstalments(table: Table, shards: number, issued: readonly IssuedInvoice[]): Promise<void> {
  const documents = issued.filter(isInstalment);
  if (documents.length === 0) return;
  const postings = documents.map((one) => ({ posting: postingOf(one), order: `${one.issuedOn}#${one.number}` }));
  await recordPostings(table, shards, postings);
  const terms = documents.map(({ issuer, party, isSelfBilled = false, number, instalment }) => {
    const { contract, meteringPoint, direction, cycle } = instalment;
    return { issuer, contract, payer: party, meteringPoint, direction, cycle, selfBilled: isSelfBilled, run: number };
  });
  if (!documents.some(({ cancels }) => cancels)) await markTerms(table, shards, terms);
  // A run that is not there yet will find the postings. One that is may have missed them.
  await noteLate(table, await alreadyBilled(table, shards, documents));
}

/** Those of the documents whose cycle has a billing run, each with the month of that run. */
export async function alreadyBilled(
  table: Table,
  shards: number,
  documents: readonly InstalmentDocument[],
): Promise<LateInstalment[]> {
  const billed = await readBilledMonths(table);
  const keys = documents.map(({ issuer, instalment: { contract } }) => ({ issuer, contract }));
  const found = billed.size > 0 ? await new ContractStore(table, shards, new Accepted(table)).getMany(keys) : [];
  const contracts = new Map<string, Contract>(found.map((one) => [contractKeyOf(one), one]));
  return documents.flatMap(({ issuer, number, instalment: { contract, from } }) => {
    const month = monthThatBills(contracts.get(contractKeyOf({ issuer, contract })), from);
    return billed.has(month) ? [{ issuer, number, month }] : [];
  });
}

export async function readBilledMonths(table: Table): Promise<Set<string>> {
  const runs = (await listRuns(table)).filter((run) => !run.dropped && processNamed(run.process).billing?.byIssuers);
  return new Set(runs.map(({ period }) => period));
}

function postingOf(document: InstalmentDocument): StandingPosting {
  const { issuer, party, isSelfBilled = false, number, cancels, netEur, vatEur } = document;
  const { contract, meteringPoint, direction, cycle, from, to, vatRate } = document.instalment;
  return {
    ...{ issuer, payer: party, selfBilled: isSelfBilled, contract, from, to },
    point: meteringPoint && direction ? { id: meteringPoint, direction } : undefined,
    cycle: cycleHolding(cycle, monthOf(from)),
    nets: [],
    instalments: [{ number: cancels ?? number, due: from, vatRate, net: netEur, vat: vatEur }],
    run: "",
    month: monthOf(from),
  };
}
