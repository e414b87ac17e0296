import type { Bill } from "../../domain/billing/bill.ts";
import type { Contract } from "../../domain/billing/contracts.ts";
import { instalmentAfter, netOfInstalment } from "../../domain/billing/instalments.ts";
import { RATE_OF_TREATMENT } from "../../domain/billing/rate-contract.ts";
import type { InstalmentAmount, Instalments } from "../../domain/invoicing/draft-instalment.ts";
import { statedInstalments } from "../../domain/invoicing/stated-instalments.ts";
import type { Party } from "../../domain/market/master-data.ts";
import { parseEur } from "../../domain/numbers/money.ts";
import { sortedUnique } from "../../domain/ordering.ts";
import { streamInvoices } from "../../storage/invoice-ledger.ts";
import { statesOf } from "../finance/document-states.ts";
import { paymentDueOf } from "./instalment-drafts.ts";
import type { Issuers } from "./issuers.ts";

/** An invoice of more contracts with a plan announces none of their instalments. */
const MOST_ANNOUNCED = 4;

/** What the bill's invoice says of instalments. The bill has fixed the amounts; today's books say which are paid. */
export async function instalmentsOf(
  issuers: Issuers,
  bill: Bill,
  payer: Party,
  contracts: ReadonlyMap<string, Contract>,
): Promise<Instalments> {
  const setOff = bill.contracts.flatMap(({ setOff = [] }) => setOff);
  const next = sortedUnique(bill.contracts.map(({ contract }) => contract)).flatMap((id): InstalmentAmount[] => {
    const contract = contracts.get(id);
    const coming = contract?.payer === bill.payer && instalmentAfter(contract, issuers.today);
    if (!coming) return [];
    const { vatRate } = coming.row.content;
    const net = netOfInstalment(contract, coming);
    const dueOn = paymentDueOf(issuers, coming.due);
    return [{ net, vatRate: RATE_OF_TREATMENT[payer.vatTreatment ?? "standard"] ?? vatRate, dueOn }];
  });
  const stated = statedInstalments(
    setOff,
    await paidCentsOf(issuers, bill, new Set(setOff.map(({ number }) => number))),
  );
  return { ...stated, next: next.length > MOST_ANNOUNCED ? [] : next };
}

/** Leaves out those that are cancelled. */
async function paidCentsOf(
  { platform: { table }, today }: Issuers,
  { issuer, payer: party }: Bill,
  numbers: ReadonlySet<string>,
): Promise<Map<string, bigint>> {
  if (numbers.size === 0) return new Map();
  const documents = await Array.fromAsync(streamInvoices(table, { issuer, party }));
  const standing = documents.filter(({ number, cancelledBy }) => numbers.has(number) && !cancelledBy);
  const states = await statesOf(table, standing, today);
  return new Map([...states].map(([number, { paidEur }]) => [number, parseEur(paidEur)]));
}
