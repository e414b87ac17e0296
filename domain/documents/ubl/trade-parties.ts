import { compactNumber } from "../../invoicing/identity.ts";
import { fullNameOf } from "../../invoicing/party-details.ts";
import type { InvoiceDocument, NameAddress } from "../../invoicing/schema/document.ts";
import { plainText } from "../../invoicing/wording.ts";
import type { Party } from "../../market/master-data.ts";
import { stated } from "../pdf/notation.ts";
import { isCountry, isPeppolId, isVatNumber } from "./identifiers.ts";

type Details = "vatNumber" | "peppolId" | "street" | "zip" | "city" | "country" | "contact" | "phone" | "email";

export type TradeParty = Pick<Party, "id" | "name" | "registerNumber" | Details>;

export interface TradeParties {
  readonly seller: TradeParty;
  readonly buyer: TradeParty;
  readonly isSelfBilled: boolean;
}

/** The master data of today. It only stands in where the document has nothing that UBL can take. */
export interface PresentParties {
  readonly issuer?: Party;
  readonly payer?: Party;
}

export function tradePartiesOf(document: InvoiceDocument, present: PresentParties): TradeParties {
  const { Supplier, ContractPartner, Custom, RoutingHeader, PaymentDetails } = document;
  const isSelfBilled = Custom?.SelfBilledBy !== undefined;
  const issuer = { id: RoutingHeader.Sender.MessageAddress, registerNumber: Custom?.RegisterNumber };
  const payer = { id: document.DebitorAccount ?? RoutingHeader.Receiver.MessageAddress };
  const seller = {
    ...(isSelfBilled ? payer : issuer),
    ...detailsOf(Supplier.NameAddress),
    vatNumber: stated(Supplier.VATNumber),
    peppolId: Custom?.SellerPeppolId,
    contact: Supplier.AdministrativeContact[0]?.Name1,
  };
  const buyer = {
    ...(isSelfBilled ? issuer : payer),
    ...detailsOf(ContractPartner.NameAddress),
    vatNumber: PaymentDetails.VATNumber,
    peppolId: Custom?.BuyerPeppolId,
  };
  const presentBuyer = isSelfBilled ? present.issuer : present.payer;
  return {
    seller: completed(seller, isSelfBilled ? present.payer : present.issuer),
    // A buyer that had no VAT number when it was billed keeps none.
    buyer: completed(buyer, presentBuyer && { ...presentBuyer, vatNumber: buyer.vatNumber && presentBuyer.vatNumber }),
    isSelfBilled,
  };
}

export function isPeppol({ seller, buyer }: TradeParties): boolean {
  return seller.peppolId !== undefined && buyer.peppolId !== undefined;
}

/** Peppol's national rules go by the address or by the VAT number. */
export function isUnderRulesOf(country: string, party: TradeParty): boolean {
  return party.country === country || party.vatNumber?.startsWith(country) === true;
}

function detailsOf(party: NameAddress): Omit<TradeParty, "id"> {
  const { Street, ZIP, City, Country, Phone, Email } = party.Address;
  const name = plainText(fullNameOf(party));
  return { name, street: Street, zip: ZIP, city: City, country: Country, phone: Phone, email: Email };
}

function completed(billed: TradeParty, present: Party | undefined): TradeParty {
  if (!present) return billed;
  const { vatNumber = "", peppolId = "", country = "" } = billed;
  return {
    ...billed,
    vatNumber: isVatNumber(vatNumber) ? vatNumber : present.vatNumber && compactNumber(plainText(present.vatNumber)),
    peppolId: isPeppolId(peppolId) ? peppolId : present.peppolId,
    country: isCountry(country) ? country : present.country,
    phone: billed.phone ?? present.phone,
    email: billed.email ?? present.email,
  };
}
