import fc from "fast-check";
import { draftBill } from "../../domain/invoicing/draft-bill.ts";
import { draftCancellation } from "../../domain/invoicing/draft-cancellation.ts";
import { draftInstalment } from "../../domain/invoicing/draft-instalment.ts";
import { formatEur } from "../../domain/numbers/money.ts";
import { anyBillOrder } from "./any-bill.ts";
import {
  billLine,
  billOf,
  contractWith,
  gridOperator,
  household,
  householdInvoice,
  OCTOBER,
  orderFor,
  producerInvoice,
} from "./bills.ts";
import { cancelling, invoiceFor, issuer, line, party, resultWith } from "./market.ts";

export const PEPPOL_IDS = ["0208:0999999922", "0088:9099999000017"];
export const onPeppol = (one, index = 0) => ({ ...one, peppolId: PEPPOL_IDS[index] });
export const MANDATE = { id: "M-1", creditorId: "AT12ZZZ00000000001", iban: party.iban };
export const cancelled = (invoice) => draftCancellation(invoice, cancelling);

const both = { issuer: onPeppol(issuer), party: onPeppol(party, 1) };
const settled = (lines, more = {}) => invoiceFor({ ...both, result: resultWith(lines), ...more });
const treated = (vatTreatment) => invoiceFor({ ...both, party: { ...both.party, vatTreatment } });
const billed = (lines, more = {}) => draftBill(orderFor(billOf([contractWith(lines)]), more));
const energy = billLine("energy", "Energy", "1000", "0.1");
const roundedUp = { net: "8.33", vatRate: "20", vat: "1.67" };
const producer = { ...household, iban: party.iban };

export const CASES = {
  clearing: invoiceFor(both),
  credit: settled([line("delivered", "2980.000", "-298.00")]),
  zero: settled([]),
  reverseCharge: treated("reverse_charge"),
  notTaxable: treated("not_taxable"),
  simulated: invoiceFor({ ...both, isSimulated: true }),
  difference: settled([line("drawn", "1500.000", "150.00", { previousKwh: "1000.000", previousEur: "110.00" })], {
    corrects: [{ number: "GS-2024-000000", issuedOn: "2024-11-01" }],
  }),
  beforeTheExtension: { ...treated("reverse_charge"), Custom: undefined },
  household: householdInvoice(),
  directDebit: householdInvoice({ mandate: MANDATE }),
  otherRecipient: householdInvoice({ recipient: party, issuer: { ...gridOperator, footer: "Ask for #abc#." } }),
  producer: producerInvoice(),
  producerOnPeppol: producerInvoice({ issuer: onPeppol(gridOperator), payer: onPeppol(producer, 1) }),
  instalment: draftInstalment({ ...orderFor(undefined), contract: "C-1", days: OCTOBER, amounts: [roundedUp] }),
  setOff: billed([energy], { instalments: { paid: Array(6).fill(roundedUp), next: [roundedUp] } }),
  manySetOff: billed([energy], { payer: producer, instalments: { paid: Array(300).fill(roundedUp) } }),
};

const instalments = fc.array(
  fc.record({ net: fc.bigInt(0n, 99_999n).map((cents) => formatEur(cents)), vatRate: fc.constantFrom("20", "0", "n") }),
  { maxLength: 3 },
);
const terms = fc.record({
  country: fc.constantFrom("AT", "BE", "DE", "FR", "NL"),
  peppolId: fc.constantFrom(undefined, ...PEPPOL_IDS, "0106:99999999", "9914:ATU20000002"),
  vatTreatment: fc.constantFrom("standard", "reverse_charge"),
  mandate: fc.constantFrom(undefined, MANDATE),
  instalments: fc.record({ paid: instalments, due: instalments }, { requiredKeys: [] }),
  isCancelled: fc.constantFrom(false, false, true),
});

/** Any bill, within each country that has rules of its own, on Peppol or not; or its cancellation. */
export const anyDocument = fc
  .tuple(anyBillOrder, terms)
  .map(([order, { country, peppolId, vatTreatment, isCancelled, ...more }]) => {
    const local = { country, peppolId, vatNumber: `${country}999999999B01` };
    const parties = { issuer: { ...order.issuer, ...local }, payer: { ...order.payer, ...local, vatTreatment } };
    const invoice = draftBill({ ...order, ...parties, ...more });
    return isCancelled ? cancelled(invoice) : invoice;
  });
