import type { InvoiceDocument } from "../invoicing/schema/document.ts";
import { invoicePdf } from "./invoice-pdf.ts";
import { invoiceUbl, UBL_EXTENSION } from "./invoice-ubl.ts";
import type { Fonts } from "./pdf/fonts.ts";
import type { PresentParties } from "./ubl/trade-parties.ts";

export interface Stationery {
  readonly fonts: Fonts;
  /** The issuer's, as PNG or JPEG. */
  readonly logo?: { readonly bytes: Uint8Array };
}

export interface Form {
  /** What its file name ends in, after the document's number and a point. */
  readonly extension: "pdf" | typeof UBL_EXTENSION;
  readonly content: Uint8Array | string;
}

export interface Forms {
  readonly forms: readonly Form[];
  /** The party data for want of which there is no UBL form, a sentence each. */
  readonly ublMissing?: readonly string[];
}

/** Every form of a document beside its ebUtilities XML. All show that one model, so they agree to the cent. */
export async function renderForms(
  document: InvoiceDocument,
  { fonts, logo }: Stationery,
  present?: PresentParties,
): Promise<Forms> {
  const pdf: Form = { extension: "pdf", content: await invoicePdf(document, fonts, logo?.bytes) };
  const ubl = invoiceUbl(document, present);
  if ("missing" in ubl) return { forms: [pdf], ublMissing: ubl.missing };
  return { forms: [pdf, { extension: UBL_EXTENSION, content: ubl.xml }] };
}
