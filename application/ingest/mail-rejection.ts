import { describeProblem } from "../../domain/intake/problems.ts";
import type { Receipt } from "../../domain/intake/receipt.ts";
import { partiesWithRole } from "../../domain/messages/outbox-file.ts";
import { DAY_MS } from "../../domain/time/local-date.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { OPERATOR } from "../../storage/platform/resources.ts";
import type { Table } from "../../storage/platform/table.ts";
import { listReceipts } from "../../storage/receipts.ts";
import { mailOnce } from "../mail/mail-once.ts";
import type { MarketFacts } from "./market-facts.ts";

const QUOTED_ERRORS = 5;
/** A broken export can send thousands of files, and their mails would get the market's address blocked. */
const MOST_MAILS_IN_A_ROW = 20;

export async function mailRejection(platform: Platform, receipt: Receipt, facts: MarketFacts): Promise<void> {
  const { id, sender, file, errors } = receipt;
  const parties = await facts.parties();
  const senders = sender === OPERATOR ? partiesWithRole(parties, "operator") : [sender];
  const readers = senders.filter((party) => parties.get(party)?.email);
  if (readers.length === 0 || (await endsLongStreak(platform.table, receipt))) return;
  const values = { file, receipt: id, errors: errors.slice(0, QUOTED_ERRORS).map(describeProblem) };
  for (const party of readers) await mailOnce(platform, { key: `rejection/${id}`, party, kind: "rejection", values });
}

/** Whether the sender's files before this one were all rejected, and all within a day of it. */
async function endsLongStreak(table: Table, { sender, receivedAt, sequence }: Receipt): Promise<boolean> {
  const before = await listReceipts(table, { sender, limit: MOST_MAILS_IN_A_ROW, after: `${receivedAt}#${sequence}` });
  const since = Date.parse(receivedAt) - DAY_MS;
  const streak = before.filter((earlier) => earlier.status === "rejected" && Date.parse(earlier.receivedAt) > since);
  return streak.length === MOST_MAILS_IN_A_ROW;
}
