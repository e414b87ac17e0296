import { type Delivered, inReceiptOrder } from "../market/delivered.ts";
import type { Validity } from "../market/master-data.ts";
import { OPEN_END } from "../market/timeline.ts";
import type { LocalDate } from "../time/local-date.ts";

/* What an invoice shows beside its figures. */

/** Where a metering point is. */
export interface DeliveryAddress {
  readonly meteringPoint: string;
  /** The issuer on whose invoices alone it appears. Absent for one that holds for every issuer. */
  readonly issuer?: string;
  /** The place within the address, such as a flat or a pump house. */
  readonly location?: string;
  readonly street?: string;
  readonly zip: string;
  readonly city: string;
  readonly country: string;
}

export const LABEL_UNITS = ["%", "g/kWh"] as const;

interface NoticeTerms extends Validity {
  readonly issuer: string;
  /** Absent means that it is for all the issuer's invoices. */
  readonly tariff?: string;
  /** In its file. */
  readonly line: number;
}

/** One position of an electricity label: a source's share, or an emission. */
export interface LabelRow extends NoticeTerms {
  readonly label: string;
  readonly source: string;
  /** Decimal text. */
  readonly value: string;
  readonly unit: (typeof LABEL_UNITS)[number];
}

/** One paragraph of a piece of customer information. */
export interface InfoRow extends NoticeTerms {
  readonly info: string;
  readonly type: string;
  readonly title: string;
  readonly text: string;
}

/** Each label and each piece of information, as its rows in the order of their file. */
export interface Notices {
  readonly labels: readonly (readonly LabelRow[])[];
  readonly infos: readonly (readonly InfoRow[])[];
}

export interface Logo {
  readonly type: "png" | "jpeg";
  readonly width: number;
  readonly height: number;
  readonly bytes: Uint8Array;
}

/** The issuer's own goes before the one for every issuer. `rows` are those of one point. */
export function addressFor(issuer: string, rows: readonly Delivered<DeliveryAddress>[]): DeliveryAddress | undefined {
  const addresses = inReceiptOrder(rows).map(({ content }) => content);
  return addresses.findLast((one) => one.issuer === issuer) ?? addresses.findLast((one) => one.issuer === undefined);
}

/** What an invoice with these tariffs shows, if `date` is the last day that it bills. The rows are one issuer's. */
export function noticesOn(
  date: LocalDate,
  tariffs: readonly string[],
  rows: { readonly labels: readonly Delivered<LabelRow>[]; readonly infos: readonly Delivered<InfoRow>[] },
): Notices {
  const applies = ({ content }: Delivered<NoticeTerms>): boolean => !content.tariff || tariffs.includes(content.tariff);
  const standing = <Row extends NoticeTerms>(all: readonly Delivered<Row>[], idOf: (row: Row) => string): Row[][] => {
    const versions = Map.groupBy(inReceiptOrder(all).filter(applies), ({ content }) => {
      return `${content.tariff ?? ""}#${idOf(content)}`;
    });
    return [...versions.values()].map((ofOne) => rowsStandingOn(date, ofOne)).filter(({ length }) => length > 0);
  };
  return { labels: standing(rows.labels, ({ label }) => label), infos: standing(rows.infos, ({ info }) => info) };
}

/** The rows of one file with one start are a version, which replaces whole an earlier version with that start. */
function rowsStandingOn<Row extends NoticeTerms>(date: LocalDate, rows: readonly Delivered<Row>[]): Row[] {
  const lastOfStart = new Map(rows.map(({ content, delivery }) => [content.validFrom, delivery.tag]));
  const holding = rows.filter(({ content: { validFrom, validTo = OPEN_END }, delivery }) => {
    return lastOfStart.get(validFrom) === delivery.tag && validFrom <= date && date < validTo;
  });
  const ofLastFile = holding.filter(({ delivery }) => delivery.tag === holding.at(-1)?.delivery.tag);
  const isLatest = ({ validFrom }: Row): boolean => ofLastFile.every(({ content }) => content.validFrom <= validFrom);
  return ofLastFile.map(({ content }) => content).filter(isLatest);
}
