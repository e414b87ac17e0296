import { writeCsv } from "../../domain/csv-output.ts";
import { ALM_GRID, AUSTRIAN_COMMUNITY, AUSTRIAN_MEMBERS, CITY_SUPPLIER, FACTORY, POINTS, type Point } from "./cast.ts";
import { ibanOf, peppolIdOf, vatNumberOf } from "./numbers.ts";

/* What the grid operator and the Austrian community bill. Every price and person is invented. */

const START = "2024-10-01";
const CONTRACT_COLUMNS = "issuer,contract,payer,metering_point,direction,tariff,valid_from,self_billed".split(",");

export const GRID_TARIFFS = `issuer,tariff,charge,description,kind,valid_from,price,vat_percent,hours,per,of
${ALM_GRID},HOME,use,Netznutzung,energy,${START},0.0712,20,,,
${ALM_GRID},HOME,base,Grundpreis,time,${START},42,20,,year,
${ALM_GRID},HOME,levy,Gebrauchsabgabe,percent,${START},6,20,,,use base
${ALM_GRID},WORKS,use,Netznutzung Tag,energy,${START},0.0231,20,,,
${ALM_GRID},WORKS,use,Netznutzung Nacht,energy,${START},0.0164,20,22:00-06:00,,
${ALM_GRID},WORKS,peak,Leistungspreis,peak,${START},54,20,,year,
`;

export const COMMUNITY_TARIFFS = `issuer,tariff,charge,description,kind,valid_from,price,vat_percent,basis,per,proration
${AUSTRIAN_COMMUNITY},BUY,energy,Strom aus der Gemeinschaft,energy,${START},0.118,20,shared,,
${AUSTRIAN_COMMUNITY},BUY,fee,Mitgliedsbeitrag,time,${START},2,20,,month,months
${AUSTRIAN_COMMUNITY},SELL,energy,Lieferung an die Gemeinschaft,energy,${START},-0.095,20,shared,,
`;

/** It is billed by the quarter but ends with October, so October's run writes its final invoice. */
const WITH_INSTALMENTS = "BUY-M-2";

export const INSTALMENTS = `issuer,contract,net_eur,vat_percent,valid_from
${AUSTRIAN_COMMUNITY},${WITH_INSTALMENTS},15,20,${START}
`;

/** In the order of `AUSTRIAN_MEMBERS`. */
const MEMBERS = [
  { id: "M-1", name: "Sonnenhof Brandstätter KG", street: "Hangweg 7", language: "de", isBusiness: true },
  { id: "M-2", name: "Theresa Moosleitner", street: "Hangweg 12", language: "de", isBusiness: false },
  { id: "M-3", name: "Bäckerei Kornblume OG", street: "Dorfplatz 2", language: "de", isBusiness: true },
  { id: "M-4", name: "Owen Fairbrook", street: "Almblick 5", language: "en", isBusiness: false },
].map((member, index) => ({ ...member, point: AUSTRIAN_MEMBERS[index] as Point }));

/** The numbers before this are the market parties'. */
const FIRST_NUMBER = 100;

/** The supplier pays for its customers' use of the grid, where the meters are read at least daily. */
export function gridContractsCsv(): string {
  const points = POINTS.filter(
    ({ grid, supplier, metering }) => grid === ALM_GRID && supplier === CITY_SUPPLIER && metering !== "annual",
  );
  const rows = points.map((point, index) => {
    const tariff = point === FACTORY ? "WORKS" : "HOME";
    return [ALM_GRID, `N-${index + 1}`, CITY_SUPPLIER, point.id, point.direction, tariff, START, "no"];
  });
  return writeCsv(CONTRACT_COLUMNS, rows);
}

export function customersCsv(): string {
  const header = "party_id,name,role,vat_number,peppol_id,street,zip,city,country,iban,email,language";
  const rows = MEMBERS.map(({ id, name, street, language, isBusiness }, index) => {
    const vatNumber = vatNumberOf("AT", FIRST_NUMBER + index);
    const ids = isBusiness ? [vatNumber, peppolIdOf("AT", vatNumber)] : ["", ""];
    const contact = [ibanOf(FIRST_NUMBER + index), `${id.toLowerCase()}@sonnenhang.example`, language];
    return [id, name, "customer", ...ids, street, "4645", "Grünau", "AT", ...contact];
  });
  return writeCsv(header.split(","), rows);
}

export function addressesCsv(): string {
  const rows = MEMBERS.map(({ point, street }) => [point.id, street, "4645", "Grünau", "AT"]);
  return writeCsv(["metering_point", "street", "zip", "city", "country"], rows);
}

export function memberContractsCsv(): string {
  const rows = MEMBERS.map(({ id, point }) => {
    const [tariff, selfBilled] = point.direction === "generation" ? ["SELL", "yes"] : ["BUY", "no"];
    const contract = `${tariff}-${id}`;
    const [cycle, end] = contract === WITH_INSTALMENTS ? ["quarter", "2024-11-01"] : ["month", ""];
    return [AUSTRIAN_COMMUNITY, contract, id, point.id, point.direction, tariff, START, selfBilled, cycle, end];
  });
  return writeCsv([...CONTRACT_COLUMNS, "cycle", "valid_to"], rows);
}
