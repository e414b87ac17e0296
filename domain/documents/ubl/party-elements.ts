import type { XmlContent } from "../../xml-output.ts";
import { partsOfPeppolId } from "./identifiers.ts";
import { isPeppol, isUnderRulesOf, type TradeParties, type TradeParty } from "./trade-parties.ts";

export const VAT_SCHEME = { "cbc:ID": "VAT" };
/** The Peppol ids that are numbers of the Belgian and Dutch registers. */
const REGISTER_SCHEMES = ["0208", "0106", "0190"];

interface Terms {
  /** Otherwise no VAT number may be stated. */
  readonly isSubjectToVat: boolean;
  /** The issuer's, for a direct debit. */
  readonly creditorId?: string;
}

export function partyElements(parties: TradeParties, { isSubjectToVat, creditorId }: Terms): XmlContent {
  const { seller, buyer, isSelfBilled } = parties;
  const creditor = creditorId ? [{ "cbc:ID": { "@schemeID": "SEPA", "#text": creditorId } }] : [];
  const element = (party: TradeParty, furtherIds: readonly XmlContent[]): XmlContent => ({
    "cbc:EndpointID": isPeppol(parties) ? schemed(party.peppolId as string) : undefined,
    "cac:PartyIdentification": [{ "cbc:ID": party.id }, ...furtherIds],
    "cac:PostalAddress": {
      "cbc:StreetName": party.street,
      "cbc:CityName": party.city,
      "cbc:PostalZone": party.zip,
      "cac:Country": { "cbc:IdentificationCode": party.country },
    },
    "cac:PartyTaxScheme":
      isSubjectToVat && party.vatNumber ? { "cbc:CompanyID": party.vatNumber, "cac:TaxScheme": VAT_SCHEME } : undefined,
    "cac:PartyLegalEntity": { "cbc:RegistrationName": party.name, "cbc:CompanyID": registerNumberOf(party, parties) },
  });
  const { contact = seller.name, phone, email } = seller;
  return {
    "cac:AccountingSupplierParty": {
      "cac:Party": {
        ...element(seller, isSelfBilled ? [] : creditor),
        "cac:Contact":
          phone || email ? { "cbc:Name": contact, "cbc:Telephone": phone, "cbc:ElectronicMail": email } : undefined,
      },
    },
    "cac:AccountingCustomerParty": { "cac:Party": element(buyer, []) },
    // A buyer that collects what a producer owes has no other place for its creditor id.
    "cac:PayeeParty":
      isSelfBilled && creditorId
        ? { "cac:PartyIdentification": creditor, "cac:PartyName": { "cbc:Name": buyer.name } }
        : undefined,
  };
}

function registerNumberOf(party: TradeParty, parties: TradeParties): XmlContent | string | undefined {
  const { peppolId = "", registerNumber } = party;
  const { scheme } = partsOfPeppolId(peppolId);
  const isDutch = isPeppol(parties) && isUnderRulesOf("NL", party);
  // The Dutch rules take only numbers that are marked as those of their own registers.
  const isTaken = REGISTER_SCHEMES.includes(scheme) && !(isDutch && scheme === "0208");
  if (isPeppol(parties) && isTaken) return schemed(peppolId);
  return isDutch ? undefined : registerNumber || undefined;
}

function schemed(peppolId: string): XmlContent {
  const { scheme, value } = partsOfPeppolId(peppolId);
  return { "@schemeID": scheme, "#text": value };
}
