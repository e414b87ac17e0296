import { Option } from "commander";
import { DOCUMENT_STATES } from "../../domain/finance/account.ts";
import { date, instant, path, period, wholeNumber } from "../arguments.ts";
import type { Define } from "./define.ts";
import { by } from "./define.ts";

export function defineResults(define: Define): void {
  const version = (): Option =>
    new Option("--version <number>", "which version (default: the latest)").argParser(wholeNumber(1, 9_999));
  define(
    "reports",
    "write a run's reports, statements and invoices to a folder",
    () => import("../commands/reports.ts"),
  )
    .argument("<run>")
    .requiredOption("--out <dir>", "where to write them", path)
    .option("--party <id>", "only this party's set")
    .addOption(version());
  define(
    "explain",
    "trace a party's amount to quarter-hours, points, rules and files",
    () => import("../commands/explain.ts"),
  )
    .argument("<run>")
    .requiredOption("--party <id>", "whose amount")
    .option("--contract <id>", "in a billing run, only this contract")
    .option("--charge <id>", "in a billing run, only this charge")
    .option("--at <instant>", "explain the quarter-hour that holds this instant", instant)
    .option("--limit <count>", "how many quarter-hours or points to list", wholeNumber(1, 1_000_000), 10)
    .addOption(version());
  define("verify", "recalculate a version from its pinned inputs and compare", () => import("../commands/verify.ts"))
    .argument("<run>")
    .addOption(version());
  define("show", "show master data, or search it by any part of an id or name", () => import("../commands/show.ts"))
    .argument("<what...>", "an id or text; KIND ID; search TEXT; settings; or points, parties, tariffs and so on")
    .option("--party <id>", "only what this party or customer (ISSUER~ID) may see")
    .option(
      "--period <period>",
      "of a point's values: a year, month or day; results are of its last month (default: the latest)",
    )
    .option("--limit <count>", "how many to list", wholeNumber(1, 100_000), 50)
    .option("--after <id>", "go on with a list after this");
}

export function defineInvoices(define: Define): void {
  define(
    "approve",
    "issue a billing run's drafts without waiting for its date",
    () => import("../commands/approve.ts"),
    "running",
  )
    .argument("<run>")
    .option("--issuer <id>", "only this issuer's (default: all)")
    .option(
      "--version <number>",
      "the version that you reviewed, even if outdated; refused if there is a later one",
      wholeNumber(1, 9_999),
    )
    .addOption(by());
  define("invoices", "list invoices across runs", () => import("../commands/invoices.ts"))
    .option("--party <id>", "only this party's")
    .option("--period <period>", "only those of a month or quarter", period)
    .option("--issuer <id>", "only those that this party has issued")
    .option("--run <run>", "only this run's")
    .option("--from <date>", "the first day of issue", date)
    .option("--to <date>", "the day after the last", date)
    .addOption(new Option("--state <state>", "only those in this state").choices(DOCUMENT_STATES))
    .option("--totals", "only the totals per issuer, however many documents there are")
    .option("--out <file>", "also write the list as CSV", path);
  define("cancel", "issue the cancellation of an invoice", () => import("../commands/cancel.ts"))
    .argument("<number>", "the invoice's number")
    .option("--reason <text>", "why; it is printed on the cancellation", "Cancelled by the issuer.")
    .option("--reissue", "also issue the invoice anew, with the party data as it is now")
    .addOption(by());
  define("reissue", "issue a cancelled invoice anew", () => import("../commands/reissue.ts"))
    .argument("<number>", "the cancelled invoice's number")
    .addOption(by());
  define(
    "instalments",
    "issue the invoices of the instalments that are due",
    () => import("../commands/instalments.ts"),
  );
}

export function defineExchange(define: Define): void {
  define(
    "incoming-invoices",
    "list the invoices that partners have delivered, with their findings",
    () => import("../commands/incoming-invoices.ts"),
  )
    .option("--party <id>", "only those that it delivered or was sent")
    .option("--limit <count>", "how many of the latest", wholeNumber(1, 1_000_000), 100);
  define("outbox", "list or fetch what has been sent to a partner", () => import("../commands/outbox.ts"))
    .requiredOption("--party <id>", "whose outbox")
    .option("--prefix <text>", "only the files whose names start with it, such as values/")
    .option("--out <dir>", "where to write the files", path);
  define("export", "write one metering point's values for its customer", () => import("../commands/export.ts"))
    .argument("<metering-point>")
    .requiredOption("--from <date>", "the first day", date)
    .requiredOption("--to <date>", "the day after the last", date)
    .requiredOption("--out <file>", "a .csv file, or .xml for a ConsumptionRecord", path)
    .option("--registers", "write the readings per meter and register instead, as .csv");
}
