import type { Problem } from "../intake/problems.ts";
import { checkLine, checkPeriod } from "./check-lines.ts";
import { checkMeter } from "./check-meters.ts";
import { checkGrossTotal, checkOtherPositions, checkSums } from "./check-totals.ts";
import { isBooked, type Located, linesOf, located } from "./figures.ts";
import { invoiceIdentity } from "./identity.ts";
import type { BankDetails, Invoice, InvoiceDocument } from "./schema/document.ts";

/** Every way in which a document contradicts itself. A problem's `field` is the path of the element. */
export function checkInvoice(document: InvoiceDocument): Problem[] {
  return [
    ...checkOwnNumber(document),
    ...checkPointCount(document),
    ...checkEcNumber(document),
    ...checkInstalment(document),
    ...accountsOf(document).flatMap(checkAccount),
    ...(document.root === "Invoice" ? checkItems(document) : []),
    ...checkOtherPositions(document),
    ...checkGrossTotal(document),
  ];
}

function checkItems(invoice: Invoice): Problem[] {
  const consumption = located(invoice.ConsumptionItem, "Invoice/ConsumptionItem");
  const individual = located(invoice.IndividualItem, "Invoice/IndividualItem");
  const lines = linesOf(invoice);
  return [
    ...checkListed([...consumption, ...individual], new Set(invoice.MeteringPointInfo.MeteringPoint)),
    ...consumption.flatMap((item) => [
      ...checkPeriod(`${item.path}/BillingPeriodEnd`, item.BillingPeriodStart, item.BillingPeriodEnd),
      ...located(item.MeteringPosition, `${item.path}/MeteringPosition`).flatMap(checkMeter),
    ]),
    ...individual.flatMap((item) => checkPeriod(`${item.path}/DateTo`, item.DateFrom, item.DateTo)),
    ...lines.flatMap(checkLine),
    ...checkSums(invoice.PaymentPosition, lines.filter(isBooked)),
  ];
}

function checkOwnNumber(document: InvoiceDocument): Problem[] {
  const { number, cancels } = invoiceIdentity(document);
  if (number !== cancels) return [];
  const message = "the number of the cancelled invoice is used again";
  return [{ field: "Cancellation/InvoiceNumber", message, value: number, expected: "a number of its own" }];
}

/** A document about metering points between two market participants is a grid invoice. */
function checkEcNumber({ root, RoutingHeader, MeteringPointInfo, Supplier, Custom }: InvoiceDocument): Problem[] {
  if (Custom?.SelfBilledBy) return [];
  const isExchanged = [RoutingHeader.Sender, RoutingHeader.Receiver].every(
    ({ AddressType }) => AddressType === "ECNumber",
  );
  if (!isExchanged || MeteringPointInfo.MeteringPoint.length === 0 || Supplier.ECNumber?.trim()) return [];
  const expected = `the grid operator's EC number, such as ${RoutingHeader.Sender.MessageAddress}`;
  return [{ field: `${root}/Supplier/@ECNumber`, message: "missing in a grid invoice", expected }];
}

function checkInstalment({ DocumentType, PaymentPosition }: InvoiceDocument): Problem[] {
  const asksForOne = PaymentPosition.some(({ PaymentPositionQualifier }) => PaymentPositionQualifier === "TZBA");
  if (DocumentType !== "386" || asksForOne) return [];
  const message = "an instalment invoice (DocumentType 386) names no instalment";
  return [{ field: "Invoice/PaymentPosition", message, expected: "a position with the qualifier TZBA" }];
}

function checkPointCount({ root, MeteringPointInfo }: InvoiceDocument): Problem[] {
  const { MeteringPointCount: value, MeteringPoint: points } = MeteringPointInfo;
  if (value === undefined || points.length === 0 || Number(value) === points.length) return [];
  const field = `${root}/MeteringPointInfo/@MeteringPointCount`;
  return [{ field, message: "not the number of points listed", value, expected: String(points.length) }];
}

/** The layout of that list is an assumption, so an invoice in which none is found is not held to it. */
function checkListed(items: readonly Located<{ MeteringPoint?: string }>[], listed: ReadonlySet<string>): Problem[] {
  return items.flatMap(({ MeteringPoint: value, path }) => {
    if (value === undefined || listed.size === 0 || listed.has(value)) return [];
    return [{ field: `${path}/MeteringPoint`, message: "not listed", value, expected: "a point of MeteringPointInfo" }];
  });
}

function accountsOf(document: InvoiceDocument): Located<BankDetails>[] {
  const { root, PaymentDetails } = document;
  const holders = ["Supplier", "ContractPartner", "InvoiceRecipient"] as const;
  const held = holders.flatMap((name) => located(document[name]?.BankDetails ?? [], `${root}/${name}/BankDetails`));
  const paidThrough = PaymentDetails.BankDetails;
  return paidThrough ? [{ ...paidThrough, path: `${root}/PaymentDetails/BankDetails` }, ...held] : held;
}

/** The specification wants a BIC beside the IBAN, which SEPA transfers have since stopped needing. */
function checkAccount({ IBAN, BankCode, BankAccountNo, path }: Located<BankDetails>): Problem[] {
  if (IBAN || (BankCode && BankAccountNo)) return [];
  return [{ field: path, message: "names no account", expected: "an IBAN, or BankCode and BankAccountNo" }];
}
