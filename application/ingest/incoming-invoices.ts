import { hash } from "node:crypto";
import type { Batch } from "../../domain/intake/collector.ts";
import { type Problem, Problems } from "../../domain/intake/problems.ts";
import { checkCancellation } from "../../domain/invoicing/check-cancellation.ts";
import { doubtsOfParties, partyFor, senderOf, unknownRecipient } from "../../domain/invoicing/check-parties.ts";
import { claimOf, differingTerms } from "../../domain/invoicing/claim.ts";
import { type BilledPoint, billedPointOf, doubtOfEarlierBills } from "../../domain/invoicing/earlier-bills.ts";
import { netOf } from "../../domain/invoicing/figures.ts";
import { compactNumber, invoiceIdentity } from "../../domain/invoicing/identity.ts";
import { type InvoicedPoint, invoicedPoints } from "../../domain/invoicing/invoiced-points.ts";
import type { Cancellation, Invoice, InvoiceDocument } from "../../domain/invoicing/schema/document.ts";
import type { Party } from "../../domain/market/master-data.ts";
import type { Zone } from "../../domain/time/zone.ts";
import { Accepted } from "../../storage/deliveries.ts";
import { readInvoiceXml } from "../../storage/invoice-files.ts";
import { findInvoice } from "../../storage/invoice-ledger.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { readParties } from "../../storage/registers.ts";
import { BilledPoints, sidesOf } from "../incoming-invoices/billed-points.ts";
import { type CheckedInvoice, checkedInvoice, keepInvoices } from "../incoming-invoices/keep.ts";
import { binds, type Registered, registeredUnder, registerItem, subjectOf } from "../incoming-invoices/register.ts";
import type { Arrival } from "./arrival.ts";
import { checkBilledEnergy, type SidedFindings } from "./invoices-by-readings.ts";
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
  readonly #billedPoints: BilledPoints;
  #parties: ReadonlyMap<string, Party> | undefined;

  constructor(platform: Platform, { zone, partner }: { zone: Zone; partner?: string }) {
    this.#platform = platform;
    this.#zone = zone;
    this.#partner = partner;
    this.#accepted = new Accepted(platform.table);
    this.#billedPoints = new BilledPoints(platform.table, this.#accepted);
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
    await this.#platform.table.putMany([...items, ...this.#billedPoints.items(tag)]);
    await keepInvoices(this.#platform, this.#checked, { tag, receipt: id, sender, receivedAt });
    return items.length > 0 ? items.map(({ sk }) => sk.slice(0, CLAIMED_HEX_DIGITS)) : undefined;
  }

  /** The receipt lists only so many warnings of a whole archive, so each document also keeps its own. */
  async #check(xml: string, file: string, receipt: Problems): Promise<void> {
    const { readAccepted } = await import("../../domain/formats/invoice/read-incoming.ts");
    const { document, warnings } = readAccepted(xml, file);
    const outline = document.root === "Invoice" ? { ...document, ConsumptionItem: [], IndividualItem: [] } : document;
    this.#parties ??= await readParties(this.#platform.table, this.#accepted);
    const isForeign = this.#partner !== undefined && this.#partner !== partyFor(senderOf(document), this.#parties)?.id;
    const own: Own = { file, xmlSha256: hash("sha256", xml), document: outline, ...(isForeign && { isForeign }) };
    const found = new Problems(file);
    for (const doubt of doubtsOfParties(document, this.#parties, this.#partner)) found.warn(doubt);
    const isRepeated = await this.#checkNumber(own, found);
    const rivals = isRepeated ? undefined : await this.#checkOtherSenders(own);
    if (document.root === "Cancellation") await this.#checkOriginal(document, own, isRepeated, found);
    else await this.#checkEarlierCancellation(document, found);
    const market = { platform: this.#platform, filter: this.#accepted, parties: this.#parties, partner: this.#partner };
    const ofEarlierBills = new Problems(file);
    const byTariff =
      document.root === "Invoice"
        ? await checkAgainstTariffs(
            document,
            await this.#checkEarlierBills(document, market.parties, ofEarlierBills),
            market,
          )
        : undefined;
    for (const finding of byTariff?.findings ?? []) found.warn(finding);
    const sides = [...(rivals ? [rivals] : []), await checkBilledEnergy(document, { ...market, zone: this.#zone })];
    const told = (side: keyof SidedFindings): Problem[] => [
      ...found.warnings,
      ...sides.flatMap((findings) => findings[side]).map((finding) => ({ ...finding, file })),
      ...ofEarlierBills.warnings,
    ];

    for (const error of found.errors) receipt.error(error);
    for (const warning of told("sender")) receipt.warn(warning);
    const unknown = unknownRecipient(document, this.#parties);
    if (unknown) receipt.warn({ file, ...unknown });
    const outcome = {
      file,
      isCopy: rivals?.isCopy ?? isRepeated,
      isForeign,
      findings: [...told("sender"), ...warnings],
      recipientFindings: [...told("recipient"), ...warnings],
      tariffCheck: byTariff?.check,
    };
    this.#checked.push(checkedInvoice(xml, document, outcome));
  }

  /** Returns the invoice's points. A deduction that adds to the bill without cause is a line like any other there. */
  async #checkEarlierBills(
    invoice: Invoice,
    parties: ReadonlyMap<string, Party>,
    found: Problems,
  ): Promise<InvoicedPoint[]> {
    const points = invoicedPoints(invoice);
    const sides = sidesOf(invoice, parties, this.#partner);
    if (!sides) return points;
    const { issuer, number } = invoiceIdentity(invoice);
    const checked: InvoicedPoint[] = [];
    for (const point of points) {
      const all = await this.#billedPoints.of(sides, point.meteringPoint);
      // Copies of an invoice have left the same entry.
      const overlapping = all.filter(({ from, to }) => from < point.to && point.from < to);
      const standing: BilledPoint[] = [];
      for (const other of new Map(overlapping.map((one) => [JSON.stringify(one), one])).values()) {
        const isOwn = compactNumber(other.number) === compactNumber(number);
        if (!isOwn && !(await this.#find(subjectOf("cancelled", issuer, other.number)))) standing.push(other);
      }
      const doubt = doubtOfEarlierBills(point, standing);
      if (doubt) found.warnSparingly("earlier bills", doubt);
      const isCharge = doubt && netOf(point.deductions) > 0n;
      checked.push(isCharge ? { ...point, lines: [...point.lines, ...point.deductions] } : point);
      if (invoice.DocumentMode !== "SIMU")
        this.#billedPoints.add(sides, point.meteringPoint, billedPointOf(point, number));
    }
    return checked;
  }

  /** Says whether the number has come before from this sender. */
  async #checkNumber(own: Own, found: Problems): Promise<boolean> {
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
    return earlier !== undefined;
  }

  /** What others have sent the same recipient under this number. The issuer's own document ranks before a third party's. */
  async #checkOtherSenders({ document, isForeign }: Own): Promise<SidedFindings & { isCopy: boolean }> {
    const { issuer, number } = invoiceIdentity(document);
    const stored = await registeredUnder(this.#platform.table, this.#accepted, subjectOf("number", issuer, number));
    const others = stored
      .map(({ delivery, content }) => ({
        ...content,
        delivery,
        differences: differingTerms(document, content.document),
      }))
      .filter(({ differences }) => !differences.includes("recipient"));
    const finding = (message: string): Problem => ({ field: `${document.root}/InvoiceNumber`, value: number, message });
    if (others.some((other) => other.differences.length === 0 && (isForeign || !other.isForeign))) {
      const findings = [finding("another sender has delivered this document before; do not book it twice")];
      return { isCopy: true, sender: findings, recipient: findings };
    }
    const findings = others.map(({ delivery, differences, isForeign: isThirdPartys }) => {
      const what = differences.length > 0 ? `one with another ${differences.join(" and ")}` : "the same document";
      const advice = isThirdPartys && !isForeign ? "this one takes its place" : "book only one of them";
      return finding(`${delivery.sender} has delivered ${what} under this number before; ${advice}`);
    });
    // A third party must not learn what else has come under a number.
    return { isCopy: false, sender: isForeign ? [] : findings, recipient: findings };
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
    const stored = all.find((one) => binds(this.#partner, one));
    return stored?.content ?? this.#ofThisDelivery.get(subject);
  }
}

function isMarkedCopy(document: InvoiceDocument, earlier: InvoiceDocument): boolean {
  return (
    [document, earlier].some(({ DocumentMode }) => DocumentMode === "DUPL") && claimOf(document) === claimOf(earlier)
  );
}
