import pMap from "p-map";
import { matchPayment } from "../../domain/finance/matching.ts";
import type { RecordedPayment } from "../../domain/finance/records.ts";
import { withdrawalIn } from "../../domain/intake/withdrawal.ts";
import { compareDeliveries } from "../../domain/market/delivered.ts";
import { Refusal } from "../../domain/refusal.ts";
import { Books } from "../../storage/books.ts";
import { type Commit, findCommit, findCommits } from "../../storage/deliveries.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { listStatements, readPayments, type Statement } from "../../storage/statements.ts";
import { Accounts, CONCURRENT_READS } from "./accounts.ts";
import { countTransaction, keepAside } from "./batch-entries.ts";
import { noteClashes } from "./clashes.ts";
import { evidenceFinder, keepMarks } from "./evidence.ts";
import { type Finance, openFinance } from "./issuers.ts";

const PAYMENTS_PER_STEP = 100;
/** A function has other work too. What it leaves is entered by the next, at the latest by the daily schedule. */
const FUNCTIONS_SHARE_MS = 300_000;

export interface PostingReport {
  /** Payments that no other statement had shown. */
  entered: number;
  matched: number;
  /** Payments that only withdrawn statements show. */
  removed: number;
  /** False if time ran out. Any later call goes on from there. */
  isDone: boolean;
}

interface Step extends Omit<PostingReport, "isDone"> {
  /** Absent after the last step. */
  readonly after?: string;
}

/**
 * Brings the books up to date with the statements of one delivery, of one issuer or of all, and then tries the
 * unassigned payments again. It can be repeated, cut short and run twice at once.
 */
export async function postStatements(
  platform: Platform,
  choice: Partial<Statement>,
  signal?: AbortSignal,
): Promise<PostingReport> {
  const report = { entered: 0, matched: 0, removed: 0, isDone: true };
  const statements = await listStatements(platform.table, choice);
  if (statements.length === 0) return report;
  const finance = await openFinance(platform);
  const repeat = async (issuer: string, step: (books: Books, after?: string) => Promise<Step>): Promise<boolean> => {
    let after: string | undefined;
    do {
      if (signal?.aborted) return false;
      const done: Step = await Books.transact(platform.table, issuer, (books) => step(books, after));
      for (const count of ["entered", "matched", "removed"] as const) report[count] += done[count];
      after = done.after;
    } while (after !== undefined);
    return true;
  };
  const byIssuer = Map.groupBy(statements, ({ issuer }) => issuer);
  for (const [issuer, own] of byIssuer) {
    for (const statement of await unposted(await Books.open(platform.table, issuer), own))
      report.isDone &&= await repeat(issuer, (books) => postPage(finance, books, statement));
  }
  // This has no end that must be reached, so it takes only the time that is left.
  for (const issuer of byIssuer.keys()) await repeat(issuer, (books, after) => matchAgain(finance, books, after));
  return report;
}

/** For a function that has fifteen minutes. */
export async function postStatementsInPassing(platform: Platform, choice: Partial<Statement> = {}): Promise<void> {
  const { isDone } = await postStatements(platform, choice, AbortSignal.timeout(FUNCTIONS_SHARE_MS));
  if (!isDone) platform.log.warn('payments are left to enter; "gridsettle match" enters them now', choice);
}

/** In the order of arrival. */
async function unposted(books: Books, statements: readonly Statement[]): Promise<Statement[]> {
  const tags = new Set(statements.map(({ tag }) => tag));
  const postings = new Map(await Array.fromAsync(books.scan("posting")));
  const commits = (await findCommits(books.table, [...tags])).filter((commit) => {
    const { counts = false, after } = postings.get(commit.tag) ?? {};
    return tags.has(commit.tag) && (after !== undefined || counts !== isCounting(commit));
  });
  return commits.sort(compareDeliveries).map(({ tag }) => ({ issuer: books.issuer, tag }));
}

function isCounting({ decisions = [] }: Commit): boolean {
  return withdrawalIn(decisions) === undefined;
}

