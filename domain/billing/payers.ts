import { type Delivered, type Delivery, inReceiptOrder } from "../market/delivered.ts";
import { identifierFault } from "../market/identifiers.ts";
import type { Party } from "../market/master-data.ts";
import { type PartyRow, partiesOf } from "../market/parties.ts";

/** No id has this character. */
const OWNER_MARK = "~";

export interface CustomerRow extends PartyRow {
  /** The issuer whose own customer it is. Absent for one that the operator has delivered for every issuer. */
  readonly issuer?: string;
  /** In its file. */
  readonly line: number;
}

/** Whom an issuer bills: a registered party or a customer. */
export interface Payer extends Party {
  /**
   * Unique in the market, where `id` is unique only for its issuer. It names the payer's outbox, invoices and mails:
   * `<issuer>~<id>` for an issuer's own customer, otherwise the id.
   */
  readonly account: string;
}

export function accountOf({ issuer, id }: Pick<CustomerRow, "issuer" | "id">): string {
  return issuer === undefined ? id : `${issuer}${OWNER_MARK}${id}`;
}

export function parseAccount(account: string): Pick<CustomerRow, "issuer" | "id"> {
  const mark = account.indexOf(OWNER_MARK);
  return mark < 0 ? { id: account } : { issuer: account.slice(0, mark), id: account.slice(mark + 1) };
}

/** What was expected instead, if the text cannot be an account. */
export function accountFault(text: string): string | undefined {
  const { issuer, id } = parseAccount(text);
  return identifierFault(id) ?? (issuer === undefined ? undefined : identifierFault(issuer));
}

/** `rows` are all that were delivered for one account. Each field is as the last row with that column gave it. */
export function customerOf(rows: readonly Delivered<CustomerRow>[]): Payer | undefined {
  const [customer] = partiesOf(rows).values();
  if (!customer) return undefined;
  const { issuer, line: _, ...party } = customer as CustomerRow;
  return { ...party, account: accountOf({ issuer, id: party.id }) };
}

export interface IbanChange {
  /** The last one that was known before. */
  readonly previous: string;
  readonly iban: string;
  /** Says when, by whom and in which file. */
  readonly delivery: Delivery;
}

/** Oldest first. `rows` are those of one party or customer. To clear an IBAN and then give another is a change too. */
export function ibanChangesOf(rows: readonly Delivered<PartyRow>[]): IbanChange[] {
  const changes: IbanChange[] = [];
  let previous: string | undefined;
  for (const { delivery, content } of inReceiptOrder(rows)) {
    const { iban } = content;
    if (iban && previous && iban !== previous) changes.push({ previous, iban, delivery });
    previous = iban ?? previous;
  }
  return changes;
}
