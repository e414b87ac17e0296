import { randomUUID } from "node:crypto";
import type { AccountEntry } from "../domain/finance/account.ts";
import type { Order, PaymentFile } from "../domain/finance/payment-file.ts";
import type { ItemisedEntry, Payout, Posting, RecordedPayment, ReminderLetter } from "../domain/finance/records.ts";
import { Refusal } from "../domain/refusal.ts";
import { type LoggedDecision, recordDecision } from "./decisions.ts";
import { PARTITION } from "./partitions.ts";
import type { Key, Table } from "./platform/table.ts";

/*
 * An issuer's books change in numbered transactions. One conditional write to the issuer's head takes the next number
 * and holds all that the transaction changes. Whoever finds changes there first copies them out, so a crash blocks
 * nobody. Each change is a new item under its key and number, and nothing is overwritten. A reader therefore sees
 * whole transactions only, and can read the books as they were after any of them.
 */

interface Records {
  /** By the payment's id. */
  payment: RecordedPayment;
  /** The ids of the payments that are on no account. */
  unassigned: true;
  /** By the id of the entry's sum. */
  itemised: ItemisedEntry;
  /** A payment's id, by each of its marks and that id. The payment may have been withdrawn since. */
  mark: string;
  /** A party whose payment may clash with a payment file, by file and party. */
  clash: string;
  /** By party, type and id. */
  account: AccountEntry;
  /** By the statement's tag. */
  posting: Posting;
  payout: Payout;
  file: PaymentFile;
  order: Order;
  /** In the order in which they were recorded. */
  letter: ReminderLetter;
  /** Its key. */
  lastSentLetter: string;
}

type Kind = keyof Records;

interface Change {
  readonly kind: Kind;
  readonly key: string;
  /** Null removes the record. */
  readonly value: unknown;
}

interface Head {
  readonly number: number;
  /** Lets a writer whose answer was lost recognise its own transaction. */
  readonly id?: string;
  readonly uncopied?: { readonly changes: readonly Change[]; readonly decisions: readonly LoggedDecision[] };
}

/** Half of what an item holds, which leaves room for the largest single step. */
const FULL_BYTES = 200_000;
const ITEMS_READ_AHEAD = 250;
const MOST_ATTEMPTS = 200;

/** One issuer's books after one transaction. Within a transaction, `get` and `all` also show its own changes. */
export class Books {
  readonly table: Table;
  readonly issuer: string;
  readonly number: number;
  readonly #changes = new Map<string, Change>();
  readonly #decisions: LoggedDecision[] = [];
  readonly #read = new Map<string, Promise<[string, unknown][]>>();
  #bytes = 0;

  static async open(table: Table, issuer: string): Promise<Books> {
    return new Books(table, issuer, copiedNumberOf((await table.get<Head>(headKey(issuer)))?.data));
  }

