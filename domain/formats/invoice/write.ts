import type { InvoiceDocument } from "../../invoicing/schema/document.ts";
import { xmlContentOf } from "../../invoicing/schema/xml-content.ts";
import { xmlWriter } from "../../xml-output.ts";

const writeXml = xmlWriter();

/** Throws `Refusal` for a value that the schema cannot hold. */
export function writeInvoice(document: InvoiceDocument): string {
  return writeXml(xmlContentOf(document));
}
