import { type ContractRow, contractKeyOf } from "../../domain/billing/contracts.ts";
import { needsPoint, type Tariff, type TariffRow, tariffOf } from "../../domain/billing/tariffs.ts";
import { changesOfCharge } from "../../domain/intake/billing-changes.ts";
import {
  checkTariff,
  groupedRows,
  type Incoming,
  meteredChargeOf,
  type Rows,
  tariffKeyOf,
} from "../../domain/intake/billing-checks.ts";
import type { BillingContext } from "./billing-context.ts";

/** A tariff as it will stand once the file counts. */
export type TariffFinder = (key: Pick<TariffRow, "issuer" | "tariff">) => Promise<Tariff>;

export async function checkTariffs(
  rows: readonly Incoming<TariffRow>[],
  contractRows: readonly Incoming<ContractRow>[],
  context: BillingContext,
): Promise<TariffFinder> {
  const { issuers, problems, noteChange } = context;
  const ownContracts = new Set(contractRows.map(({ content }) => contractKeyOf(content)));
  const tariffs = new Map<string, Tariff>();
  for (const [key, own] of groupedRows(rows, tariffKeyOf)) {
    const earlier = await issuers.tariffRows(own[0].content.issuer, own[0].content.tariff);
    const before = tariffOf(earlier);
    const after = checkTariff(own, earlier, problems);
    tariffs.set(key, after);
    await checkContractsWithoutPoint(own, after, ownContracts, context);
    // Nothing can have been billed by a new tariff.
    if (earlier.length === 0) continue;
    for (const [{ content, place }] of groupedRows(own, ({ charge }) => charge).values()) {
      for (const change of changesOfCharge(before, after, content)) {
        noteChange(change);
        if (before.length > 0) problems.warnSparingly("changed tariff", { ...place, message: change.message });
      }
    }
  }
  return async (key) => tariffs.get(tariffKeyOf(key)) ?? issuers.tariff(key.issuer, key.tariff);
}

/** The file's own contracts are checked with their rows. */
async function checkContractsWithoutPoint(
  own: Rows<TariffRow>,
  tariff: Tariff,
  ownContracts: ReadonlySet<string>,
  { contracts, problems }: BillingContext,
): Promise<void> {
  const { issuer, tariff: id } = own[0].content;
  const metered = tariff.filter(({ row }) => own.some((one) => one === row) && needsPoint(row.content));
  if (metered.length === 0) return;
  for await (const contract of contracts.withoutPoint(issuer, id)) {
    if (ownContracts.has(contractKeyOf(contract))) continue;
    const charges = contract.rows
      .filter(({ row }) => row.content.tariff === id)
      .map((days) => meteredChargeOf(days, metered));
    const charge = own.find((row) => charges.includes(row));
    if (!charge) continue;
    problems.error({
      ...charge.place,
      field: "kind",
      value: charge.content.kind,
      message: `contract ${contract.contract} has this tariff but no point, so it can have only time, once and percent charges`,
      expected: "a tariff of its own for this charge",
    });
    return;
  }
}
