import type { Order, PaymentFile } from "../../domain/finance/payment-file.ts";
import { fileOfId } from "../../domain/finance/payment-file.ts";
import { counted } from "../../domain/naming.ts";
import { NotFound, Refusal } from "../../domain/refusal.ts";
import { Books } from "../../storage/books.ts";
import { FOLDERS } from "../../storage/platform/resources.ts";
import { Accounts } from "./accounts.ts";
import { checkReason } from "./assign.ts";
import { warningAbout } from "./clashes.ts";
import type { Finance } from "./issuers.ts";
import type { Listing } from "./listing.ts";

interface FileChoice {
  readonly issuer: string;
  readonly file: string;
}

export interface ListedFile extends PaymentFile {
  readonly warning?: string;
}

/** In the reports bucket. It is in no outbox, since a file that was stored may yet be dropped. */
export function keyOfFile({ issuer, file }: FileChoice): string {
  return `${FOLDERS.payments}${issuer}/${file}.xml`;
}

/** By kind, then by day. */
export async function* listFiles(
  { platform, today }: Finance,
  { issuer, after }: { issuer: string; after?: string },
): Listing<ListedFile> {
  const books = await Books.open(platform.table, issuer);
  for await (const [id, file] of books.scan("file", { after })) {
    const warning = await warningAbout(new Accounts(books), file, today);
    yield { cursor: id, rows: file.state === "dropped" ? [] : [{ ...file, warning }] };
  }
}

export async function readOrders(books: Books, file: string): Promise<Order[]> {
  return Array.fromAsync(books.scan("order", { prefix: `${file}-` }), ([, order]) => order);
}

/** Only a file that may go to the bank is handed out. */
export async function getWrittenFile({ platform }: Finance, { issuer, file: id }: FileChoice): Promise<PaymentFile> {
  const file = await getFile(await Books.open(platform.table, issuer), id);
  if (file.state !== "written") throw new Refusal(`${id} is ${file.state}, and must not go to the bank.`);
  return file;
}

/** Frees the documents of a file that the bank has not carried out. */
export function withdrawFile(
  { platform }: Finance,
  request: FileChoice & { by: string; reason: string },
): Promise<PaymentFile> {
  const { issuer, file: id, by, reason } = request;
  if (reason.trim() === "") throw new Refusal("Give a reason to withdraw a payment file.");
  checkReason(reason);
  return Books.transact(platform.table, issuer, async (books) => {
    const file = await getFile(books, id);
    if (file.state === "withdrawn" || file.state === "dropped") return file;
    const withdrawn = { ...file, state: "withdrawn" } as const;
    books.set("file", id, withdrawn);
    const detail = `${counted(file.count, "order")} of ${file.totalEur} EUR`;
    books.log({ at: platform.clock().toISOString(), by, action: "withdraw", subject: id, reason, detail });
    return withdrawn;
  });
}

async function getFile(books: Books, id: string): Promise<PaymentFile> {
  const file = fileOfId(id) === id ? await books.get("file", id) : undefined;
  if (!file) throw new NotFound(`${books.issuer} has no payment file "${id}". "gridsettle payment-files" lists them.`);
  return file;
}