async function postPage(finance: Finance, books: Books, statement: Statement): Promise<Step> {
  const step = { entered: 0, matched: 0, removed: 0 };
  const commit = (await findCommit(books.table, statement.tag)) as Commit;
  const counts = isCounting(commit);
  const posting = await books.get("posting", statement.tag);
  if (posting?.counts === counts && posting.after === undefined) return step;
  let after = posting?.counts === counts ? posting.after : undefined;
  const page = await readPayments(books.table, statement, { after, limit: PAYMENTS_PER_STEP });
  const accounts = new Accounts(books);
  const evidenceOf = evidenceFinder(finance, accounts);
  // All is read side by side first. The payments are then decided in turn, since one may settle what the next names.
  const read = async ({ data }: (typeof page)[number]): Promise<void> => {
    if (await books.get("payment", data.id)) return;
    await Promise.all([books.get("itemised", data.id), counts && evidenceOf(data)]);
  };
  await pMap(page, read, { concurrency: CONCURRENT_READS });

  for (const { sk, data: payment } of page) {
    if (books.isFull) break;
    after = sk;
    const known = await books.get("payment", payment.id);
    if (!known && (await keepAside(accounts, payment, { receipt: commit.arrival, counts }))) continue;
    if (counts === (known?.receipts.includes(commit.arrival) ?? false)) continue;
    const receipts = counts
      ? [...(known?.receipts ?? []), commit.arrival]
      : known?.receipts.filter((id) => id !== commit.arrival);
    if (known && receipts?.length) {
      books.set("payment", payment.id, { ...known, receipts });
    } else if (known) {
      accounts.record(payment.id, known, undefined);
      await countTransaction(accounts, known.payment, -1);
      step.removed++;
    } else {
      await countTransaction(accounts, payment, 1);
      const match = matchPayment(payment, await evidenceOf(payment));
      const recorded = { payment, receipts: [commit.arrival], shares: [], ...match };
      accounts.record(payment.id, undefined, recorded);
      keepMarks(books, payment);
      await noteClashes(accounts, recorded.shares);
      step.entered++;
      if ("shares" in match) step.matched++;
    }
  }
  if (page.length < PAYMENTS_PER_STEP && !books.isFull) after = undefined;
  books.set("posting", statement.tag, { counts, after });
  return { ...step, after };
}

/** A payment may have come before its invoice, or a reversal before its original. */
async function matchAgain(finance: Finance, books: Books, start?: string): Promise<Step> {
  const ids: string[] = [];
  for await (const [id] of books.scan("unassigned", { after: start })) if (ids.push(id) === PAYMENTS_PER_STEP) break;
  const accounts = new Accounts(books);
  const evidenceOf = evidenceFinder(finance, accounts);
  const read = async (id: string): Promise<RecordedPayment> => {
    const recorded = (await books.get("payment", id)) as RecordedPayment;
    if (recorded.rule !== "hand") await evidenceOf(recorded.payment);
    return recorded;
  };
  const step = { entered: 0, matched: 0, removed: 0 };
  let after = start;
  for (const recorded of await pMap(ids, read, { concurrency: CONCURRENT_READS })) {
    if (books.isFull) break;
    const { payment, receipts, rule, reason } = recorded;
    after = payment.id;
    if (rule === "hand") continue;
    const match = matchPayment(payment, await evidenceOf(payment));
    if ("shares" in match) step.matched++;
    else if (match.reason === reason) continue;
    accounts.record(payment.id, recorded, { payment, receipts, shares: [], ...match });
    if ("shares" in match) await noteClashes(accounts, match.shares);
  }
  return ids.length < PAYMENTS_PER_STEP && !books.isFull ? step : { ...step, after };
}

/** For whatever must not act on a document that a delivered statement shows as paid. */
export async function postAll(platform: Platform, issuer: string, signal?: AbortSignal): Promise<void> {
  const { isDone } = await postStatements(platform, { issuer }, signal);
  if (!isDone) throw new Refusal(`The statements of ${issuer} are still being entered. Ask again to go on.`);
}
