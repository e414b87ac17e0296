import { type Command, Option } from "commander";
import { bookPeriod, date, path, wholeNumber } from "../arguments.ts";
import { type Action, type Binding, by, type Define } from "./define.ts";

const payments = () => import("../commands/finance/payments.ts");
const accounts = () => import("../commands/finance/accounts.ts");
const payouts = () => import("../commands/finance/payouts.ts");
const books = () => import("../commands/finance/books.ts");

function named<Name extends string>(load: () => Promise<Record<NoInfer<Name>, Action>>, name: Name): Binding["load"] {
  return async () => ({ action: (await load())[name] });
}

function listing(command: Command): Command {
  return command
    .option("--out <file>", "write the whole list as CSV", path)
    .option("--limit <count>", "about how many rows to print", wholeNumber(1, 100_000), 1_000)
    .option("--after <next>", "go on where an earlier list stopped");
}

function perIssuer(define: Define): Define {
  return (...command) => define(...command).option("--issuer <id>", "whose books (default: the operator's)");
}

export function definePayments(define: Define): void {
  const ofIssuer = perIssuer(define);
  listing(ofIssuer("payments", "list the payments of the uploaded bank statements", named(payments, "list")))
    .addOption(new Option("--state <state>", "only these").choices(["matched", "open", "unassigned", "other"]))
    .option("--period <period>", "only those booked in a month, quarter or year", bookPeriod);
  define("match", "try the unassigned payments again, as the schedule does daily", named(payments, "match")).option(
    "--issuer <id>",
    "only this issuer's",
  );
  ofIssuer("assign", "assign a payment by hand", named(payments, "assign"))
    .argument("<payment>", "the payment's id")
    .argument("[documents...]", "their numbers, each with an amount if need be: GS-2024-000001=40.00")
    .option("--party <id>", "instead, put it on this party's account")
    .option("--other", "instead, say that it concerns no party")
    .option("--reason <text>", "why")
    .addOption(by());
  ofIssuer("unassign", "take a payment off its documents and account", named(payments, "unassign"))
    .argument("<payment>", "the payment's id")
    .option("--reason <text>", "why")
    .addOption(by());

  ofIssuer("payout", "write SEPA files of direct debits and transfers", named(payouts, "payout"))
    .option("--out <dir>", "where to write them", path)
    .option("--date <date>", "the earliest day on which the bank is to act (default: tomorrow)", date)
    .option("--due-by <date>", "only documents that are due by then", date)
    .addOption(new Option("--only <kind>", "only one direction").choices(["debits", "transfers"]))
    .option("--net", "one order per party, for its invoices less its credits")
    .option("--confirm-iban <iban...>", "changed IBANs that you have checked")
    .option("--dry-run", "only list the orders")
    .addOption(by());
  ofIssuer("payment-files", "list the payment files, or fetch one again", named(payouts, "files"))
    .argument("[file]", "a file's id")
    .option("--out <dir>", "where to write that file", path);
  ofIssuer(
    "withdraw-payment-file",
    "free the documents of a file that the bank will not carry out",
    named(payouts, "withdraw"),
  )
    .argument("<file>", "the file's id")
    .requiredOption("--reason <text>", "why")
    .addOption(by());
}

export function defineBooks(define: Define): void {
  const ofIssuer = perIssuer(define);
  listing(ofIssuer("open-items", "list what is not settled, party by party", named(accounts, "openItems"))).option(
    "--overdue",
    "only the overdue documents",
  );
  listing(ofIssuer("ageing", "list each party's open amounts by how long they are overdue", named(accounts, "ageing")));
  define("account", "show a party's documents, payments and balance", named(accounts, "account"))
    .argument("<party>")
    .option("--issuer <id>", "only its account with this issuer")
    .option("--out <file>", "also write it as CSV", path);
  ofIssuer("remind", "send reminders of overdue documents", named(accounts, "reminders"))
    .option("--grace-days <days>", "leave a document alone for so long after its due date", wholeNumber(0, 365))
    .option("--interval-days <days>", "the least time between two levels (default: 14)", wholeNumber(1, 365))
    .option("--dry-run", "only list them")
    .option("--out <file>", "also write the list as CSV", path)
    .addOption(by());

  const period = "a month, a quarter or a year";
  listing(
    ofIssuer("journal", "list the entries of documents and payments, across runs", named(books, "journal")),
  ).argument("<period>", period, bookPeriod);
  ofIssuer("vat", "sum output and input VAT by rate", named(books, "vat"))
    .argument("<period>", period, bookPeriod)
    .option("--out <file>", "also write it as CSV", path);
}
