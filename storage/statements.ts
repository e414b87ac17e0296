import { type Delivered, inReceiptOrder } from "../domain/market/delivered.ts";
import type { Mandate, Payment } from "../domain/market/payments.ts";
import { counted, type DeliveryFilter, type Tagged, taggedItem } from "./delivered-items.ts";
import { PARTITION } from "./partitions.ts";
import type { Item, StoredItem, Table } from "./platform/table.ts";

/* What deliveries say of payments, mandates and bank accounts. */

/** One delivery's payments for one issuer. */
export interface Statement {
  readonly issuer: string;
  readonly tag: string;
}

interface IbanHolder {
  /** Absent for a customer of every issuer. */
  readonly issuer?: string;
  readonly party: string;
}

type Position = Omit<Tagged<unknown>, "content">;

export function paymentItem({ issuer, tag }: Statement, position: number, payment: Payment): Item<Payment> {
  const sk = `${tag}#${String(position).padStart(7, "0")}#${String(payment.part ?? 0).padStart(7, "0")}`;
  return { pk: PARTITION.payments(issuer), sk, data: payment };
}

export function statementItems(data: Statement): Item<Statement>[] {
  const { issuer, tag } = data;
  return [`issuer#${issuer}#${tag}`, `tag#${tag}#${issuer}`].map((sk) => ({ pk: PARTITION.statements, sk, data }));
}

/** Those of one issuer, of one delivery, or all. Some may never have been committed. */
export async function listStatements(table: Table, { issuer, tag }: Partial<Statement>): Promise<Statement[]> {
  const ofIssuers = issuer === undefined ? "issuer#" : `issuer#${issuer}#`;
  const items = await table.all<Statement>(PARTITION.statements, { prefix: tag ? `tag#${tag}#` : ofIssuers });
  return items.map(({ data }) => data);
}

/** In the order of their file. */
export function readPayments(
  table: Table,
  { issuer, tag }: Statement,
  page: { after?: string; limit: number },
): Promise<StoredItem<Payment>[]> {
  return table.all<Payment>(PARTITION.payments(issuer), { prefix: `${tag}#`, ...page });
}

export function mandateItems(mandate: Mandate, position: Position): Item<unknown>[] {
  const { issuer, id, payer, iban } = mandate;
  return [
    taggedItem(PARTITION.mandates(issuer), `mandate/${id}`, { ...position, content: mandate }),
    taggedItem(PARTITION.mandates(issuer), `payer/${payer}`, { ...position, content: id }),
    ibanItem("mandate", iban, { issuer, party: payer }, position),
  ];
}

/** The latest row of each of a payer's mandates. One that a later row has given to another payer is not among them. */
export async function readMandates(
  table: Table,
  filter: DeliveryFilter,
  issuer: string,
  payer: string,
): Promise<Mandate[]> {
  const pk = PARTITION.mandates(issuer);
  const listed = await readCounted<string>(table, filter, pk, `payer/${payer}`);
  const mandates: Mandate[] = [];
  for (const id of new Set(inReceiptOrder(listed).map(({ content }) => content))) {
    const latest = inReceiptOrder(await readCounted<Mandate>(table, filter, pk, `mandate/${id}`)).at(-1);
    if (latest?.content.payer === payer) mandates.push(latest.content);
  }
  return mandates;
}

/** Customers can be millions, so a payment finds them by their IBAN. */
export function ibanItem(
  source: "customer" | "mandate",
  iban: string,
  holder: IbanHolder,
  position: Position,
): Item<unknown> {
  return taggedItem(PARTITION.iban(iban), `${holder.issuer ?? ""}#${holder.party}#${source}`, {
    ...position,
    content: holder,
  });
}

/** The customers and mandates' payers who have or had this IBAN. */
export async function readIbanHolders(
  table: Table,
  filter: DeliveryFilter,
  issuer: string,
  iban: string,
): Promise<string[]> {
  const rows = await readCounted<IbanHolder>(table, filter, PARTITION.iban(iban));
  return rows.flatMap(({ content }) => ((content.issuer ?? issuer) === issuer ? content.party : []));
}

async function readCounted<Content>(
  table: Table,
  filter: DeliveryFilter,
  pk: string,
  subject?: string,
): Promise<Delivered<Content>[]> {
  const items = await table.all<Tagged<Content>>(pk, { prefix: subject && `${subject}#` });
  await filter.prepare(items);
  return counted(items, filter);
}
