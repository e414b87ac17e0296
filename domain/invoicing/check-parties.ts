import type { Problem } from "../intake/problems.ts";
import type { Party } from "../market/master-data.ts";
import { nearestClause, nearestId } from "../market/nearest-id.ts";
import { compactNumber } from "./identity.ts";
import type { InvoiceDocument } from "./schema/document.ts";

/** A registered id that differs from an address by more than this is not worth suggesting. */
const MOST_TYPING_ERRORS = 2;

/** How a document names one of its two sides. */
export interface Addressee {
  readonly address: string;
  readonly vatNumber?: string;
}

export function recipientOf({ RoutingHeader, PaymentDetails, Supplier, Custom }: InvoiceDocument): Addressee {
  const { VATNumber } = Custom?.SelfBilledBy ? Supplier : PaymentDetails;
  return { address: RoutingHeader.Receiver.MessageAddress.trim(), vatNumber: VATNumber };
}

export function senderOf({ Supplier, RoutingHeader, Custom }: InvoiceDocument): Addressee {
  const { ECNumber, VATNumber } = Custom?.SelfBilledBy ?? Supplier;
  return { address: ECNumber?.trim() || RoutingHeader.Sender.MessageAddress.trim(), vatNumber: VATNumber };
}

/** The party whose id is the address, or else the only one with the VAT number. */
export function partyFor({ address, vatNumber }: Addressee, parties: ReadonlyMap<string, Party>): Party | undefined {
  const named = parties.get(address);
  if (named || vatNumber === undefined) return named;
  const holders = [...parties.values()].filter((party) => hasVatNumber(party, vatNumber));
  return holders.length === 1 ? holders[0] : undefined;
}

/**
 * What the registered parties say against a document. Whoever pays it must learn that it came from somebody other than
 * its issuer, or names another account. `sender` is undefined for the market's operator.
 */
export function doubtsOfParties(
  document: InvoiceDocument,
  parties: ReadonlyMap<string, Party>,
  sender: string | undefined,
): Problem[] {
  const { root, Supplier, PaymentDetails, Custom } = document;
  const addressee = recipientOf(document);
  const recipient = partyFor(addressee, parties);
  const { address } = senderOf(document);
  const issuer = partyFor(senderOf(document), parties);
  // A self-billed document goes to its seller, unless it names another party as that.
  const named = partyFor({ address: Supplier.ECNumber?.trim() ?? "", vatNumber: Supplier.VATNumber }, parties);
  const seller = Custom?.SelfBilledBy ? (named ?? recipient) : issuer;
  const buyer = Custom?.SelfBilledBy ? issuer : recipient;
  const doubts = [
    ...doubtVatNumber(`${root}/Supplier/@VATNumber`, Supplier.VATNumber, seller),
    ...doubtVatNumber(`${root}/PaymentDetails/@VATNumber`, PaymentDetails.VATNumber, buyer),
    ...doubtAccounts(document, seller),
  ];
  if (sender !== undefined && sender !== issuer?.id && sender !== recipient?.id) {
    const message = `${sender} delivered the document, but is neither its issuer nor its recipient`;
    doubts.push({ field: `${root}/Supplier`, message, value: address });
  }
  return doubts;
}

/** For the sender alone: by the time a recipient gets the document, this no longer holds. */
export function unknownRecipient(document: InvoiceDocument, parties: ReadonlyMap<string, Party>): Problem | undefined {
  const addressee = recipientOf(document);
  if (partyFor(addressee, parties)) return undefined;
  const nearest = nearestClause(nearestId(addressee.address, parties.keys(), MOST_TYPING_ERRORS));
  return {
    field: `${document.root}/RoutingHeader/Receiver/MessageAddress`,
    message: `the recipient is no party of this market, so the document is not passed on until it is one${nearest}`,
    value: addressee.address,
  };
}

function hasVatNumber(party: Party, vatNumber: string): boolean {
  return party.vatNumber !== undefined && compactNumber(party.vatNumber) === compactNumber(vatNumber);
}

/** The registered number and account are not quoted, since any partner can send a document and read its receipt. */
function doubtVatNumber(field: string, value: string | undefined, party: Party | undefined): Problem[] {
  if (value === undefined || !party?.vatNumber || hasVatNumber(party, value)) return [];
  return [{ field, message: `not the VAT number that is registered for ${party.id}`, value }];
}

function doubtAccounts({ root, Supplier }: InvoiceDocument, issuer: Party | undefined): Problem[] {
  if (!issuer?.iban) return [];
  const ibans = Supplier.BankDetails.flatMap(({ IBAN }) => IBAN || []);
  if (ibans.length === 0 || ibans.includes(issuer.iban)) return [];
  const message = `not the account that is registered for ${issuer.id}`;
  return [{ field: `${root}/Supplier/BankDetails[1]/IBAN`, message, value: ibans.join(", ") }];
}
