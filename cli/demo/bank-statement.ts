import { sumOf } from "../../domain/invoicing/figures.ts";
import type { IssuedInvoice } from "../../domain/invoicing/issued-invoice.ts";
import { absolute } from "../../domain/numbers/decimal.ts";
import { formatEur, parseEur } from "../../domain/numbers/money.ts";
import { sortedBy } from "../../domain/ordering.ts";
import { earlierOf, type LocalDate } from "../../domain/time/local-date.ts";

const OPENING_CENTS = 25_000_000n;

/** A camt.053 in which each of the documents is paid, on its due date at the latest. */
export function statementXml(iban: string, date: LocalDate, paid: readonly IssuedInvoice[]): string {
  const entries = sortedBy(paid, ({ dueOn }) => dueOn).map((one) => entryOf(one, earlierOf(one.dueOn, date)));
  const firstDay = paid.map(({ dueOn }) => dueOn).reduce(earlierOf, date);
  const closing = OPENING_CENTS + sumOf(paid, ({ grossEur }) => parseEur(grossEur));
  const heading = `${iban.slice(-7)}-${date}`;
  return `<?xml version="1.0" encoding="UTF-8"?>
<Document xmlns="urn:iso:std:iso:20022:tech:xsd:camt.053.001.08">
  <BkToCstmrStmt>
    <GrpHdr><MsgId>${heading}</MsgId><CreDtTm>${date}T06:00:00</CreDtTm></GrpHdr>
    <Stmt>
      <Id>${heading}</Id>
      <Acct><Id><IBAN>${iban}</IBAN></Id><Ccy>EUR</Ccy></Acct>
      ${[balanceOf("OPBD", OPENING_CENTS, firstDay), balanceOf("CLBD", closing, date), ...entries].join("\n      ")}
    </Stmt>
  </BkToCstmrStmt>
</Document>
`;
}

function amountOf(cents: bigint): string {
  return `<Amt Ccy="EUR">${formatEur(absolute(cents))}</Amt><CdtDbtInd>${cents < 0n ? "DBIT" : "CRDT"}</CdtDbtInd>`;
}

function balanceOf(code: string, cents: bigint, date: LocalDate): string {
  return `<Bal><Tp><CdOrPrtry><Cd>${code}</Cd></CdOrPrtry></Tp>${amountOf(cents)}<Dt><Dt>${date}</Dt></Dt></Bal>`;
}

/** No name in the demo needs escaping. */
function entryOf({ number, name, grossEur }: IssuedInvoice, bookedOn: LocalDate): string {
  const cents = parseEur(grossEur);
  const [side, family] = cents < 0n ? ["Cdtr", "ICDT"] : ["Dbtr", "RCDT"];
  return `<Ntry>
        ${amountOf(cents)}<Sts><Cd>BOOK</Cd></Sts>
        <BookgDt><Dt>${bookedOn}</Dt></BookgDt><AcctSvcrRef>BANK-${number}</AcctSvcrRef>
        <BkTxCd><Domn><Cd>PMNT</Cd><Fmly><Cd>${family}</Cd><SubFmlyCd>ESCT</SubFmlyCd></Fmly></Domn></BkTxCd>
        <NtryDtls><TxDtls>
          <RltdPties><${side}><Pty><Nm>${name}</Nm></Pty></${side}></RltdPties>
          <RmtInf><Ustrd>${number}</Ustrd></RmtInf>
        </TxDtls></NtryDtls>
      </Ntry>`;
}
