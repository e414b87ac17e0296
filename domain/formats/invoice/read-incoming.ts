import { type Problem, Problems } from "../../intake/problems.ts";
import type { ReadContext } from "../../intake/reader.ts";
import { doubtsOf } from "../../invoicing/check-doubts.ts";
import { checkInvoice } from "../../invoicing/check-invoice.ts";
import type { InvoiceDocument } from "../../invoicing/schema/document.ts";
import { invariant } from "../../refusal.ts";
import { readInvoice } from "./read.ts";
import { verifySignature } from "./signature.ts";

/** Checks all that one file can show. Duplicates, originals and readings need the store, and are checked there. */
export function readIncomingInvoice(xml: string, { problems, sink }: ReadContext): string {
  const { root, document, signed, lines } = readInvoice(xml, problems);
  if (document) {
    const faults = [...checkInvoice(document), ...checkSignature(xml, document, signed)];
    for (const fault of faults) problems.error({ ...fault, line: nearestLine(fault.field ?? root, lines) });
    if (faults.length === 0) {
      warnOfDoubts(document, lines, problems);
      sink.record({ type: "invoice", xml }, {});
    }
  }
  return root.toLowerCase();
}

/** A document that `readIncomingInvoice` has let pass, with the warnings that it drew there. */
export function readAccepted(xml: string, file: string): { document: InvoiceDocument; warnings: readonly Problem[] } {
  const problems = new Problems(file);
  const { document, lines } = readInvoice(xml, problems);
  invariant(document, `${file} must be an invoice that has been read before`);
  warnOfDoubts(document, lines, problems);
  return { document, warnings: problems.warnings };
}

function warnOfDoubts(document: InvoiceDocument, lines: ReadonlyMap<string, number>, problems: Problems): void {
  for (const doubt of doubtsOf(document))
    problems.warn({ ...doubt, line: nearestLine(doubt.field ?? document.root, lines) });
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
