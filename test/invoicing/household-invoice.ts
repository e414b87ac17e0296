import { readXml } from "../../domain/formats/read-xml.ts";
import { readWith } from "../support/reading.ts";

const tags = (values) =>
  Object.entries(values)
    .map(([name, value]) => `<${name}>${value}</${name}>`)
    .join("\n");

const ADDRESS = `<Address>${tags({ Street: "Lindenweg", StreetNo: 3, ZIP: 9999, City: "Musterdorf", Country: "AT" })}</Address>`;
const named = (name) => `<NameAddress><Name><Name1>${name}</Name1></Name>${ADDRESS}</NameAddress>`;
export const POINT = "AT9990000999900000000000000000001";

function position(product, quantity, unit, price, net, time) {
  const definition = time
    ? `<TimeDefinition TimeUnitPricePerItem="${time.unit}" TimeUnitTimeShare="${time.unit}">
${tags({ TimeBasis: time.basis, TimeShare: time.share })}</TimeDefinition>`
    : "";
  return `<ConsumptionBillingPositions ProductCodeType="VEO" BillingPositionType="B">
${tags({ ProductID: product, ProductDescription: product, BillingQuantity: quantity, BillingUOM: unit })}
${tags({ DateFrom: "2007-01-01", DateTo: "2007-11-05", PricePerItem: price })}${definition}
${tags({ NetAmount: net, VATPercentage: "20.0" })}
</ConsumptionBillingPositions>`;
}

function meter(device, from, to, quantity, factor, billed) {
  const conversion = factor
    ? `<ConversionIndication ConversionType="AZF"><ConversionValue>${factor}</ConversionValue></ConversionIndication>`
    : "";
  return `<MeteringPosition>
<DeviceNumber>${device}</DeviceNumber><Meter MeterCodeType="OBIS"><MeterCode>1-1:1.8.0</MeterCode></Meter>
${tags({ DateFrom: from[0], MeterValueFrom: from[1], DateTo: to[0], MeterValueTo: to[1], MeteringMethodTo: "01" })}
${tags({ MeteringUOM: "KWH", MeteringQuantity: quantity })}${conversion}
${tags({ BillingUOM: "KWH", BillingQuantity: billed })}
</MeteringPosition>`;
}

/** A grid invoice with the specification's worked figures, written without the product's writer. */
export const HOUSEHOLD_INVOICE = `<?xml version="1.0" encoding="UTF-8"?>
<Invoice xmlns="http://www.ebutilities.at/invoice/02p00" SchemaVersion="02.00" DocumentMode="ORIG" LegalInvoiceType="PAP">
<RoutingHeader><MessageNumber>M1</MessageNumber>
<Sender AddressType="ECNumber"><MessageAddress>AT999000</MessageAddress></Sender>
<Receiver AddressType="ECNumber"><MessageAddress>AT998000</MessageAddress></Receiver>
<DocumentCreationDateTime>2007-11-20T08:00:00</DocumentCreationDateTime></RoutingHeader>
${tags({ DocumentType: 82, InvoiceNumber: "N-0042", ReferenceNumber: "0007" })}
<MeteringPointInfo MeteringPointCount="1"><MeteringPoint>${POINT}</MeteringPoint></MeteringPointInfo>
<InvoiceDate>2007-11-20</InvoiceDate>
<PaymentDetails VATNumber="ATU30000003">
${tags({ DueDate: "2007-12-04", TotalGrossAmount: "94.81", Currency: "EUR", PaymentMethodType: "U1", PaymentReference: 42 })}
</PaymentDetails>
<Supplier ECNumber="AT999000" VATNumber="ATU40000004">${named("Netz Musterdorf")}
<BankDetails>${tags({ BankCountryCode: "AT", BankCode: 99997, BankAccountNo: 777 })}</BankDetails>
${tags({ PlaceOfJurisdiction: "Musterdorf", "DVR-No": "0000001", CompanyRegistryNo: "FN 1a" })}
</Supplier>
<ContractPartner>${named("Bäckerei am Anger")}</ContractPartner>
<ConsumptionItem>
${tags({ MeteringPoint: POINT, BillingReason: "01", Sector: "01" })}
${tags({ BillingPeriodStart: "2007-01-01", BillingPeriodEnd: "2007-11-05" })}
<DeliveryAddress>${ADDRESS}</DeliveryAddress>
${meter("A1", ["2007-01-01", "44246.3"], ["2007-11-01", "46333.9"], "2087.6", "0.5", "1043.8")}
${meter("A2", ["2007-11-02", "0"], ["2007-11-05", "50"], "50", undefined, "50")}
${position("Grid use", 586, "KWH", "0.049", "28.71")}
${position("Losses", 586, "KWH", "0.003", "1.76")}
${position("Base", 1, "PCE", "8.28", "7.01", { unit: "Day", basis: "365", share: "309" })}
${position("Meter", 1, "PCE", "28.56", "15.51", { unit: "Month", basis: "12", share: "6.5161" })}
${position("Meter", 1, "PCE", "12.00", "3.48", { unit: "Month", basis: "12", share: "3.4839" })}
${position("Levy", 586, "KWH", "0.015", "8.79")}
${position("Flat rate", 1, "PCE", "1.25", "13.75", { unit: "Month", basis: "1", share: "11" })}
</ConsumptionItem>
<PaymentPosition PaymentPositionQualifier="FAKT">
${tags({ Description: "Sum", NetAmount: "79.01", VATPercentage: "20.00", VATAmount: "15.80" })}
</PaymentPosition>
</Invoice>
`;

/** The household invoice with each `[from, to]` replaced once. */
export function changed(...replacements) {
  return replacements.reduce((xml, [from, to]) => {
    const result = xml.replace(from, to);
    if (result === xml) throw new Error(`${from} is not in the invoice`);
    return result;
  }, HOUSEHOLD_INVOICE);
}

export function receive(xml) {
  return readWith(readXml, xml, { name: "invoice.xml" });
}
