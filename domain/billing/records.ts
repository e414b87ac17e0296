import type { ContractRow } from "./contracts.ts";
import type { InstalmentRow } from "./instalments.ts";
import type { DeliveryAddress, InfoRow, LabelRow, Logo } from "./invoice-details.ts";
import type { CustomerRow } from "./payers.ts";
import type { TariffRow } from "./tariffs.ts";

export interface LogoRow extends Omit<Logo, "bytes"> {
  /** An image does not name it. It is the sender. */
  readonly issuer?: string;
  readonly base64: string;
}

/** What billing takes as input beside meter values and master data, by type. */
export interface BillingRows {
  readonly tariff: TariffRow;
  readonly contract: ContractRow;
  readonly instalment: InstalmentRow;
  readonly customer: CustomerRow;
  readonly address: DeliveryAddress;
  readonly label: LabelRow;
  readonly info: InfoRow;
  readonly logo: LogoRow;
}

export type BillingType = keyof BillingRows;

export type BillingRecord = {
  [Type in BillingType]: { readonly type: Type; readonly row: BillingRows[Type] };
}[BillingType];

/** Those of one type, as their rows. */
export function rowsOfType<Type extends BillingType, Entry extends { readonly content: BillingRecord }>(
  type: Type,
  entries: readonly Entry[],
): (Omit<Entry, "content"> & { readonly content: BillingRows[Type] })[] {
  return entries.flatMap((entry) =>
    entry.content.type === type ? [{ ...entry, content: entry.content.row as BillingRows[Type] }] : [],
  );
}
