import { blockIdOf, fileOfId } from "../../domain/finance/payment-file.ts";
import type { Batch, PlacedRecord } from "../../domain/intake/collector.ts";
import type { Place, Problem, Problems } from "../../domain/intake/problems.ts";
import { sumOf } from "../../domain/invoicing/figures.ts";
import type { Party } from "../../domain/market/master-data.ts";
import type { PartyRow } from "../../domain/market/parties.ts";
import { type BankAccount, type Payment, PaymentIds } from "../../domain/market/payments.ts";
import { parseEur } from "../../domain/numbers/money.ts";
import { sortedUnique } from "../../domain/ordering.ts";
import { Books } from "../../storage/books.ts";
import { streamInvoices } from "../../storage/invoice-ledger.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { readRegister } from "../../storage/registers.ts";
import { type Finance, openFinance } from "../finance/issuers.ts";
import { readOrders } from "../finance/payment-files.ts";
import { PaymentWarnings } from "./payment-warnings.ts";

/** Checks statements and mandates against the market, and gives each payment its issuer. */
export class IncomingPayments {
  readonly #platform: Platform;
  /** Undefined for the operator. */
  readonly #partner: Party | undefined;
  readonly #issuers = new Map<string, string | undefined>();
  readonly #warnings = new PaymentWarnings();
  #finance: Promise<Finance> | undefined;

  constructor(platform: Platform, partner: Party | undefined) {
    this.#platform = platform;
    this.#partner = partner;
  }

  /** Returns the batch as it is to be stored. */
  async admit(batch: Batch, problems: Problems): Promise<Batch> {
    const isOfFinance = batch.records.some(({ record }) =>
      ["payment", "bankStatement", "mandate"].includes(record.type),
    );
    if (!isOfFinance || problems.errors.length > 0) return batch;
    this.#finance ??= openFinance(this.#platform);
    const finance = await this.#finance;
    const records: PlacedRecord[] = [];
    for (const placed of batch.records) {
      const { record, place } = placed;
      if (record.type === "bankStatement") await this.#issuerOf(record.statement, finance, place, problems);
      if (record.type !== "payment") {
        records.push(placed);
        continue;
      }
      const issuer = await this.#issuerOf(record.payment, finance, place, problems);
      if (issuer === undefined) continue;
      for (const payment of await this.#itemised({ ...record.payment, issuer }, issuer))
        records.push({ ...placed, record: { type: "payment", payment } });
    }
    const payments = records.flatMap(({ record, place }) =>
      record.type === "payment" ? { payment: record.payment, place } : [],
    );
    await this.#warnings.add(finance, payments, problems);
    await checkMandates(records, finance, problems);
    return { ...batch, records };
  }

  async #issuerOf(owner: BankAccount, finance: Finance, place: Place, problems: Problems): Promise<string | undefined> {
    const key = `${owner.issuer}#${owner.account}`;
    if (!this.#issuers.has(key)) {
      const found = await findIssuer(finance, { issuer: owner.issuer ?? this.#partner?.id, account: owner.account });
      if (typeof found !== "string") problems.error({ ...place, ...found });
      this.#issuers.set(key, typeof found === "string" ? found : undefined);
    }
    return this.#issuers.get(key);
  }

  /** A bank may book one of the product's payment files as one sum. Its orders then stand for the missing details. */
  async #itemised(entry: Payment, issuer: string): Promise<Payment[]> {
    const { id: entryId, batchIds = [], ...whole } = entry;
    for (const batchId of batchIds.map((id) => id.toUpperCase())) {
      const file = fileOfId(batchId);
      if (file === undefined) continue;
      const all = await readOrders(await Books.open(this.#platform.table, issuer), file);
      const orders = all.filter((order) => [file, blockIdOf(order)].includes(batchId));
      if (orders.length === 0 || sumOf(orders, ({ eur }) => parseEur(eur)) !== parseEur(entry.eur)) continue;
      const ids = new PaymentIds();
      return orders.map(({ id: endToEndId, eur, holder: { name, iban } }, part) =>
        ids.identify({ ...whole, endToEndId, eur, name, iban, ...(orders.length > 1 && { part, entryId }) }),
      );
    }
    return [entry];
  }
}

/** An account is a party's if any accepted row has given it that IBAN, so that a closed account's last statement counts. */
async function findIssuer(
  { platform: { table }, parties, accepted }: Finance,
  { issuer, account }: BankAccount,
): Promise<string | Problem> {
  if (issuer !== undefined && !parties.has(issuer))
    return {
      field: "issuer",
      value: issuer,
      message: "not a party of this market",
      expected: "a registered party's id",
    };
  const operators = [...parties.values()].filter(({ roles }) => roles.includes("operator")).map(({ id }) => id);
  if (account === undefined) {
    const only = issuer ?? (operators.length === 1 ? operators[0] : undefined);
    return (
      only ?? {
        field: "issuer",
        message: "the file does not say whose payments these are",
        expected: "a column issuer",
      }
    );
  }
  const rows = await readRegister<PartyRow>(table, "party", accepted, issuer && `${issuer}#`);
  const owners = sortedUnique(rows.flatMap(({ content }) => (content.iban === account ? content.id : [])));
  const problem = { field: "account", value: account };
  if (owners.length === 0) {
    const message = `the account is not that of ${issuer ?? "any party"}`;
    return {
      ...problem,
      message,
      expected: "a statement of the account that the parties file gives as the issuer's iban",
    };
  }
  if (owners.length === 1) return owners[0] as string;
  const issuing: string[] = [];
  for (const id of owners) {
    const { done } = await streamInvoices(table, { issuer: id }, { expected: 1 }).next();
    if (!done) issuing.push(id);
  }
  const [only, second] = issuing.length > 0 ? issuing : owners.filter((id) => operators.includes(id));
  if (only !== undefined && second === undefined) return only;
  const message = `${owners.join(", ")} share this account`;
  return { ...problem, message, expected: "the statement from its issuer, as with --partner" };
}

async function checkMandates(
  records: readonly PlacedRecord[],
  { parties, payers }: Finance,
  problems: Problems,
): Promise<void> {
  const mandates = records.flatMap(({ record, place }) =>
    record.type === "mandate" ? [{ ...record.mandate, place }] : [],
  );
  for (const [issuer, own] of Map.groupBy(mandates, (mandate) => mandate.issuer)) {
    const place = { ...own[0]?.place, field: "issuer", value: issuer };
    const party = parties.get(issuer);
    if (!party)
      problems.error({ ...place, message: "not a party of this market", expected: "a registered party's id" });
    else if (!party.creditorId)
      problems.warn({ ...place, message: "the issuer needs a creditor_id before it can collect" });
    const known = await payers.getMany(issuer, sortedUnique(own.map(({ payer }) => payer)));
    for (const { payer: value, place: row } of own.filter(({ payer }) => !known.has(payer)))
      problems.warnSparingly("unknown payer", {
        ...row,
        field: "payer",
        value,
        message: "the payer is not registered yet",
      });
  }
}