  /** Stores all that `decide` sets, or nothing. It is called again if another transaction came first. */
  static async transact<Result>(
    table: Table,
    issuer: string,
    decide: (books: Books) => Promise<Result>,
  ): Promise<Result> {
    for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
      const last = (await table.get<Head>(headKey(issuer)))?.data ?? { number: 0 };
      await copyOut(table, issuer, last);
      const books = new Books(table, issuer, last.number);
      const result = await decide(books);
      if (books.#changes.size + books.#decisions.length === 0) return result;
      const uncopied = { changes: [...books.#changes.values()], decisions: books.#decisions };
      const next: Head = { number: last.number + 1, id: randomUUID(), uncopied };
      const head = await table.update<Head>(headKey(issuer), (now = last) => (now.number === last.number ? next : now));
      if (head.id !== next.id) continue;
      await copyOut(table, issuer, head);
      return result;
    }
    throw new Refusal(`The books of ${issuer} keep changing. Try again when the other work on them is done.`);
  }

  constructor(table: Table, issuer: string, number: number) {
    this.table = table;
    this.issuer = issuer;
    this.number = number;
  }

  /** A transaction that is full leaves the rest of its work to the next. */
  get isFull(): boolean {
    return this.#bytes > FULL_BYTES;
  }

  async get<Chosen extends Kind>(kind: Chosen, key: string): Promise<Records[Chosen] | undefined> {
    return (await this.all(kind, `${key}#`))[0];
  }

  /** For a few records. They are read once. */
  async all<Chosen extends Kind>(kind: Chosen, prefix: string): Promise<Records[Chosen][]> {
    const reading = this.#read.get(`${kind}#${prefix}`) ?? Array.fromAsync(this.scan(kind, { prefix }));
    this.#read.set(`${kind}#${prefix}`, reading);
    const records = new Map<string, unknown>(await reading);
    for (const change of this.#changes.values())
      if (change.kind === kind && `${change.key}#`.startsWith(prefix)) records.set(change.key, change.value);
    return [...records.values()].filter((value) => value !== null) as Records[Chosen][];
  }

  /** The stored records, in the order of their keys. `through` includes every key that begins with it. */
  async *scan<Chosen extends Kind>(
    kind: Chosen,
    { after: lastKey, ...range }: { prefix?: string; from?: string; through?: string; after?: string } = {},
  ): AsyncGenerator<[key: string, value: Records[Chosen]]> {
    if (this.number === 0) return;
    // "~" sorts behind every transaction's number.
    const start = lastKey === undefined ? "" : `${lastKey}#~`;
    const from = start > (range.from ?? "") ? start : range.from;
    if (from && range.through && from.slice(0, range.through.length) > range.through) return;
    let held: [string, Records[Chosen] | null] | undefined;
    let after: string | undefined;
    do {
      const bounds = { ...range, from, after, limit: ITEMS_READ_AHEAD };
      const items = await this.table.all<Records[Chosen] | null>(PARTITION.books(kind, this.issuer), bounds);
      for (const { sk, data } of items) {
        const [key = "", number] = sk.split("#");
        if (Number(number) > this.number) continue;
        if (held?.[1] && held[0] !== key) yield [held[0], held[1]];
        held = [key, data];
      }
      after = items.length === ITEMS_READ_AHEAD ? items.at(-1)?.sk : undefined;
    } while (after !== undefined);
    if (held?.[1]) yield [held[0], held[1]];
  }

  set<Chosen extends Kind>(kind: Chosen, key: string, value: Records[Chosen] | null): void {
    const change = { kind, key, value };
    this.#bytes += Buffer.byteLength(JSON.stringify(change));
    this.#changes.set(`${kind}#${key}`, change);
  }

  /** Puts a decision in the log, if the transaction is stored. Its issuer may see it. */
  log(decision: Omit<LoggedDecision, "id" | "party">): void {
    const id = `books#${this.issuer}#${String(this.number + 1).padStart(10, "0")}#${this.#decisions.length}`;
    this.#bytes += Buffer.byteLength(JSON.stringify(decision));
    this.#decisions.push({ ...decision, id, party: this.issuer });
  }
}

function headKey(issuer: string): Key {
  return { pk: PARTITION.bookHeads, sk: issuer };
}

function copiedNumberOf({ number, uncopied }: Head = { number: 0 }): number {
  return uncopied ? number - 1 : number;
}

async function copyOut(table: Table, issuer: string, head: Head): Promise<void> {
  const { number, id, uncopied } = head;
  if (!uncopied) return;
  const suffix = String(number).padStart(10, "0");
  await table.putMany(
    uncopied.changes.map(({ kind, key, value }) => ({
      pk: PARTITION.books(kind, issuer),
      sk: `${key}#${suffix}`,
      data: value,
    })),
  );
  for (const decision of uncopied.decisions) await recordDecision(table, decision);
  await table.update<Head>(headKey(issuer), (now = head) => (now.id === id && now.uncopied ? { number, id } : now));
}
