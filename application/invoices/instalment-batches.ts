import type { Draft } from "../../domain/invoicing/draft.ts";
import { type DueKey, noteIssuer, uninvoiced, type WaitingInstalment } from "../../storage/instalments.ts";
import { type Batch, lastBatchIn } from "../../storage/invoice-batches.ts";
import type { Dating } from "../../storage/invoice-numbers.ts";
import { finishBatch, fixBatch } from "./batch.ts";
import { draftInstalments, type InstalmentToDraft, paymentDueOf } from "./instalment-drafts.ts";
import type { Issuers } from "./issuers.ts";

/*
 * An issuer's batches in one shard are numbered. A worker finishes the last, then looks what is still without an
 * invoice, and fixes the next. Of two workers only one gets that name, and the other begins again.
 */

const ROUND_DIGITS = 9;

export type DueInstalment = DueKey & InstalmentToDraft;

function scopeOf(shard: number): string {
  return `instalments#${shard}`;
}

function datingOf(issuers: Issuers): Dating {
  return { today: issuers.today, dueOn: (_, issuedOn) => paymentDueOf(issuers, issuedOn) };
}

/** Returns the issuer's last batch, which is unissued only while its key cannot sign. */
export async function finishLastBatch(issuers: Issuers, shard: number, issuer: string): Promise<Batch | undefined> {
  const last = await lastBatchIn(issuers.platform.table, scopeOf(shard), `${issuer}#`);
  return last && !issuers.keyFaultOf(last.sequence) ? finishBatch(issuers, last, datingOf(issuers)) : last;
}

/** Issues those that have no invoice yet. All are of one issuer and month. */
export async function issueOnce(
  issuers: Issuers,
  shard: number,
  due: DueInstalment[],
): Promise<{ issued: number; waiting: WaitingInstalment[] }> {
  const { platform, shards } = issuers;
  const { issuer } = due[0] as DueInstalment;
  const found = await issuers.find(issuer);
  for (;;) {
    const last = await finishLastBatch(issuers, shard, issuer);
    const open = await uninvoiced(platform.table, shards, due);
    const fault = last && !last.issued ? issuers.keyFaultOf(last.sequence) : undefined;
    const numbering = fault ? { obstacle: fault } : found;
    const outcomes =
      "obstacle" in numbering ? open.map(() => numbering) : await draftInstalments(issuers, numbering.party, open);
    const drafts = outcomes.filter((one): one is Draft => "document" in one);
    const waiting = outcomes.flatMap((one, index) => {
      const { contract, due } = open[index] as DueInstalment;
      return "obstacle" in one ? [{ issuer, contract, due, reason: one.obstacle }] : [];
    });
    if ("obstacle" in numbering || drafts.length === 0) return { issued: 0, waiting };

    const round = last ? Number(last.id.slice(-ROUND_DIGITS)) + 1 : 0;
    const id = `${issuer}#${String(round).padStart(ROUND_DIGITS, "0")}`;
    const { sequence, prefix } = numbering;
    await noteIssuer(platform.table, shard, issuer);
    const batch = await fixBatch(platform, { scope: scopeOf(shard), id, sequence, prefix }, drafts);
    await finishBatch(issuers, batch, datingOf(issuers));
    if (drafts.every(({ bill }) => batch.bills.includes(bill))) return { issued: drafts.length, waiting };
  }
}
