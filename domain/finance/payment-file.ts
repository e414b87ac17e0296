import type { Party } from "../market/master-data.ts";
import type { Mandate } from "../market/payments.ts";
import type { LocalDate } from "../time/local-date.ts";
import type { AccountOrder } from "./account.ts";

/** Banks take the two schemes of direct debits only in separate files. */
export const FILE_KINDS = ["debit", "b2b debit", "transfer"] as const;
export type FileKind = (typeof FILE_KINDS)[number];

export interface AccountHolder extends Pick<Party, "id" | "name" | "street" | "zip" | "city" | "country" | "bic"> {
  readonly iban: string;
}

export interface PaymentFile {
  /** Also its message id. */
  readonly id: string;
  readonly kind: FileKind;
  /** A file is `unfinished` while it is being filled, and `dropped` if that was cut short. */
  readonly state: "unfinished" | "dropped" | "written" | "withdrawn";
  readonly createdAt: string;
  readonly by: string;
  readonly count: number;
  /** Without a sign. */
  readonly totalEur: string;
  /** How many of its documents were issued with a clock that was set ahead. */
  readonly simulated: number;
}

export interface PlannedOrder extends Pick<AccountOrder, "eur" | "allocations"> {
  readonly kind: FileKind;
  readonly party: string;
  readonly holder: AccountHolder;
  readonly date: LocalDate;
  readonly mandate?: Pick<Mandate, "id" | "signedOn"> & { readonly hasNewAccount: boolean };
  /** The bank's code, if it has returned an earlier order for these documents. */
  readonly returnedWith?: string;
  readonly simulated: number;
}

export interface Order extends PlannedOrder, Pick<AccountOrder, "id" | "file" | "createdAt"> {}

const PREFIXES: Readonly<Record<FileKind, string>> = { debit: "DD", "b2b debit": "BB", transfer: "CT" };
const FILE_ID = /^(DD|BB|CT)-\d{8}-[\dA-F]{10}/;

export function fileIdOf(kind: FileKind, today: LocalDate, randomHex: string): string {
  return `${PREFIXES[kind]}-${today.replaceAll("-", "")}-${randomHex.slice(0, 10).toUpperCase()}`;
}

export function orderIdOf(file: string, position: number): string {
  return `${file}-${String(position).padStart(5, "0")}`;
}

/** A file has one block of orders for each day. */
export function blockIdOf({ file, date }: Pick<Order, "file" | "date">): string {
  return `${file}-D${date.replaceAll("-", "")}`;
}

/** The file that the id of a file, block or order belongs to. Undefined for anybody else's id. */
export function fileOfId(id: string): string | undefined {
  return FILE_ID.exec(id)?.[0];
}

export function accountOrderOf({ id, file, createdAt, date, eur, allocations, holder, mandate }: Order): AccountOrder {
  return { type: "order", id, file, createdAt, date, eur, allocations, iban: holder.iban, mandateId: mandate?.id };
}

export function holdsItsDocuments({ state }: PaymentFile): boolean {
  return state === "written" || state === "unfinished";
}
