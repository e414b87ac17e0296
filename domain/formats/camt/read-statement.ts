import { UnreadableFile } from "../../intake/problems.ts";
import type { ReadContext } from "../../intake/reader.ts";
import { compactIban } from "../../market/iban.ts";
import { PaymentIds } from "../../market/payments.ts";
import { formatEur, parseEur } from "../../numbers/money.ts";
import type { DocumentReader, Element, OpenDocument } from "../xml/element.ts";
import { refusal, required } from "../xml/lookup.ts";
import { paymentsOfEntry } from "./entry.ts";
import { allAt, centsOf, isInEuros, referenceAt, refuseCurrency, signOf, textAt } from "./fields.ts";
import { type Transaction, transactionOf } from "./transaction.ts";

const MESSAGE = "BkToCstmrStmt";
const VERSIONS = { first: 2, last: 8 };
const EXPECTED = "a camt.053 bank statement of version 02 to 08";
/** Every ISO 20022 message has the root `Document`. */
const OTHER_MESSAGES = new Map([
  ["BkToCstmrAcctRpt", "a camt.052 report, whose entries are provisional"],
  ["BkToCstmrDbtCdtNtfctn", "a camt.054 notification"],
  ["CstmrCdtTrfInitn", "a pain.001 order of transfers, which goes to the bank"],
  ["CstmrDrctDbtInitn", "a pain.008 order of direct debits, which goes to the bank"],
  ["CstmrPmtStsRpt", "a pain.002 status report"],
]);

export const openStatement: OpenDocument = (context) => new StatementReader(context);

/** Streams a camt.053 file, one entry at a time. */
class StatementReader implements DocumentReader {
  readonly #context: ReadContext;
  #isChecked = false;
  #statements = 0;
  /** The rest belongs to the statement that is being read. */
  #account: string | undefined;
  #ids = new PaymentIds();
  #transactions: Transaction[] = [];
  #bookedCents = 0n;

  constructor(context: ReadContext) {
    this.#context = context;
  }

  take(element: Element): boolean {
    if (!this.#isChecked) this.#checkMessage(element);
    const { name, parent } = element;
    if (name === "TxDtls" && parent?.name === "NtryDtls") this.#transactions.push(transactionOf(element));
    else if (name === "Ntry" && parent?.name === "Stmt") this.#readEntry(element, parent);
    else if (name === "Stmt") this.#endStatement(element);
    else if (name === "Ntry") throw refusal(element, "the entry lies outside a statement", "each Ntry in a Stmt");
    else return false;
    return true;
  }

  finish(root: Element): string {
    if (this.#statements > 0) return "camt.053";
    throw new UnreadableFile({
      line: root.line,
      field: "Stmt",
      message: "the file has no statement",
      expected: EXPECTED,
    });
  }

  #checkMessage(first: Element): void {
    this.#isChecked = true;
    let message = first;
    while (message.parent?.parent) message = message.parent;
    const place = { line: message.line, field: message.name, expected: EXPECTED };
    if (message.name !== MESSAGE) {
      const what = OTHER_MESSAGES.get(message.name) ?? "not a known market document";
      throw new UnreadableFile({ ...place, message: `the file is ${what}` });
    }
    const namespaces = Object.values(message.parent?.attributes ?? {}).join(" ");
    const [name, version] = /camt\.053\.001\.(\d\d)/.exec(namespaces) ?? [];
    if (Number(version) < VERSIONS.first) throw new UnreadableFile({ ...place, message: `the file is a ${name}` });
    if (Number(version) > VERSIONS.last)
      this.#context.problems.warn({ ...place, message: `the file is a ${name}, and is read as version 08` });
  }

  #readEntry(entry: Element, statement: Element): void {
    const source = { account: this.#accountOf(statement), ids: this.#ids };
    for (const payment of paymentsOfEntry(entry, this.#transactions.splice(0), source, this.#context)) {
      this.#bookedCents += parseEur(payment.eur);
      this.#context.sink.record({ type: "payment", payment }, { line: entry.line });
    }
  }

  #accountOf(statement: Element): string {
    if (this.#account !== undefined) return this.#account;
    const element = required(statement, "Acct");
    const [currency] = allAt(element, "Ccy");
    if (currency && currency.text.toUpperCase() !== "EUR") refuseCurrency(currency, currency.text);
    const id = referenceAt(element, "Id/IBAN") ?? referenceAt(element, "Id/Othr/Id");
    if (id === undefined) throw refusal(element, "the statement names no account", "an IBAN");
    this.#account = compactIban(id);
    this.#context.sink.record({ type: "bankStatement", statement: { account: this.#account } }, { line: element.line });
    return this.#account;
  }

  #endStatement(statement: Element): void {
    const amounts = allAt(statement, "Bal/Amt");
    const [first] = amounts;
    // Without entries, only the balances may show the currency.
    if (this.#account === undefined && first && !amounts.some(isInEuros)) refuseCurrency(first, first.attributes.Ccy);
    this.#accountOf(statement);
    this.#checkBalances(statement);
    this.#statements++;
    this.#account = undefined;
    this.#ids = new PaymentIds();
    this.#bookedCents = 0n;
  }

  #checkBalances(statement: Element): void {
    const opening = balanceOf(statement, ["OPBD", "PRCD"]);
    const closing = balanceOf(statement, ["CLBD"]);
    if (opening === undefined || closing === undefined || opening + this.#bookedCents === closing) return;
    const sum = formatEur(opening + this.#bookedCents);
    const message = `the opening balance and the entries give ${sum}, not the closing balance; entries may be missing`;
    this.#context.problems.warn({ line: statement.line, field: "Bal", value: formatEur(closing), message });
  }
}

function balanceOf(statement: Element, codes: readonly string[]): bigint | undefined {
  const balance = allAt(statement, "Bal").find((one) => codes.includes(textAt(one, "Tp/CdOrPrtry/Cd") ?? ""));
  const amount = balance && required(balance, "Amt");
  return balance && amount && isInEuros(amount) ? signOf(balance) * centsOf(amount) : undefined;
}
