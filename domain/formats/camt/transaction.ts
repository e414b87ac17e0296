import { compactIban } from "../../market/iban.ts";
import { LONGEST, oneLine, type Payment } from "../../market/payments.ts";
import { detached, type Element } from "../xml/element.ts";
import { allAt, centsOf, isInEuros, referenceAt, signOf, textAt } from "./fields.ts";

const AMOUNTS = ["Amt", "AmtDtls/TxAmt/Amt", "AmtDtls/InstdAmt/Amt"];
const TEXTS = ["Strd/CdtrRefInf/Ref", "Strd/RfrdDocInf/Nb", "Strd/AddtlRmtInf", "Ustrd"];
/** ISO 20022's codes for an unpaid direct debit and for returned transfers. */
const RETURN_CODES = ["UPDD", "RRTN", "ARET"];

type Side = Pick<Payment, "name" | "iban">;

/** One `TxDtls`. A batch can have very many, so their elements are not kept. */
export interface Transaction extends Pick<Payment, "text" | "endToEndId" | "bankReference" | "returnReason"> {
  /** Absent unless it is given in euros. */
  readonly cents?: bigint;
  readonly sign?: bigint;
  readonly isReturn: boolean;
  readonly batchIds: readonly string[];
  readonly debtor: Side;
  readonly creditor: Side;
}

export function transactionOf(details: Element): Transaction {
  const amount = AMOUNTS.flatMap((path) => allAt(details, path)).find(isInEuros);
  const texts = TEXTS.flatMap((path) => allAt(details, `RmtInf/${path}`)).map(({ text }) => text);
  return {
    cents: amount && centsOf(amount),
    sign: textAt(details, "CdtDbtInd") ? signOf(details) : undefined,
    text: detached(texts.join(" ").trim()) || (textAt(details, "AddtlTxInf") ?? ""),
    endToEndId: referenceAt(details, "Refs/EndToEndId"),
    bankReference: referenceAt(details, "Refs/AcctSvcrRef"),
    isReturn: allAt(details, "RtrInf").length > 0 || hasReturnCode(details),
    returnReason: referenceAt(details, "RtrInf/Rsn/Cd") ?? referenceAt(details, "RtrInf/Rsn/Prtry"),
    batchIds: batchIdsAt(details, "Refs"),
    debtor: sideOf(details, "Dbtr"),
    creditor: sideOf(details, "Cdtr"),
  };
}

export function hasReturnCode(element: Element): boolean {
  return RETURN_CODES.includes(textAt(element, "BkTxCd/Domn/Fmly/SubFmlyCd") ?? "");
}

export function batchIdsAt(element: Element, path: string): string[] {
  return ["PmtInfId", "MsgId"].flatMap((name) => referenceAt(element, `${path}/${name}`) ?? []);
}

/** In a return most banks keep the roles of the original, and some swap them. Neither side is the account itself. */
export function otherSideOf({ debtor, creditor }: Transaction, isDebtor: boolean, account: string): Side {
  const likely = isDebtor ? debtor : creditor;
  const other = isDebtor ? creditor : debtor;
  return likely.iban === account && other.iban !== undefined ? other : likely;
}

/** From version 07 the name lies one level deeper. */
function sideOf(details: Element, role: "Dbtr" | "Cdtr"): Side {
  const iban = referenceAt(details, `RltdPties/${role}Acct/Id/IBAN`);
  const name = textAt(details, `RltdPties/${role}/Nm`, `RltdPties/${role}/Pty/Nm`);
  return { name: name && oneLine(name, LONGEST.name), iban: iban && compactIban(iban) };
}
