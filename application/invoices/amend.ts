import { parseInvoice } from "../../domain/formats/invoice/read.ts";
import { type Draft, provisionally } from "../../domain/invoicing/draft.ts";
import { draftCancellation } from "../../domain/invoicing/draft-cancellation.ts";
import { subjectOf } from "../../domain/invoicing/issued-invoice.ts";
import { partsOfNumber } from "../../domain/invoicing/numbers.ts";
import type { Invoice } from "../../domain/invoicing/schema/document.ts";
import { invariant, Refusal } from "../../domain/refusal.ts";
import { type Amendment, PRODUCT } from "../../domain/runs/run.ts";
import { recordDecision } from "../../storage/decisions.ts";
import { removeRequest } from "../../storage/instalments.ts";
import { type Batch, findBatch } from "../../storage/invoice-batches.ts";
import { readInvoiceXml } from "../../storage/invoice-files.ts";
import type { LedgerEntry } from "../../storage/invoice-ledger.ts";
import type { Dating } from "../../storage/invoice-numbers.ts";
import { ownerOfPrefix } from "../../storage/invoice-numbers.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { bookAmendment } from "../finance/amended-documents.ts";
import { alreadyAmended, checkAmendment, getInvoice } from "./amendment-rules.ts";
import { checked, finishBatch, fixBatch, numbersOf, scopeOutsideRuns } from "./batch.ts";
import { isFinal } from "./bill-source.ts";
import { paymentDueOf, redraftInstalment } from "./instalment-drafts.ts";
import { isInstalment } from "./instalment-postings.ts";
import type { Issuers } from "./issuers.ts";
import { BATCH_KINDS, type RunIssuing } from "./run-issuing.ts";

/** An instalment belongs to no run, and so has no source. */
export type Amending = Pick<RunIssuing, "platform" | "issuers" | "dating"> & Partial<Pick<RunIssuing, "source">>;

/** Returns the new document. Throws a `Refusal` if it cannot be issued, or has been at another request. */
export async function carryOut(amending: Amending, amendment: Amendment): Promise<LedgerEntry> {
  const { platform, issuers, dating } = amending;
  const { table } = platform;
  const original = await getInvoice(table, amendment.number);
  const name = {
    scope: original.run ?? scopeOutsideRuns(original.issuer),
    id: `${BATCH_KINDS[amendment.type]}${original.number}`,
  };
  const fix = async (): Promise<Batch> => {
    await checkAmendment(platform, original, amendment);
    const sequence = (await ownerOfPrefix(table, partsOfNumber(original.number)?.prefix as string)) as string;
    const numbering = await issuers.numberingOf(sequence);
    if ("obstacle" in numbering) throw new Refusal(`No document can be issued yet: ${numbering.obstacle}.`);
    return fixBatch(platform, { ...name, ...numbering, amendment: amendment.id }, [
      await draftFor(amending, original, amendment),
    ]);
  };
  const batch = await finishBatch(issuers, (await findBatch(table, name)) ?? (await fix()), dating);
  const [number = ""] = numbersOf(batch);
  if (batch.amendment !== amendment.id) throw alreadyAmended(amendment, number);
  await record(platform, amendment, original, `by ${number}`);
  const issued = await getInvoice(table, number);
  await bookAmendment(platform, original, issued);
  return issued;
}

/** For a document outside any run. The recorded request stays until it has been carried out or refused. */
export async function carryOutRequest(issuers: Issuers, request: Amendment): Promise<LedgerEntry> {
  const { platform, today } = issuers;
  const dating: Dating = {
    today,
    dueOn: (_, issuedOn) => (request.type === "replacement" ? paymentDueOf(issuers, issuedOn) : undefined),
  };
  try {
    const issued = await carryOut({ platform, issuers, dating }, request);
    await removeRequest(platform.table, request);
    return issued;
  } catch (error) {
    if (isFinal(error)) await removeRequest(platform.table, request);
    throw error;
  }
}

/** A request that can never succeed is dropped. The log tells its author, who may not have waited for the answer. */
export async function recordRefusal(platform: Platform, amendment: Amendment, error: Error): Promise<void> {
  platform.log.info("not amended", { invoice: amendment.number, reason: error.message });
  if (!amendment.isUnattended) return;
  const original = await getInvoice(platform.table, amendment.number);
  await record(platform, amendment, { ...original, party: original.issuer }, `refused: ${error.message}`);
}

async function draftFor(
  { platform, issuers, source }: Amending,
  original: LedgerEntry,
  amendment: Amendment,
): Promise<Draft> {
  const { number } = original;
  if (amendment.type === "replacement") {
    const draft = isInstalment(original) ? await redraftInstalment(issuers, original) : await source?.redraft(original);
    invariant(draft, `${number} must be an instalment or belong to a run`);
    return { ...draft, subject: { ...draft.subject, replaces: number } };
  }
  const invoice = parseInvoice(await readInvoiceXml(platform, original)) as Invoice;
  const document = draftCancellation(invoice, {
    ...provisionally(issuers.today, platform.isSimulated),
    reason: amendment.reason,
  });
  return checked(issuers, { bill: original.party, subject: subjectOf(original), document });
}

/** A customer has no access, and may share its id with a party that has. So its entries are for its issuer. */
function record(
  { table, clock }: Platform,
  amendment: Amendment,
  original: LedgerEntry,
  detail: string,
): Promise<void> {
  const { id, number: subject, by = PRODUCT, at = clock().toISOString() } = amendment;
  const what =
    amendment.type === "cancellation" ? { action: "cancel", reason: amendment.reason } : { action: "reissue" };
  const { issuer, party, isCustomer } = original;
  return recordDecision(table, { id, at, by, ...what, subject, party: isCustomer ? issuer : party, issuer, detail });
}
