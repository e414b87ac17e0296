import { accountOf, type CustomerRow, customerOf, ibanChangesOf } from "../../domain/billing/payers.ts";
import type { Incoming } from "../../domain/intake/billing-checks.ts";
import type { Problem } from "../../domain/intake/problems.ts";
import { changedParty } from "../../domain/intake/register-changes.ts";
import type { Delivered } from "../../domain/market/delivered.ts";
import { ALL_DAYS } from "../../domain/master-data/visibility.ts";
import { OPERATOR } from "../../storage/platform/resources.ts";
import { type BillingContext, inPortions } from "./billing-context.ts";

export async function checkCustomers(
  rows: readonly Incoming<CustomerRow>[],
  { payers, parties, problems, noteChange }: BillingContext,
): Promise<void> {
  const given = new Set<string>();
  for (const portion of inPortions(rows)) {
    const stored = await payers.customerRows(portion.flatMap(({ content }) => [accountOf(content), content.id]));
    for (const row of portion) {
      const { content, place } = row;
      const account = accountOf(content);
      const earlier = stored.get(account) ?? [];
      const about = { ...place, field: "party_id", value: content.id };
      // A row that names its sender as the issuer is the same customer as one that names none.
      if (given.has(account)) problems.error({ ...about, message: "the customer is given twice", expected: "one row" });
      given.add(account);
      const isStillOwn = content.issuer !== undefined && earlier.length > 0;
      if (content.id === OPERATOR || (parties.has(content.id) && !isStillOwn)) {
        const expected = "another id; a contract can name the party as its payer as it is";
        problems.error({ ...about, message: "a party of the market has this id", expected });
      }
      if (content.issuer && earlier.length === 0 && stored.has(content.id)) {
        const message = `the operator has a customer with this id too; the contracts of ${content.issuer} now mean this one, which has an account of its own`;
        problems.warnSparingly("customer in another's place", { ...about, message });
      }
      for (const change of changesOf(earlier, row)) {
        if (change.field === "vat_treatment") noteChange(ALL_DAYS);
        problems.warnSparingly(`changed ${change.field}`, { ...place, ...change });
      }
    }
  }
}

function changesOf(earlier: readonly Delivered<CustomerRow>[], row: Delivered<CustomerRow>): Problem[] {
  const before = customerOf(earlier);
  if (!before) return [];
  const { id, name } = row.content;
  const changes = changedParty(earlier, row, new Map());
  if (before.name !== name) changes.push({ field: "name", message: `${id} is renamed from ${before.name} to ${name}` });
  const account = ibanChangesOf([...earlier, row]).find(({ delivery }) => delivery === row.delivery);
  if (account) {
    changes.push({ field: "iban", message: `the IBAN of ${id} changes from ${account.previous} to ${account.iban}` });
  }
  return changes;
}
