import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { renderForms, type Stationery } from "../../domain/documents/invoice-forms.ts";
import type { Fonts } from "../../domain/documents/pdf/fonts.ts";
import type { PresentParties } from "../../domain/documents/ubl/trade-parties.ts";
import { parseInvoice } from "../../domain/formats/invoice/read.ts";
import {
  type InvoiceSubject,
  type IssuedInvoice,
  issuedInvoiceOf,
  payersAccountOf,
} from "../../domain/invoicing/issued-invoice.ts";
import type { InvoiceDocument } from "../../domain/invoicing/schema/document.ts";
import { holdUbl } from "../../storage/held-ubl.ts";
import { storeForm } from "../../storage/invoice-files.ts";
import type { Written } from "../../storage/platform/bucket.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import type { Files } from "../../storage/versions.ts";

export interface StoredDocument {
  readonly invoice: IssuedInvoice;
  readonly document: InvoiceDocument;
  /** By their extensions. */
  readonly forms: Files;
}

export interface DocumentToStore {
  readonly number: string;
  readonly subject: InvoiceSubject;
  readonly xml: string;
  readonly annex?: string;
  readonly isByOperator: boolean;
  readonly logo?: Stationery["logo"];
  readonly present?: PresentParties;
}

let fonts: Fonts | undefined;

/** Stores every form for good and sends it. An earlier attempt's file stands, so an issued document never changes. */
export async function storeDocument(platform: Platform, order: DocumentToStore): Promise<StoredDocument> {
  const { number, subject, isByOperator } = order;
  const forms: Record<string, Written> = {};
  const store = async (extension: string, content: string | Uint8Array): Promise<Buffer> => {
    const { stored, written } = await storeForm(platform, { ...subject, number }, { extension, content }, isByOperator);
    forms[extension] = written;
    return stored;
  };
  const document = parseInvoice((await store("xml", order.xml)).toString());
  const rendered = await renderForms(document, { fonts: await readFonts(), logo: order.logo }, order.present);
  for (const { extension, content } of rendered.forms) await store(extension, content);
  if (order.annex !== undefined) await store("csv", order.annex);
  const { ublMissing } = rendered;
  if (ublMissing)
    await holdUbl(platform.table, { number, account: payersAccountOf(subject), issuer: subject.issuer, isByOperator });
  return { invoice: { ...issuedInvoiceOf(document, subject), ublMissing }, document, forms };
}

export async function readFonts(): Promise<Fonts> {
  const read = (name: string): Promise<Buffer> =>
    readFile(createRequire(import.meta.url).resolve(`dejavu-fonts-ttf/ttf/${name}.ttf`));
  fonts ??= { regular: await read("DejaVuSans"), bold: await read("DejaVuSans-Bold") };
  return fonts;
}
