import { hash } from "node:crypto";
import type { Batch } from "../../domain/intake/collector.ts";
import { LIMITS } from "../../domain/intake/limits.ts";
import { type Problem, Problems } from "../../domain/intake/problems.ts";
import { type BilledEnergy, billedEnergy } from "../../domain/invoicing/billed-energy.ts";
import { checkCancellation } from "../../domain/invoicing/check-cancellation.ts";
import { doubtsOfParties, recipientOf, unknownRecipient } from "../../domain/invoicing/check-parties.ts";
import { compareBilledEnergy } from "../../domain/invoicing/compare-energy.ts";
import { invoiceIdentity } from "../../domain/invoicing/identity.ts";
import type { Cancellation, Invoice, InvoiceDocument } from "../../domain/invoicing/schema/document.ts";
import type { Party } from "../../domain/market/master-data.ts";
import { allPeriods, pointHistory, supplierOf } from "../../domain/market/point-history.ts";
import { parseEur } from "../../domain/numbers/money.ts";
import { daysBetween, monthsBetween } from "../../domain/time/local-date.ts";
import type { Zone } from "../../domain/time/zone.ts";
import { Accepted } from "../../storage/deliveries.ts";
import { readInvoiceXml } from "../../storage/invoice-files.ts";
import { findInvoice } from "../../storage/invoice-ledger.ts";
import { shardCount } from "../../storage/partitions.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { PointStore } from "../../storage/points.ts";
import { readParties } from "../../storage/registers.ts";
import { type CheckedInvoice, checkedInvoice, keepInvoices } from "../incoming-invoices/keep.ts";
import { type Registered, registeredUnder, registerItem, subjectOf } from "../incoming-invoices/register.ts";
import type { Arrival } from "./arrival.ts";
import { checkAgainstTariffs } from "./invoices-by-tariff.ts";

/** A commit keeps only this prefix of each subject's hash, so that 10,000 documents fit in one item. */
const CLAIMED_HEX_DIGITS = 12;

type Own = Omit<Registered, "subject">;

/** Checks dropped invoices against what one file cannot show: earlier invoices, the parties and the stored readings. */
export class IncomingInvoices {
  readonly #platform: Platform;
  readonly #zone: Zone;
  /** Only a partner's own invoices can get its file rejected, so that it can neither read nor block another's. */
  readonly #partner: string | undefined;
  readonly #accepted: Accepted;
  readonly #ofThisDelivery = new Map<string, Registered>();
  readonly #checked: CheckedInvoice[] = [];
  #parties: ReadonlyMap<string, Party> | undefined;

  constructor(platform: Platform, { zone, partner }: { zone: Zone; partner?: string }) {
    this.#platform = platform;
    this.#zone = zone;
    this.#partner = partner;
    this.#accepted = new Accepted(platform.table);
  }

  async check({ records }: Batch, problems: Problems): Promise<void> {
    for (const { record, place } of records)
      if (record.type === "invoice") await this.#check(record.xml, place.file ?? problems.file, problems);
  }

