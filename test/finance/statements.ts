/* Writes camt.053 statements, with invented accounts. */

export function ibanOf(account: number): string {
  const national = `99999${String(account).padStart(11, "0")}`;
  return `AT${String(98n - (BigInt(`${national}102900`) % 97n)).padStart(2, "0")}${national}`;
}

export const CREDITOR_ID = "DE98ZZZ09999999999";

const tag = (name: string, content?: string) => (content ? `<${name}>${content}</${name}>` : "");
const amountOf = (eur: string, currency = "EUR") =>
  `<Amt Ccy="${currency}">${eur.replace("-", "")}</Amt><CdtDbtInd>${eur.startsWith("-") ? "DBIT" : "CRDT"}</CdtDbtInd>`;

export function transaction({ eur, text, endToEndId, iban, returned }: Record<string, string | undefined>): string {
  const parties = iban && `<Dbtr><Pty><Nm>A payer</Nm></Pty></Dbtr><DbtrAcct><Id><IBAN>${iban}</IBAN></Id></DbtrAcct>`;
  return `<TxDtls>${[
    tag("Refs", tag("EndToEndId", endToEndId ?? "NOTPROVIDED")),
    eur ? amountOf(eur) : "",
    tag("RltdPties", parties),
    tag("RmtInf", tag("Ustrd", text)),
    tag("RtrInf", tag("Rsn", tag("Cd", returned))),
  ].join("")}</TxDtls>`;
}

export function entry(eur: string, given: Record<string, string> = {}): string {
  const { date = "2024-11-29", status = "BOOK", reference, currency, reversal, details = transaction(given) } = given;
  return `<Ntry>${[
    tag("NtryRef", given.position),
    amountOf(eur, currency),
    tag("RvslInd", reversal),
    `<Sts><Cd>${status}</Cd></Sts><BookgDt>${tag(date.includes("T") ? "DtTm" : "Dt", date)}</BookgDt>`,
    tag("AcctSvcrRef", reference),
    tag("NtryDtls", details),
  ].join("")}</Ntry>\n`;
}

export function statement(account: string, entries: string[], { id = "1", currency = "EUR", version = "08" } = {}) {
  return `<?xml version="1.0" encoding="UTF-8"?>
<Document xmlns="urn:iso:std:iso:20022:tech:xsd:camt.053.001.${version}"><BkToCstmrStmt>
<GrpHdr><MsgId>M${id}</MsgId><CreDtTm>2024-11-30T05:00:00Z</CreDtTm></GrpHdr>
<Stmt><Id>${id}</Id><Acct><Id><IBAN>${account}</IBAN></Id><Ccy>${currency}</Ccy></Acct>
${entries.join("")}</Stmt></BkToCstmrStmt></Document>`;
}
