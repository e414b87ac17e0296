import { randomBytes, randomUUID } from "node:crypto";
import pMap from "p-map";
import type { Account, Allocation } from "../../domain/finance/account.ts";
import { clashesOf } from "../../domain/finance/clashes.ts";
import { nameOf } from "../../domain/finance/open-items.ts";
import {
  accountOrderOf,
  fileIdOf,
  orderIdOf,
  type PaymentFile,
  type PlannedOrder,
} from "../../domain/finance/payment-file.ts";
import {
  type ChangedIban,
  describeChangedIban,
  holderOf,
  ibanFault,
  type PayoutPlan,
  type PayoutTerms,
  payableDocuments,
  planPayout,
} from "../../domain/finance/payout.ts";
import type { Payout } from "../../domain/finance/records.ts";
import { describeReturn } from "../../domain/finance/returns.ts";
import { losesLetters } from "../../domain/formats/pain/sepa-text.ts";
import { compactIban } from "../../domain/market/iban.ts";
import type { Party } from "../../domain/market/master-data.ts";
import { paymentIdPrefixOf } from "../../domain/market/payments.ts";
import { counted } from "../../domain/naming.ts";
import { absolute } from "../../domain/numbers/decimal.ts";
import { formatEur, parseEur } from "../../domain/numbers/money.ts";
import { Refusal } from "../../domain/refusal.ts";
import { addDays } from "../../domain/time/local-date.ts";
import { Books } from "../../storage/books.ts";
import { readMandates } from "../../storage/statements.ts";
import { Accounts, CONCURRENT_READS } from "./accounts.ts";
import type { Finance } from "./issuers.ts";
import { listAccounts } from "./list-accounts.ts";
import type { Listing } from "./listing.ts";
import { keyOfFile, readOrders } from "./payment-files.ts";
import { postAll } from "./post-statements.ts";

/** A file is closed once it has so many, which keeps it small enough to write in one piece. */
const ORDERS_PER_FILE = 10_000;

export interface Held {
  readonly party: string;
  readonly reason: string;
}

export interface PayoutStep {
  readonly files: readonly PaymentFile[];
  readonly held: readonly Held[];
  /** About orders that are written, by this payout or an earlier one. */
  readonly warnings: readonly Held[];
  readonly setOffs: number;
  readonly isDone: boolean;
}

export interface PlannedRow {
  readonly party: string;
  readonly name: string;
  readonly kind: PlannedOrder["kind"] | "set-off" | "held" | "warning";
  readonly date?: string;
  readonly eur?: string;
  readonly iban?: string;
  readonly documents: readonly string[];
  readonly note?: string;
  /** On the row that it holds back. */
  readonly changedIban?: ChangedIban;
}

const NOTHING: PayoutStep = { files: [], held: [], warnings: [], setOffs: 0, isDone: false };

/** What a payout would do. It changes nothing. */
export function previewPayout(
  finance: Finance,
  issuer: Party,
  request: Partial<PayoutTerms>,
  after?: string,
): Listing<PlannedRow> {
  const terms = termsOf(finance, issuer, request);
  const itemsOf = (allocations: readonly Allocation[]): string[] => allocations.map(({ item }) => item);
  return listAccounts(finance, { issuer: issuer.id, after }, async (account): Promise<PlannedRow[]> => {
    const whose = { party: account.party, name: nameOf(account) };
    const { orders, setOffs, held, changedIban } = await planOf(finance, issuer, account, terms);
    const changeIn = (note: string): ChangedIban | undefined =>
      changedIban && note === describeChangedIban(changedIban) ? changedIban : undefined;
    return [
      ...orders.map((order) => {
        const { kind, date, eur, holder, allocations, simulated } = order;
        const note = [...(simulated > 0 ? ["simulated"] : []), ...warningsOf(order)].join(", ") || undefined;
        return { ...whose, kind, date, eur, iban: holder.iban, documents: itemsOf(allocations), note };
      }),
      ...setOffs.map((allocations) => ({ ...whose, kind: "set-off" as const, documents: itemsOf(allocations) })),
      ...held.map((note) => ({ ...whose, kind: "held" as const, documents: [], note, changedIban: changeIn(note) })),
      ...clashesOf(account, finance.today).map(({ number, note }) => ({
        ...whose,
        kind: "warning" as const,
        documents: [number],
        note,
      })),
    ];
  });
}