  /**
   * Stores the documents, which count once the delivery is committed. Returns their subjects for `claimInvoiceNumbers`.
   */
  async register(tag: string, { id, sender, receivedAt }: Arrival): Promise<string[] | undefined> {
    const items = [...this.#ofThisDelivery.values()].map((one, position) => registerItem(one, tag, position));
    await this.#platform.table.putMany(items);
    await keepInvoices(this.#platform, this.#checked, { tag, receipt: id, sender, receivedAt });
    return items.length > 0 ? items.map(({ sk }) => sk.slice(0, CLAIMED_HEX_DIGITS)) : undefined;
  }

  /** The receipt lists only so many warnings of a whole archive, so each document also keeps its own. */
  async #check(xml: string, file: string, receipt: Problems): Promise<void> {
    const { readAccepted } = await import("../../domain/formats/invoice/read-incoming.ts");
    const { document, warnings } = readAccepted(xml, file);
    const outline = document.root === "Invoice" ? { ...document, ConsumptionItem: [], IndividualItem: [] } : document;
    const own = { file, xmlSha256: hash("sha256", xml), document: outline };
    const found = new Problems(file);
    this.#parties ??= await readParties(this.#platform.table, this.#accepted);
    for (const doubt of doubtsOfParties(document, this.#parties, this.#partner)) found.warn(doubt);
    const repetition = await this.#checkNumber(own, found);
    if (document.root === "Cancellation") await this.#checkOriginal(document, own, repetition === "own", found);
    else await this.#checkEarlierCancellation(document, found);
    const market = { platform: this.#platform, filter: this.#accepted, parties: this.#parties, partner: this.#partner };
    const byTariff = document.root === "Invoice" ? await checkAgainstTariffs(document, market) : undefined;
    for (const finding of byTariff?.findings ?? []) found.warn(finding);
    for (const billed of billedEnergy(document)) {
      const warning = await this.#compare(billed);
      if (warning) found.warn(warning);
    }

    for (const error of found.errors) receipt.error(error);
    for (const warning of found.warnings) receipt.warn(warning);
    const unknown = unknownRecipient(document, this.#parties);
    if (unknown) receipt.warn({ file, ...unknown });
    const findings = [...found.warnings, ...warnings];
    const outcome = { file, isCopy: repetition !== undefined, findings, tariffCheck: byTariff?.check };
    this.#checked.push(checkedInvoice(xml, document, outcome));
  }

  /** Says whether the number has come before, from this sender or from another. */
  async #checkNumber(own: Own, found: Problems): Promise<"own" | "another's" | undefined> {
    const { document } = own;
    const { issuer, number } = invoiceIdentity(document);
    const subject = subjectOf("number", issuer, number);
    const problem = { field: `${document.root}/InvoiceNumber`, value: number };
    const earlier = await this.#claim({ ...own, subject });
    if (earlier && (earlier.xmlSha256 === own.xmlSha256 || isMarkedCopy(document, earlier.document))) {
      found.warn({ ...problem, message: `a copy of the document in ${earlier.file}; do not book it twice` });
    } else if (earlier) {
      const message = `its issuer has used this number before, in ${earlier.file}`;
      found.error({ ...problem, message, expected: "a number of its own" });
    }
    if (earlier) return "own";
    const others = await registeredUnder(this.#platform.table, this.#accepted, subject);
    if (!others.some(({ content }) => isSameClaim(document, content.document))) return undefined;
    found.warn({ ...problem, message: "another sender has delivered this document before; do not book it twice" });
    return "another's";
  }

  async #checkOriginal(cancellation: Cancellation, own: Own, isRepeated: boolean, found: Problems): Promise<void> {
    const { parseInvoice } = await import("../../domain/formats/invoice/read.ts");
    const { issuer, cancels = "" } = invoiceIdentity(cancellation);
    const named = { field: "Cancellation/OriginalInvoice", value: cancels };
    const earlier = await this.#claim({ ...own, subject: subjectOf("cancelled", issuer, cancels) });
    if (earlier && !isRepeated) found.error({ ...named, message: `it has already been cancelled, in ${earlier.file}` });
    const issuedHere = this.#partner === undefined ? await findInvoice(this.#platform.table, cancels) : undefined;
    const original =
      (await this.#find(subjectOf("number", issuer, cancels)))?.document ??
      (issuedHere && parseInvoice(await readInvoiceXml(this.#platform, issuedHere)));
    if (original?.root === "Invoice") for (const error of checkCancellation(cancellation, original)) found.error(error);
    else found.warn({ ...named, message: "no such invoice has been received, so the two were not compared" });
  }

  /** A cancellation can overtake its invoice. It was accepted unchecked, so what it gets wrong is told now. */
  async #checkEarlierCancellation(invoice: Invoice, found: Problems): Promise<void> {
    const { issuer, number } = invoiceIdentity(invoice);
    const earlier = await this.#find(subjectOf("cancelled", issuer, number));
    if (earlier?.document.root !== "Cancellation") return;
    found.warn({ field: "Invoice/InvoiceNumber", value: number, message: `it has been cancelled, in ${earlier.file}` });
    for (const fault of checkCancellation(earlier.document, invoice)) found.warn({ ...fault, file: earlier.file });
  }

  /** Returns the document that was registered under the subject first, unless it is this one. */
  async #claim(registered: Registered): Promise<Registered | undefined> {
    const earlier = await this.#find(registered.subject);
    if (!earlier) this.#ofThisDelivery.set(registered.subject, registered);
    return earlier;
  }

  async #find(subject: string): Promise<Registered | undefined> {
    const all = await registeredUnder(this.#platform.table, this.#accepted, subject);
    const stored = all.find(({ delivery: { sender } }) => sender === (this.#partner ?? sender));
    return stored?.content ?? this.#ofThisDelivery.get(subject);
  }

  async #compare(billed: BilledEnergy): Promise<Problem | undefined> {
    const { meteringPoint, from, to } = billed;
    const notCompared = (why: string): Problem => ({
      field: "MeteringPoint",
      value: meteringPoint,
      message: `the billed kWh were not compared: ${why}`,
    });
    const days = daysBetween(from, to);
    if (days < 1 || days > LIMITS.periodDays) return notCompared(`their period has ${days} days`);
    const points = new PointStore(this.#platform.table, await shardCount(this.#platform), this.#accepted);
    const point = points.dataOf(await points.get(meteringPoint, monthsBetween(from, to)));
    const periods = allPeriods(pointHistory(point.rows)).filter((period) => period.from < to && from < period.to);
    const isOwn =
      periods.length > 0 &&
      periods.every(({ row }) => [row.content.gridOperator, supplierOf(row.content)].includes(this.#partner ?? ""));
    if (this.#partner !== undefined && !isOwn)
      return notCompared(`the point is not ${this.#partner}'s on all of these days`);
    return compareBilledEnergy(billed, point, this.#zone);
  }
}

function isMarkedCopy(document: InvoiceDocument, earlier: InvoiceDocument): boolean {
  return [document, earlier].some(({ DocumentMode }) => DocumentMode === "DUPL") && isSameClaim(document, earlier);
}

/** Of two documents with one issuer and number: whether they ask the same amount of the same recipient. */
function isSameClaim(document: InvoiceDocument, earlier: InvoiceDocument): boolean {
  return (
    document.root === earlier.root &&
    recipientOf(document).address === recipientOf(earlier).address &&
    parseEur(document.PaymentDetails.TotalGrossAmount) === parseEur(earlier.PaymentDetails.TotalGrossAmount)
  );
}
