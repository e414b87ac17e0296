import { type AccountHolder, blockIdOf, type Order, type PaymentFile } from "../../finance/payment-file.ts";
import { sumOf } from "../../invoicing/figures.ts";
import { absolute } from "../../numbers/decimal.ts";
import { formatEur, parseEur } from "../../numbers/money.ts";
import { sortedBy } from "../../ordering.ts";
import { invariant } from "../../refusal.ts";
import { type XmlContent, xmlWriter } from "../../xml-output.ts";
import { sepaText } from "./sepa-text.ts";

const NAMESPACE = "urn:iso:std:iso:20022:tech:xsd:";
const LONGEST = { name: 70, street: 70, zip: 16, city: 35, remittance: 140 };
const NOT_PROVIDED = "NOTPROVIDED";
const SEPA = { SvcLvl: { Cd: "SEPA" } };
/** The payer shares the charges as SEPA's rules say. */
const CHARGES = "SLEV";

export interface Initiator extends AccountHolder {
  readonly creditorId?: string;
}

const write = xmlWriter();

/** pain.001.001.09 for transfers, pain.008.001.08 for direct debits. */
export function writePain(file: PaymentFile, issuer: Initiator, orders: readonly Order[]): string {
  const totals = totalsOf(orders);
  invariant(totals.NbOfTxs === file.count && totals.CtrlSum === file.totalEur, `${file.id} differs from its orders`);
  const GrpHdr = { MsgId: file.id, CreDtTm: `${file.createdAt.slice(0, 19)}Z`, ...totals, InitgPty: nameOf(issuer) };
  const blocks = [...Map.groupBy(sortedBy(orders, blockIdOf), blockIdOf).values()];
  if (file.kind === "transfer") {
    const CstmrCdtTrfInitn = { GrpHdr, PmtInf: blocks.map((block) => transferBlock(issuer, block)) };
    return write({ Document: { "@xmlns": `${NAMESPACE}pain.001.001.09`, CstmrCdtTrfInitn } });
  }
  const CstmrDrctDbtInitn = { GrpHdr, PmtInf: blocks.map((block) => debitBlock(issuer, block)) };
  return write({ Document: { "@xmlns": `${NAMESPACE}pain.008.001.08`, CstmrDrctDbtInitn } });
}

function transferBlock(issuer: Initiator, orders: readonly Order[]): XmlContent {
  const first = orders[0] as Order;
  return {
    PmtInfId: blockIdOf(first),
    PmtMtd: "TRF",
    ...totalsOf(orders),
    PmtTpInf: SEPA,
    ReqdExctnDt: { Dt: first.date },
    Dbtr: partyOf(issuer),
    DbtrAcct: accountOf(issuer),
    DbtrAgt: bankOf(issuer),
    ChrgBr: CHARGES,
    CdtTrfTxInf: orders.map((order) => ({
      PmtId: { EndToEndId: order.id },
      Amt: { InstdAmt: amountOf(order) },
      CdtrAgt: order.holder.bic === undefined ? undefined : bankOf(order.holder),
      Cdtr: partyOf(order.holder),
      CdtrAcct: accountOf(order.holder),
      RmtInf: remittanceOf(order),
    })),
  };
}

function debitBlock(issuer: Initiator, orders: readonly Order[]): XmlContent {
  const first = orders[0] as Order;
  invariant(issuer.creditorId, `${issuer.id} collects debits without a creditor id`);
  return {
    PmtInfId: blockIdOf(first),
    PmtMtd: "DD",
    ...totalsOf(orders),
    // A mandate's first collection may be marked as recurring too.
    PmtTpInf: { ...SEPA, LclInstrm: { Cd: first.kind === "b2b debit" ? "B2B" : "CORE" }, SeqTp: "RCUR" },
    ReqdColltnDt: first.date,
    Cdtr: partyOf(issuer),
    CdtrAcct: accountOf(issuer),
    CdtrAgt: bankOf(issuer),
    ChrgBr: CHARGES,
    CdtrSchmeId: { Id: { PrvtId: { Othr: { Id: issuer.creditorId, SchmeNm: { Prtry: "SEPA" } } } } },
    DrctDbtTxInf: orders.map((order) => ({
      PmtId: { EndToEndId: order.id },
      InstdAmt: amountOf(order),
      DrctDbtTx: { MndtRltdInf: mandateOf(order) },
      DbtrAgt: bankOf(order.holder),
      Dbtr: partyOf(order.holder),
      DbtrAcct: accountOf(order.holder),
      RmtInf: remittanceOf(order),
    })),
  };
}

function mandateOf({ id, mandate }: Order): XmlContent {
  invariant(mandate, `${id} is a debit without a mandate`);
  // SMNDA stands for "same mandate, new debtor account".
  const amendment = { AmdmntInd: "true", AmdmntInfDtls: { OrgnlDbtrAcct: { Id: { Othr: { Id: "SMNDA" } } } } };
  return { MndtId: mandate.id, DtOfSgntr: mandate.signedOn, ...(mandate.hasNewAccount && amendment) };
}

function totalsOf(orders: readonly Order[]): { NbOfTxs: number; CtrlSum: string } {
  return { NbOfTxs: orders.length, CtrlSum: formatEur(sumOf(orders, ({ eur }) => absolute(parseEur(eur)))) };
}

function amountOf({ eur }: Order): XmlContent {
  return { "@Ccy": "EUR", "#text": formatEur(absolute(parseEur(eur))) };
}

function nameOf({ name, id }: AccountHolder): XmlContent {
  return { Nm: sepaText(name, LONGEST.name) ?? sepaText(id, LONGEST.name) ?? NOT_PROVIDED };
}

/** A structured address needs its town and country. Within the EEA a payment needs no address at all. */
function partyOf(holder: AccountHolder): XmlContent {
  const PstlAdr = {
    StrtNm: sepaText(holder.street, LONGEST.street),
    PstCd: sepaText(holder.zip, LONGEST.zip),
    TwnNm: sepaText(holder.city, LONGEST.city),
    Ctry: holder.country,
  };
  return { ...nameOf(holder), ...(PstlAdr.TwnNm && PstlAdr.Ctry && { PstlAdr }) };
}

function accountOf({ iban }: AccountHolder): XmlContent {
  return { Id: { IBAN: iban } };
}

function bankOf({ bic }: AccountHolder): XmlContent {
  return { FinInstnId: bic === undefined ? { Othr: { Id: NOT_PROVIDED } } : { BICFI: bic } };
}

/** No number is cut, since a part of one could be another's. */
function remittanceOf({ allocations }: Order): XmlContent {
  const numbers = allocations.map(({ item }) => item);
  const textOf = (count: number): string =>
    numbers.slice(0, count).join(", ") + (count < numbers.length ? ` (+${numbers.length - count})` : "");
  let count = numbers.length;
  while (textOf(count).length > LONGEST.remittance) count--;
  return { Ustrd: textOf(count) };
}
