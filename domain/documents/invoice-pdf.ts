import { remarksOf } from "../invoicing/draft-cancellation.ts";
import { linesOf } from "../invoicing/figures.ts";
import { type InvoiceOverview, overviewOf } from "../invoicing/overview.ts";
import { fullNameOf } from "../invoicing/party-details.ts";
import type { BankDetails, InvoiceDocument, NameAddress } from "../invoicing/schema/document.ts";
import { longDate, plainText, readableEur } from "../invoicing/wording.ts";
import { absolute } from "../numbers/decimal.ts";
import { earlierOf, laterOf } from "../time/local-date.ts";
import { codePointsOf, type Fonts, unprintableIn } from "./pdf/fonts.ts";
import { drawLineTable } from "./pdf/line-table.ts";
import { type Cell, COLOURS, Sheet, type Style, WIDTH } from "./pdf/sheet.ts";

const TITLES = { invoice: "Invoice", "credit note": "Credit note", cancellation: "Cancellation" };
/** Where the window of an envelope starts. */
const ADDRESS_TOP = 135;
const SMALL: Style = { size: 8, colour: COLOURS.muted };

/** An invoice, credit note or cancellation on A4. It shows nothing that the XML does not hold. */
export function invoicePdf(document: InvoiceDocument, fonts: Fonts): Promise<Uint8Array> {
  const overview = overviewOf(document);
  const mark = document.DocumentMode === "SIMU" ? " (simulated, not payable)" : "";
  const title = `${TITLES[overview.type]} ${overview.number}${mark}`;
  const issuer = plainText(fullNameOf(document.Supplier.NameAddress));
  const unprintable = unprintableIn(document, fonts);
  const sheet = new Sheet(fonts, { title, author: issuer, date: overview.issuedOn }, unprintable);

  sheet.paragraph(issuer, { size: 13, bold: true, colour: COLOURS.accent });
  sheet.paragraph(addressLines(document.Supplier.NameAddress).join(" · "), SMALL);
  sheet.skip(14);
  sheet.skipTo(ADDRESS_TOP);
  sheet.row([recipientCell(document), ...factCells(document, overview)]);
  sheet.skip(22);
  sheet.paragraph(title, { size: 16, bold: true });
  sheet.paragraph(headerText(document, "ShortComment"), { size: 11 });
  sheet.paragraph(servicePeriod(document), SMALL);
  sheet.paragraph(headerText(document, "HeaderComment"), SMALL);
  sheet.skip(12);
  drawLineTable(sheet, document);
  sheet.skip(10);
  for (const { text } of document.PaymentPosition.flatMap(({ AdditionalText }) => AdditionalText)) {
    sheet.paragraph(text, { size: 8.5 });
    sheet.skip(6);
  }
  const [request = "", ...details] = paymentLines(document, overview);
  const paragraphs = [[request, { bold: true }] as const, ...details.map((line) => [line] as const)];
  sheet.row([{ x: 12, width: WIDTH - 24, paragraphs }], { padding: 10, shaded: true });
  sheet.skip(8);
  for (const note of [...notesOf(document), fontNote(unprintable)]) sheet.paragraph(note, { ...SMALL, size: 7.5 });
  return sheet.finish((page, pages) => footerCells(document, `${overview.number} · Page ${page} of ${pages}`));
}

function headerText({ AddHeaderInformation }: InvoiceDocument, code: string): string {
  return AddHeaderInformation.find(({ AddHeaderInformationCode }) => AddHeaderInformationCode === code)?.text ?? "";
}

function addressLines({ Address }: NameAddress): string[] {
  const street = [Address.Street, Address.StreetNo].filter(Boolean).join(" ");
  const postBox = Address.POBoxNo ? `PO box ${Address.POBoxNo}` : "";
  return [street, postBox, `${Address.Country}-${Address.ZIP} ${Address.City}`].filter((line) => line !== "");
}