/** Takes the place of the issuer's payout before. If that was cut short, the files that it had not written are dropped. */
export async function beginPayout(
  finance: Finance,
  issuer: Party,
  { by, ...request }: Partial<PayoutTerms> & { readonly by: string },
  signal?: AbortSignal,
): Promise<string> {
  const { platform } = finance;
  const payout: Payout = { id: randomUUID(), terms: termsOf(finance, issuer, request), by, unfinishedFiles: [] };
  await postAll(platform, issuer.id, signal);
  await Books.transact(platform.table, issuer.id, async (books) => {
    for (const file of await unfinishedFilesOf(books, await books.get("payout", "latest")))
      if (file.state === "unfinished") books.set("file", file.id, { ...file, state: "dropped" });
    books.set("payout", "latest", payout);
    const { confirmedIbans = [] } = payout.terms;
    const at = platform.clock().toISOString();
    for (const subject of confirmedIbans) books.log({ at, by, action: "confirm-iban", subject });
  });
  return payout.id;
}

/** Either writes one file, or enters the orders of the next parties. */
export function stepPayout(finance: Finance, issuer: Party, id: string): Promise<PayoutStep> {
  return Books.transact(finance.platform.table, issuer.id, async (books) => {
    const payout = await books.get("payout", "latest");
    const files = await unfinishedFilesOf(books, payout);
    if (payout?.id !== id || files.some(({ state }) => state !== "unfinished"))
      throw new Refusal(
        `Another command has taken over ${issuer.id}'s payout. "gridsettle payment-files" lists what is written.`,
      );
    const ready = files.find(({ count }) => payout.hasAllOrders || count >= ORDERS_PER_FILE);
    if (ready) return { ...NOTHING, files: [await writeFile(finance, issuer, books, payout, ready)] };
    return payout.hasAllOrders ? { ...NOTHING, isDone: true } : enterOrders(finance, issuer, books, payout);
  });
}

function warningsOf({ mandate, returnedWith, holder }: PlannedOrder): string[] {
  const warnings = [
    mandate?.hasNewAccount && "the mandate has a new IBAN",
    returnedWith && `it was returned before with ${describeReturn(returnedWith)}`,
    losesLetters(holder.name) && "the file leaves out the letters of its name that are not Latin",
  ];
  return warnings.flatMap((warning) => warning || []);
}

function termsOf({ today }: Finance, issuer: Party, request: Partial<PayoutTerms>): PayoutTerms {
  const fault = ibanFault(issuer);
  if (fault) throw new Refusal(`No payment file can be made: ${fault}.`);
  const { date = addDays(today, 1), dueBy, only, net, confirmedIbans } = request;
  if (date < today) throw new Refusal(`${date} has passed. Give ${today} or a later day.`);
  return { date, dueBy, only, net, confirmedIbans: confirmedIbans?.map(compactIban) };
}

async function planOf(
  { platform, payers, accepted }: Finance,
  issuer: Party,
  account: Account,
  terms: PayoutTerms,
): Promise<PayoutPlan> {
  const nothing = { orders: [], setOffs: [], held: [] };
  const documents = payableDocuments(account, terms);
  if (documents.length === 0) return nothing;
  const party = await payers.get(issuer.id, account.party);
  if (!party) return { ...nothing, held: ["it is no longer registered"] };
  const isOwed = documents.some(({ number }) => account.openOf(number) < 0n);
  const ibanChange = isOwed ? (await payers.ibanChanges(party.account)).at(-1) : undefined;
  const mandates = await readMandates(platform.table, accepted, issuer.id, party.id);
  return planPayout(account, { party, mandates, ibanChange }, issuer, terms);
}

