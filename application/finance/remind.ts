import pMap from "p-map";
import type { Account } from "../../domain/finance/account.ts";
import { nameOf } from "../../domain/finance/open-items.ts";
import type { ReminderLetter } from "../../domain/finance/records.ts";
import { dueReminders, type ReminderTerms } from "../../domain/finance/reminders.ts";
import { sumOf } from "../../domain/invoicing/figures.ts";
import type { Party } from "../../domain/market/master-data.ts";
import { formatEur, parseEur } from "../../domain/numbers/money.ts";
import type { LocalDate } from "../../domain/time/local-date.ts";
import { Books } from "../../storage/books.ts";
import { Accounts, CONCURRENT_READS } from "./accounts.ts";
import type { Finance } from "./issuers.ts";
import { listAccounts } from "./list-accounts.ts";
import type { Listing } from "./listing.ts";
import { postAll } from "./post-statements.ts";
import { sendReminder } from "./send-reminder.ts";

/** A letter is one stored item. A party's further documents get the next. */
const MOST_DOCUMENTS_PER_LETTER = 200;

export interface ReminderRow {
  readonly party: string;
  readonly name: string;
  /** Absent for a party whose documents are held back. */
  readonly level?: number;
  readonly totalEur?: string;
  readonly documents: readonly string[];
  readonly note?: string;
}

interface Due {
  readonly letter?: Omit<ReminderLetter, "id">;
  readonly rows: ReminderRow[];
}

/** What `remind` would send. It changes nothing. */
export function previewReminders(
  finance: Finance,
  issuer: Party,
  terms: ReminderTerms,
  after?: string,
): Listing<ReminderRow> {
  return listAccounts(finance, { issuer: issuer.id, after }, (account) => dueOf(account, finance.today, terms).rows);
}

/** Records a page of reminders and then sends them. Letters that a crash has left go out with the first page. */
export async function* remind(
  finance: Finance,
  issuer: Party,
  { by, after: start, signal, ...terms }: ReminderTerms & { by: string; after?: string; signal?: AbortSignal },
): Listing<ReminderRow> {
  const { platform } = finance;
  if (start === undefined) await postAll(platform, issuer.id, signal);
  let after = start;
  for (;;) {
    const page = await Books.transact(platform.table, issuer.id, (books) =>
      recordPage(finance, books, { ...terms, by, after }),
    );
    await sendLetters(finance, issuer);
    if (page.cursor === undefined) return;
    yield { cursor: page.cursor, rows: page.rows };
    after = page.cursor;
  }
}

async function recordPage(
  { platform, today }: Finance,
  books: Books,
  { by, after, ...terms }: ReminderTerms & { by: string; after?: string },
): Promise<{ cursor?: string; rows: ReminderRow[] }> {
  const accounts = new Accounts(books);
  const rows: ReminderRow[] = [];
  let cursor: string | undefined;
  let letters = 0;
  for (const account of await accounts.page(after)) {
    if (books.isFull) break;
    const due = dueOf(account, today, terms);
    cursor = account.party;
    rows.push(...due.rows);
    if (!due.letter) continue;
    const key = `${String(books.number).padStart(10, "0")}-${String(++letters).padStart(3, "0")}`;
    books.set("letter", key, {
      ...due.letter,
      id: `${today}-${due.letter.documents[0]?.number}-${due.letter.documents[0]?.level}`,
    });
    for (const { number, level } of due.letter.documents.filter((one) => one.level > 0))
      accounts.enter(account.party, { type: "reminder", id: number, level, sentOn: today });
  }
  const at = platform.clock().toISOString();
  if (letters > 0) books.log({ at, by, action: "remind", subject: books.issuer, detail: `letters: ${letters}` });
  return { cursor, rows };
}

function dueOf(account: Account, date: LocalDate, terms: ReminderTerms): Due {
  const { party } = account;
  const name = nameOf(account);
  const due = dueReminders(account, date, terms);
  const held = due.held.map((note) => ({ party, name, documents: [], note }));
  const documents = due.documents.slice(0, MOST_DOCUMENTS_PER_LETTER);
  if (documents.length === 0) return { rows: held };
  const level = Math.max(...documents.map((document) => document.level));
  const totalEur = formatEur(sumOf(documents, ({ openEur }) => parseEur(openEur)));
  const note = documents.some(({ isSimulated }) => isSimulated) ? "simulated" : undefined;
  const row = { party, name, level, totalEur, documents: documents.map(({ number }) => number), note };
  return { letter: { party, name, date, level, totalEur, documents }, rows: [row, ...held] };
}

/** Sending a letter again changes nothing. */
async function sendLetters(finance: Finance, issuer: Party): Promise<void> {
  await Books.transact(finance.platform.table, issuer.id, async (books) => {
    const letters: [string, ReminderLetter][] = [];
    for await (const entry of books.scan("letter", { after: await books.get("lastSentLetter", "-") }))
      letters.push(entry);
    await pMap(letters, ([, letter]) => sendReminder(finance, issuer, letter), { concurrency: CONCURRENT_READS });
    const [lastKey] = letters.at(-1) ?? [];
    if (lastKey !== undefined) books.set("lastSentLetter", "-", lastKey);
  });
}
