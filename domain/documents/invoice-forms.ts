import type { InvoiceDocument } from "../invoicing/schema/document.ts";
import { invoicePdf } from "./invoice-pdf.ts";
import type { Fonts } from "./pdf/fonts.ts";

export interface Stationery {
  readonly fonts: Fonts;
  /** The issuer's, as PNG or JPEG. */
  readonly logo?: { readonly bytes: Uint8Array };
}

export interface Form {
  /** What its file name ends in, after the document's number and a point. */
  readonly extension: "pdf";
  readonly content: Uint8Array;
}

/** Every form of a document beside its ebUtilities XML. All show that one model, so they agree to the cent. */
export async function renderForms(document: InvoiceDocument, { fonts, logo }: Stationery): Promise<Form[]> {
  return [{ extension: "pdf", content: await invoicePdf(document, fonts, logo?.bytes) }];
}
