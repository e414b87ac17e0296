import { compactNumber } from "../../invoicing/identity.ts";
import type { MissingField } from "../../invoicing/party-details.ts";
import { isCountry, isPeppolId, isVatNumber } from "./identifiers.ts";
import { isPeppol, isUnderRulesOf, type TradeParties, type TradeParty } from "./trade-parties.ts";

/** The cells of the parties' data without which the UBL form would be refused. The other forms can do without. */
export function missingUblFields(parties: TradeParties, isSubjectToVat: boolean): MissingField[] {
  const { seller, buyer, isSelfBilled } = parties;
  const missing: MissingField[] = [];
  const note = ({ id }: TradeParty, field: string, fault: string): void => {
    missing.push({ party: id, field, message: `${field} of ${id} ${fault}` });
  };
  if (isSubjectToVat && !seller.vatNumber)
    note(seller, "vat_number", "is missing, which UBL needs of a seller that charges VAT");
  for (const party of seller.id === buyer.id ? [seller] : [seller, buyer]) {
    const { vatNumber, country = "", peppolId = "" } = party;
    if (isSubjectToVat && vatNumber && !isVatNumber(compactNumber(vatNumber)))
      note(party, "vat_number", "does not start with a country code, which UBL needs");
    if (!isCountry(country)) note(party, "country", "is no code of ISO 3166, which UBL needs");
    if (isPeppol(parties) && !isPeppolId(peppolId))
      note(party, "peppol_id", "has an unknown scheme or wrong check digits, so its UBL would be refused");
  }
  if (isPeppol(parties) && !isSelfBilled && isUnderRulesOf("DE", seller) && isUnderRulesOf("DE", buyer)) {
    for (const field of ["phone", "email"] as const)
      if (!seller[field]) note(seller, field, "is missing, which UBL for Peppol needs within Germany");
  }
  return missing;
}
