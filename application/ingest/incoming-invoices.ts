import { hash } from "node:crypto";
import { deflateSync, inflateSync } from "node:zlib";
import type { Batch } from "../../domain/intake/collector.ts";
import { LIMITS } from "../../domain/intake/limits.ts";
import type { Problem, Problems } from "../../domain/intake/problems.ts";
import { type BilledEnergy, billedEnergy } from "../../domain/invoicing/billed-energy.ts";
import { checkCancellation } from "../../domain/invoicing/check-cancellation.ts";
import { compareBilledEnergy } from "../../domain/invoicing/compare-energy.ts";
import { compactNumber, invoiceIdentity } from "../../domain/invoicing/identity.ts";
import type { InvoiceDocument } from "../../domain/invoicing/schema/document.ts";
import { allPeriods, pointHistory, supplierOf } from "../../domain/market/point-history.ts";
import { daysBetween, monthsBetween } from "../../domain/time/local-date.ts";
import type { Zone } from "../../domain/time/zone.ts";
import { type Tagged, taggedItem } from "../../storage/delivered-items.ts";
import { Accepted } from "../../storage/deliveries.ts";
import { PARTITION, shardCount } from "../../storage/partitions.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { PointStore } from "../../storage/points.ts";
import { findInvoice } from "../../storage/single-ledger.ts";

/** A document under its own number. A cancellation is also registered under the number that it cancels. */
interface Registered {
  readonly subject: string;
  readonly file: string;
  readonly xmlSha256: string;
  /** Without its items, which no later check needs. */
  readonly document: InvoiceDocument;
}

/** A commit keeps only this prefix of each subject's hash, so that 10,000 documents fit in one item. */
const CLAIMED_HEX_DIGITS = 12;

type Finding = { readonly error: Problem } | { readonly warning: Problem };

/** Checks dropped invoices against what one file cannot show: earlier invoices, and the stored readings. */
export class IncomingInvoices {
  readonly #platform: Platform;
  readonly #zone: Zone;
  /** A partner's invoices are compared only with its own, so that it can neither read nor block another's. */
  readonly #partner: string | undefined;
  readonly #accepted: Accepted;
  readonly #ofThisDelivery = new Map<string, Registered>();

  constructor(platform: Platform, { zone, partner }: { zone: Zone; partner?: string }) {
    this.#platform = platform;
    this.#zone = zone;
    this.#partner = partner;
    this.#accepted = new Accepted(platform.table);
  }

  async check({ records }: Batch, problems: Problems): Promise<void> {
    for (const { record, place } of records) {
      if (record.type !== "invoice") continue;
      for await (const finding of this.#findings(record.xml, place.file ?? problems.file)) {
        if ("error" in finding) problems.error({ ...place, ...finding.error });
        else problems.warn({ ...place, ...finding.warning });
      }
    }
  }

  /**
   * Stores the documents, which count once the delivery is committed. Returns their subjects for `claimInvoiceNumbers`.
   */
  async register(tag: string): Promise<string[] | undefined> {
    const items = [...this.#ofThisDelivery.values()].map(({ subject, document, ...content }, position) =>
      taggedItem(
        PARTITION.register("invoice"),
        subject,
        { tag, position, content },
        deflateSync(JSON.stringify(document)),
      ),
    );
    await this.#platform.table.putMany(items);
    return items.length > 0 ? items.map(({ sk }) => sk.slice(0, CLAIMED_HEX_DIGITS)) : undefined;
  }

  async *#findings(xml: string, file: string): AsyncGenerator<Finding> {
    const { parseInvoice } = await import("../../domain/formats/invoice/read.ts");
    const document = parseInvoice(xml);
    const { issuer, number, cancels } = invoiceIdentity(document);
    const subjectOf = (what: string, numbered: string): string =>
      hash("sha256", JSON.stringify([what, issuer, compactNumber(numbered)]));
    const outline = document.root === "Invoice" ? { ...document, ConsumptionItem: [], IndividualItem: [] } : document;
    const own = { file, xmlSha256: hash("sha256", xml), document: outline };

    const sameNumber = await this.#claim({ ...own, subject: subjectOf("number", number) });
    const problem = { field: `${document.root}/InvoiceNumber`, value: number };
    if (sameNumber && (sameNumber.xmlSha256 === own.xmlSha256 || isCopy(document, sameNumber.document))) {
      yield { warning: { ...problem, message: `a copy of the document in ${sameNumber.file}; do not book it twice` } };
    } else if (sameNumber) {
      yield {
        error: {
          ...problem,
          message: `its issuer has used this number before, in ${sameNumber.file}`,
          expected: "a number of its own",
        },
      };
    }
    if (document.root === "Cancellation" && cancels !== undefined) {
      const named = { field: "Cancellation/OriginalInvoice", value: cancels };
      const earlier = await this.#claim({ ...own, subject: subjectOf("cancelled", cancels) });
      if (earlier && !sameNumber)
        yield { error: { ...named, message: `it has already been cancelled, in ${earlier.file}` } };
      const issuedHere = this.#partner === undefined ? await findInvoice(this.#platform.table, cancels) : undefined;
      const original =
        (await this.#find(subjectOf("number", cancels)))?.document ?? (issuedHere && parseInvoice(issuedHere.xml));
      if (original?.root === "Invoice") for (const error of checkCancellation(document, original)) yield { error };
      else yield { warning: { ...named, message: "no such invoice has been received, so the two were not compared" } };
    }
    for (const billed of billedEnergy(document)) {
      const warning = await this.#compare(billed);
      if (warning) yield { warning };
    }
  }

  /** Returns the document that was registered under the subject first, unless it is this one. */
  async #claim(registered: Registered): Promise<Registered | undefined> {
    const earlier = await this.#find(registered.subject);
    if (!earlier) this.#ofThisDelivery.set(registered.subject, registered);
    return earlier;
  }

  async #find(subject: string): Promise<Registered | undefined> {
    type Content = Pick<Registered, "file" | "xmlSha256">;
    const items = await this.#platform.table.all<Tagged<Content>>(PARTITION.register("invoice"), {
      prefix: `${subject}#`,
    });
    await this.#accepted.prepare(items);
    const item = items.find((one) => {
      const sender = this.#accepted.deliveryOf(one)?.sender;
      return sender !== undefined && sender === (this.#partner ?? sender);
    });
    if (!item) return this.#ofThisDelivery.get(subject);
    return { subject, ...item.data.content, document: JSON.parse(inflateSync(item.bytes as Uint8Array).toString()) };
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

/** A duplicate that says so, and claims the same amount. */
function isCopy(document: InvoiceDocument, earlier: InvoiceDocument): boolean {
  const isMarked = [document, earlier].some(({ DocumentMode }) => DocumentMode === "DUPL");
  return (
    isMarked &&
    document.root === earlier.root &&
    document.PaymentDetails.TotalGrossAmount === earlier.PaymentDetails.TotalGrossAmount
  );
}