function recipientCell({ InvoiceRecipient, ContractPartner }: InvoiceDocument): Cell {
  const { NameAddress } = InvoiceRecipient ?? ContractPartner;
  const address = addressLines(NameAddress).map((line) => [line, { size: 10 }] as const);
  return { x: 0, width: 240, paragraphs: [[fullNameOf(NameAddress), { size: 10, bold: true }], ...address] };
}

/** The party's id comes last, because only it can be long enough to wrap. */
function factCells({ PaymentDetails }: InvoiceDocument, overview: InvoiceOverview): Cell[] {
  const facts = Object.entries({
    Number: overview.number,
    Date: longDate(overview.issuedOn),
    ...(overview.cancels ? { Cancels: overview.cancels } : { "Due date": longDate(overview.dueOn) }),
    ...(PaymentDetails.VATNumber && { "Your VAT number": PaymentDetails.VATNumber }),
    "Your party id": overview.party,
  });
  return [
    { x: 278, width: 85, paragraphs: facts.map(([label]) => [label, { size: 8.5, colour: COLOURS.muted }]) },
    { x: 363, width: WIDTH - 363, paragraphs: facts.map(([, fact]) => [fact, { size: 8.5, align: "right" }]) },
  ];
}

function servicePeriod(document: InvoiceDocument): string {
  const lines = document.root === "Invoice" ? linesOf(document) : [];
  const days = lines.flatMap(({ DateFrom, DateTo = DateFrom }) => [DateFrom, DateTo]);
  if (days.length === 0) return "";
  return `Period of supply: ${longDate(days.reduce(earlierOf))} to ${longDate(days.reduce(laterOf))}`;
}

function describeAccount(account: BankDetails | undefined): string {
  if (account?.IBAN) return `IBAN ${account.IBAN.replace(/.{4}(?=.)/g, "$& ")}`;
  return account ? `Account ${account.BankAccountNo}, bank code ${account.BankCode}` : "";
}

/** What the reader is to do, and then the details for doing it. */
function paymentLines(document: InvoiceDocument, overview: InvoiceOverview): string[] {
  if (overview.cancels) {
    const reason = remarksOf(document);
    return [`${overview.cancels} is cancelled in full.`, reason && `Reason: ${reason}`];
  }
  if (overview.gross === 0n) return ["There is nothing to pay."];
  const when = `EUR ${readableEur(absolute(overview.gross))} by ${longDate(overview.dueOn)}`;
  const reference = `Payment reference ${overview.paymentReference}`;
  if (overview.gross > 0n) return [`Please pay ${when}.`, describeAccount(document.Supplier.BankDetails[0]), reference];
  return [`We will pay you ${when}.`, describeAccount(document.PaymentDetails.BankDetails), reference];
}

function notesOf(document: InvoiceDocument): string[] {
  const items = document.root === "Invoice" ? [...document.ConsumptionItem, ...document.IndividualItem] : [];
  const notes = items.flatMap(({ AdditionalText }) => AdditionalText.map(({ text }) => text));
  const isCopy = document.LegalInvoiceType === "DSIG";
  return isCopy ? [...notes, "This is a copy for reading. The original is the digitally signed XML file."] : notes;
}

function fontNote(unprintable: readonly string[]): string {
  if (unprintable.length === 0) return "";
  return `A question mark stands for characters that this font lacks: ${codePointsOf(unprintable)}. The XML file has the text in full.`;
}

function footerCells({ Supplier }: InvoiceDocument, pageLabel: string): Cell[] {
  const style = { ...SMALL, size: 7 };
  const legal = `VAT number ${Supplier.VATNumber} · ${describeAccount(Supplier.BankDetails[0])}`;
  return [
    { x: 0, width: 330, paragraphs: [fullNameOf(Supplier.NameAddress), legal].map((text) => [text, style]) },
    { x: 335, width: WIDTH - 335, paragraphs: [[pageLabel, { ...style, align: "right" }]] },
  ];
}
