import { remarksOf } from "../../invoicing/draft-cancellation.ts";
import { linesOf } from "../../invoicing/figures.ts";
import { headerText } from "../../invoicing/fitting.ts";
import { issuerOf, overviewOf, payerOf } from "../../invoicing/overview.ts";
import { fullNameOf } from "../../invoicing/party-details.ts";
import type { InvoiceDocument, NameAddress } from "../../invoicing/schema/document.ts";
import type { Locale } from "../../locales/locale.ts";
import { earlierOf, laterOf } from "../../time/local-date.ts";
import { accountLines, addressLines, listed, stated } from "./notation.ts";
import { type Cell, COLOURS, type Paragraph, type Sheet, SMALL, WIDTH } from "./sheet.ts";

const LOGO = { x: WIDTH - 140, y: 40, width: 140, height: 52 };
/** Where the window of an envelope starts. */
const ADDRESS_TOP = 132;
const FOOTER_COLUMNS = [
  { x: 0, width: 148 },
  { x: 156, width: 142 },
  { x: 306, width: WIDTH - 306 },
];

/** From the issuer's name down to what the document is about. */
export function drawLetterhead(sheet: Sheet, document: InvoiceDocument, title: string, logo?: Uint8Array): void {
  const { locale } = sheet;
  const issuer = issuerOf(document).NameAddress;
  if (logo) sheet.image(logo, LOGO);
  const sender: Paragraph[] = [
    [fullNameOf(issuer), { size: 13, bold: true, colour: COLOURS.accent }],
    [listed(addressLines(locale, issuer.Address)), SMALL],
  ];
  sheet.row([{ x: 0, width: logo ? LOGO.x - 12 : WIDTH, paragraphs: sender }]);
  sheet.skip(14);
  sheet.skipTo(ADDRESS_TOP);
  sheet.row([addresseeCell(document, locale), ...factCells(document, locale)]);
  sheet.skip(18);
  sheet.paragraph(title, { size: 14, bold: true });
  sheet.paragraph(headerText(document, "ShortComment"), { size: 10.5 });
  sheet.paragraph(listed([supplyPeriod(document, locale), headerText(document, "HeaderComment")]), SMALL);
  for (const remark of remarksOnParties(document, locale)) sheet.paragraph(remark, { size: 8 });
  if (document.root === "Invoice") sheet.paragraph(remarksOf(document), { size: 8, bold: true });
  sheet.skip(10);
}

function addresseeCell(document: InvoiceDocument, locale: Locale): Cell {
  const addressee = document.InvoiceRecipient?.NameAddress ?? payerOf(document);
  const address = addressLines(locale, addressee.Address).map((line): Paragraph => [line, { size: 10 }]);
  return { x: 0, width: 240, paragraphs: [[fullNameOf(addressee), { size: 10, bold: true }], ...address] };
}

/** The party's id comes last, because only it can be long enough to wrap. */
function factCells(document: InvoiceDocument, locale: Locale): Cell[] {
  const { pdf: words } = locale.words;
  const { number, issuedOn, dueOn, cancels, party } = overviewOf(document);
  const vatNumber = payersVatNumber(document);
  const facts = Object.entries({
    [words.number]: number,
    [words.date]: locale.date(issuedOn),
    ...(cancels ? { [words.cancels]: cancels } : { [words.dueDate]: locale.date(dueOn) }),
    ...(vatNumber && !document.InvoiceRecipient && { [words.yourVatNumber]: vatNumber }),
    [words.yourId]: party,
  });
  return [
    { x: 278, width: 85, paragraphs: facts.map(([label]) => [label, { colour: COLOURS.muted, isOneLine: true }]) },
    { x: 363, width: WIDTH - 363, paragraphs: facts.map(([, fact]) => [fact, { align: "right" }]) },
  ];
}

function payersVatNumber({ Custom, Supplier, PaymentDetails }: InvoiceDocument): string | undefined {
  return stated(Custom?.SelfBilledBy ? Supplier.VATNumber : PaymentDetails.VATNumber);
}

function supplyPeriod(document: InvoiceDocument, locale: Locale): string | undefined {
  const period = document.Custom?.Period;
  const lines = !period && document.root === "Invoice" ? linesOf(document) : [];
  const days = period
    ? [period.From, period.To]
    : lines.flatMap((line) => [line.DateFrom, line.DateTo ?? line.DateFrom]);
  if (days.length === 0) return undefined;
  const { pdf: words } = locale.words;
  return words.supplyPeriod(words.fromTo(locale.date(days.reduce(earlierOf)), locale.date(days.reduce(laterOf))));
}

/** Who buys and who sells, where the addresses above do not tell. */
function remarksOnParties(document: InvoiceDocument, locale: Locale): (string | undefined)[] {
  const { pdf: words } = locale.words;
  const { Custom, Supplier, ContractPartner, InvoiceRecipient } = document;
  const inFull = (party: NameAddress, vatNumber: string | undefined): string =>
    listed([fullNameOf(party), ...addressLines(locale, party.Address), vatNumber && words.vatNumber(vatNumber)], ", ");
  return [
    InvoiceRecipient && words.contractPartner(inFull(payerOf(document), payersVatNumber(document))),
    Custom?.SelfBilledBy &&
      words.selfBilling(fullNameOf(ContractPartner.NameAddress), fullNameOf(Supplier.NameAddress)),
  ];
}

/** The issuer's own text, and below it the issuer's legal details, contact and account. */
export function footerCells(document: InvoiceDocument, locale: Locale): Cell[][] {
  const { pdf: words } = locale.words;
  const issuer = issuerOf(document);
  const { Phone, Email, Internet } = issuer.NameAddress.Address;
  const name = fullNameOf(issuer.NameAddress);
  const contact = issuer.AdministrativeContact[0]?.Name1;
  const vatNumber = stated(issuer.VATNumber);
  const registerNumber = document.Custom?.RegisterNumber ?? stated(issuer.CompanyRegistryNo);
  const jurisdiction = stated(issuer.PlaceOfJurisdiction);
  const columns = [
    [name, vatNumber && words.vatNumber(vatNumber), registerNumber && words.registerNumber(registerNumber)],
    [contact === name ? undefined : contact, Phone, Email, Internet],
    [...accountLines(locale, issuer.BankDetails[0]), jurisdiction && words.jurisdiction(jurisdiction)],
  ];
  const style = { ...SMALL, size: 6.5 };
  return [
    [{ x: 0, width: WIDTH, paragraphs: [[headerText(document, "FooterComment"), { ...style, colour: COLOURS.ink }]] }],
    FOOTER_COLUMNS.map((column, index) => ({
      ...column,
      paragraphs: (columns[index] ?? []).map((text) => [text, style]),
    })),
  ];
}
