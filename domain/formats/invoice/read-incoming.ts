import type { Problem } from "../../intake/problems.ts";
import type { ReadContext } from "../../intake/reader.ts";
import { checkInvoice } from "../../invoicing/check-invoice.ts";
import type { InvoiceDocument } from "../../invoicing/schema/document.ts";
import { readInvoice } from "./read.ts";
import { verifySignature } from "./signature.ts";

/** Checks all that one file can show. Duplicates, originals and readings need the store, and are checked there. */
export function readIncomingInvoice(xml: string, { problems, sink }: ReadContext): string {
  const { root, document, signed, lines } = readInvoice(xml, problems);
  if (document) {
    const faults = [...checkInvoice(document), ...checkSignature(xml, document, signed)];
    for (const fault of faults) problems.error({ ...fault, line: nearestLine(fault.field ?? root, lines) });
    if (document.DocumentMode === "SIMU") {
      const field = `${root}/@DocumentMode`;
      problems.warn({ line: lines.get(field), field, message: "a simulation from a test system, not a claim to pay" });
    }
    if (faults.length === 0) sink.record({ type: "invoice", xml }, {});
  }
  return root.toLowerCase();
}

function checkSignature(xml: string, { root, LegalInvoiceType: value }: InvoiceDocument, signed: boolean): Problem[] {
  if (!signed) {
    const problem = { field: `${root}/@LegalInvoiceType`, message: "the file is not signed", value };
    return value === "DSIG" ? [{ ...problem, expected: "a signature, or another type such as PAP" }] : [];
  }
  const verdict = verifySignature(xml);
  if (verdict.valid) return [];
  const message = `the signature does not hold: ${verdict.reason}`;
  return [{ field: `${root}/Signature`, message, expected: "the file exactly as its issuer signed it" }];
}

/** An element that is missing has the line of its parent. */
function nearestLine(path: string, lines: ReadonlyMap<string, number>): number | undefined {
  const parent = path.slice(0, Math.max(0, path.lastIndexOf("/")));
  return lines.get(path) ?? (parent ? nearestLine(parent, lines) : undefined);
}