async function enterOrders(finance: Finance, issuer: Party, books: Books, payout: Payout): Promise<PayoutStep> {
  const accounts = new Accounts(books);
  const page = await accounts.page(payout.after);
  const plan = async (account: Account) => ({
    party: account.party,
    clashes: clashesOf(account, finance.today),
    ...(await planOf(finance, issuer, account, payout.terms)),
  });
  const files = new Map((await unfinishedFilesOf(books, payout)).map((file) => [file.kind, file]));
  const createdAt = finance.platform.clock().toISOString();
  const held: Held[] = [];
  const warnings: Held[] = [];
  let setOffs = 0;
  let { after } = payout;
  for (const planned of await pMap(page, plan, { concurrency: CONCURRENT_READS })) {
    const { party } = planned;
    for (const one of planned.orders) {
      if (books.isFull) break;
      const file = withOrder(files.get(one.kind) ?? newFile(finance, one.kind, payout.by), one);
      const order = { ...one, id: orderIdOf(file.id, file.count), file: file.id, createdAt };
      files.set(file.kind, file);
      books.set("order", order.id, order);
      warnings.push(...warningsOf(one).map((reason) => ({ party, reason })));
      accounts.enter(party, accountOrderOf(order));
    }
    // The next step comes back to this party, and finds only what is left.
    if (books.isFull) break;
    for (const allocations of planned.setOffs) setOff(finance, accounts, party, allocations);
    setOffs += planned.setOffs.length;
    held.push(...planned.held.map((reason) => ({ party, reason })));
    warnings.push(...planned.clashes.map(({ note }) => ({ party, reason: note })));
    after = party;
  }
  for (const file of files.values()) books.set("file", file.id, file);
  const unfinishedFiles = [...files.values()].map(({ id }) => id);
  books.set("payout", "latest", { ...payout, after, hasAllOrders: page.length === 0, unfinishedFiles });
  return { ...NOTHING, held, warnings, setOffs };
}

function newFile({ platform, today }: Finance, kind: PaymentFile["kind"], by: string): PaymentFile {
  const id = fileIdOf(kind, today, randomBytes(8).toString("hex"));
  const createdAt = platform.clock().toISOString();
  return { id, kind, state: "unfinished", createdAt, by, count: 0, totalEur: "0.00", simulated: 0 };
}

function withOrder(file: PaymentFile, { eur, simulated }: PlannedOrder): PaymentFile {
  const totalEur = formatEur(parseEur(file.totalEur) + absolute(parseEur(eur)));
  return { ...file, count: file.count + 1, totalEur, simulated: file.simulated + simulated };
}

/** It is kept as a payment of 0.00, so that it is listed and can be unassigned. */
function setOff({ today }: Finance, accounts: Accounts, party: string, allocations: readonly Allocation[]): void {
  const id = `${paymentIdPrefixOf(today)}-${randomBytes(7).toString("hex")}`;
  const payment = { id, bookedOn: today, eur: "0.00", text: "set-off" };
  const share = { party, eur: "0.00", allocations, documents: allocations.map(({ item }) => item) };
  accounts.record(id, undefined, { payment, receipts: [], shares: [share], rule: "set-off" });
}

async function writeFile(
  { platform }: Finance,
  issuer: Party,
  books: Books,
  payout: Payout,
  file: PaymentFile,
): Promise<PaymentFile> {
  const { writePain } = await import("../../domain/formats/pain/write-pain.ts");
  const xml = writePain(file, { ...holderOf(issuer), creditorId: issuer.creditorId }, await readOrders(books, file.id));
  await platform.reports.put(keyOfFile({ issuer: issuer.id, file: file.id }), xml);
  const written = { ...file, state: "written" } as const;
  books.set("file", file.id, written);
  books.set("payout", "latest", { ...payout, unfinishedFiles: payout.unfinishedFiles.filter((id) => id !== file.id) });
  const detail = `${counted(file.count, "order")} of ${file.totalEur} EUR`;
  books.log({ at: platform.clock().toISOString(), by: payout.by, action: "payout", subject: file.id, detail });
  return written;
}

function unfinishedFilesOf(books: Books, payout: Payout | undefined): Promise<PaymentFile[]> {
  return Promise.all((payout?.unfinishedFiles ?? []).map((id) => books.get("file", id) as Promise<PaymentFile>));
}
