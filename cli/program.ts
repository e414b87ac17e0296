import { Argument, type Command, Option } from "commander";
import { PROCESSES } from "../application/processes/registry.ts";
import { sortedUnique } from "../domain/ordering.ts";
import type { RunDecision } from "../domain/runs/run.ts";
import { date, instant, moment, month, path, period, wholeNumber, withHintOptions } from "./arguments.ts";
import type { Work } from "./embedded/handlers.ts";
import { DEFAULT_FOLDER, type Invocation, type Outcome } from "./invocation.ts";

/* The syntax of every command. What a command does is in `commands/<name>.ts`, which is loaded only when it is called. */

/** It is given the command's arguments, then its options. */
export type Action = (cli: Invocation, ...parsed: never[]) => Promise<Outcome>;

export interface Binding {
  readonly load: () => Promise<{ action: Action }>;
  /** Lets the market's services start while the command's code loads. */
  readonly needsMarket: boolean;
  readonly creates: boolean;
  readonly work?: Work;
}

export type Perform = (binding: Binding, parsed: unknown[]) => Promise<void>;
type Define = (syntax: string, summary: string, load: Binding["load"], market?: "market optional" | Work) => Command;

/** The others refuse a folder without a market, which is most likely mistyped. */
const CREATING = ["upload", "run", "tick"];

const FIRST_STEPS = `
Exit codes: 0 done, 1 refused or blocked, 2 wrong usage.

First steps:
  gridsettle demo
  gridsettle upload parties.csv metering-points.csv energy.csv prices.csv
  gridsettle run first-clearing 2024-10
  gridsettle reports first-clearing-2024-10 --out reports`;

export function defineProgram(program: Command, perform: Perform): void {
  program
    .name("gridsettle")
    .description("Settles an electricity market: clearings, energy sharing, reconciliation and invoices.")
    .configureHelp({ showGlobalOptions: true })
    .addHelpText("after", FIRST_STEPS)
    .option("--data <dir>", `the embedded market's folder, created on first use (default: ${DEFAULT_FOLDER})`, path)
    .addOption(new Option("--stack <name>", "use the market deployed as this stack").conflicts(["data", "now"]))
    .option("--now <instant>", "set the embedded clock to a date or an instant, receipt times included", moment)
    .option("--json", "print one JSON value and nothing else")
    .option("--verbose", "log every step to standard error");
  const define: Define = (syntax, summary, load, market) =>
    program
      .command(syntax)
      .description(summary)
      .action((...parsed: unknown[]) =>
        perform(
          {
            load,
            needsMarket: market !== "market optional",
            creates: CREATING.includes(syntax),
            work: market === "market optional" ? undefined : market,
          },
          parsed.slice(0, -1),
        ),
      );
  for (const [heading, defineGroup] of Object.entries(GROUPS)) {
    program.commandsGroup(heading);
    defineGroup(define);
  }
}

const GROUPS: Readonly<Record<string, (define: Define) => void>> = {
  "Files:": defineFiles,
  "Runs:": defineRuns,
  "Decisions:": defineDecisions,
  "Results:": defineResults,
  "Other:": defineOthers,
};

function by(): Option {
  return new Option("--by <name>", "who does this (default: your login)");
}

function defineFiles(define: Define): void {
  withHintOptions(
    define(
      "inspect",
      "read and check a file without storing it",
      () => import("./commands/inspect.ts"),
      "market optional",
    )
      .argument("<file>")
      .option("--time-zone <zone>", "for local times (default: the market's, else Europe/Vienna)"),
  );
  withHintOptions(
    define(
      "upload",
      "drop files in the inbox and wait for their receipts",
      () => import("./commands/upload.ts"),
      "ingesting",
    )
      .argument("<file...>", "files, or folders of files")
      .option("--partner <id>", "whose inbox (default: the operator's)"),
  );
  define("receipt", "show a file's receipt in full", () => import("./commands/receipt.ts")).argument(
    "<id>",
    "as status lists it",
  );
  for (const [action, summary] of [
    ["withdraw", "take a delivery out of all later calculations"],
    ["reinstate", "let a withdrawn delivery count again"],
  ] as const)
    define(action, summary, async () => (await import("./commands/withdraw.ts")).deciding(action))
      .argument("<receipt>", "its id, as status lists it")
      .requiredOption("--reason <text>", "why")
      .option("--partner <id>", "act as this sender (default: as the operator)")
      .addOption(by());
  define("missing", "list, per partner, the data that a month still lacks", () => import("./commands/missing.ts"))
    .argument("<month>", "such as 2024-10", month)
    .option("--party <id>", "only this partner")
    .option("--limit <count>", "how many rows to list", wholeNumber(1, 1_000_000), 50)
    .option("--out <file>", "also write all rows as CSV", path);
  define("replay", "process again the files that ended as dead letters", () => import("./commands/replay.ts"));
}

function withReopening(command: Command): Command {
  return command
    .addOption(new Option("--reopen <what...>", "let in what froze").choices(["schedules", "prices"]))
    .option("--party <id>", "with --reopen schedules, only this party's trades");
}

function defineRuns(define: Define): void {
  const commands = PROCESSES.map(({ command }) => command);
  const ofProcess = (command: Command): Command =>
    withReopening(command)
      .addArgument(new Argument("<process>").choices(sortedUnique(commands.map(({ name }) => name))))
      .argument("<period>", "a month such as 2024-10, or a quarter such as 2024-Q4", period)
      .addOption(
        new Option("--phase <phase>", "of a process that has several (default: the first)").choices(
          sortedUnique(commands.flatMap(({ phase }) => phase ?? [])),
        ),
      )
      .option("--allow-missing", "go on without a grid operator that has delivered nothing; the reports say so")
      .addOption(by());
  ofProcess(
    define(
      "run",
      "start a run now, or continue it as far as the clock allows",
      () => import("./commands/run.ts"),
      "running",
    ),
  ).option("--reason <text>", "with --reopen, why");
  ofProcess(
    define(
      "preview",
      "calculate a run from today's data; publishes and sends nothing",
      () => import("./commands/preview.ts"),
      "running",
    ),
  ).option("--out <dir>", "also write its reports", path);
  define("tick", "start and continue all that is due, as the daily schedule does", () => import("./commands/tick.ts"));
  define("status", "show runs and deliveries, or one run", () => import("./commands/status.ts"))
    .argument("[run]")
    .option("--limit <count>", "how many of the latest deliveries", wholeNumber(1, 1_000_000), 20);
  define("calendar", "show the dates of a month or quarter", () => import("./commands/calendar.ts"), "market optional")
    .argument("<period>", "such as 2024-10 or 2024-Q4", period)
    .option("--ics <file>", "also write them as an iCalendar file", path);
}

function defineDecisions(define: Define): void {
  const decision = (action: RunDecision["action"], summary: string): Command =>
    define(action, summary, async () => ({ action: (await import("./commands/decide.ts")).deciding(action) }))
      .argument("<run>")
      .requiredOption("--reason <text>", "why")
      .addOption(by());
  withReopening(decision("recalculate", "publish a new version of a run that has not cleared, with a new window"));
  decision("hold", "keep a run from clearing");
  decision("release", "let a held run clear");
  decision("abandon", "end a run that has never published");
  define("log", "show who decided what, when and why", () => import("./commands/log.ts"))
    .argument("[subject]", "a run, a receipt or an invoice")
    .option("--party <id>", "only what concerns this party")
    .option("--limit <count>", "how many of the latest", wholeNumber(1, 1_000_000), 100);
  define("object", "object to a run's latest version", () => import("./commands/object.ts"))
    .argument("<run>")
    .requiredOption("--party <id>", "who objects")
    .requiredOption("--reason <text>", "why")
    .addOption(by());
  define(
    "resolve",
    "decide a party's open objections; the next run or tick acts on it",
    () => import("./commands/resolve.ts"),
  )
    .argument("<run>")
    .requiredOption("--party <id>", "who objected")
    .addOption(new Option("--uphold", "calculate a new version from current data").conflicts("reject"))
    .option("--reject", "let the run clear as it is")
    .addOption(new Option("--reopen <what...>", "with --uphold, let in what froze").choices(["schedules", "prices"]))
    .option("--reason <text>", "why")
    .addOption(by());
}

function defineResults(define: Define): void {
  const version = (): Option =>
    new Option("--version <number>", "which version (default: the latest)").argParser(wholeNumber(1, 9_999));
  define("reports", "write a run's reports, statements and invoices to a folder", () => import("./commands/reports.ts"))
    .argument("<run>")
    .requiredOption("--out <dir>", "where to write them", path)
    .option("--party <id>", "only this party's set")
    .addOption(version());
  define(
    "explain",
    "trace a party's amount to quarter-hours, points, rules and files",
    () => import("./commands/explain.ts"),
  )
    .argument("<run>")
    .requiredOption("--party <id>", "whose amount")
    .option("--at <instant>", "explain the quarter-hour that holds this instant", instant)
    .option("--limit <count>", "how many quarter-hours or points to list", wholeNumber(1, 1_000_000), 10)
    .addOption(version());
  define("verify", "recalculate a version from its pinned inputs and compare", () => import("./commands/verify.ts"))
    .argument("<run>")
    .addOption(version());
  define("invoices", "list invoices across runs", () => import("./commands/invoices.ts"))
    .option("--party <id>", "only this party's")
    .option("--period <period>", "only those of a month or quarter", period)
    .option("--out <file>", "also write the list as CSV", path);
  define("cancel", "issue the cancellation of an invoice", () => import("./commands/cancel.ts"))
    .argument("<number>", "the invoice's number")
    .option("--reason <text>", "why; it is printed on the cancellation", "Cancelled by the issuer.")
    .option("--reissue", "also issue the invoice anew, with the party data as it is now")
    .addOption(by());
  define("reissue", "issue a cancelled invoice anew", () => import("./commands/reissue.ts"))
    .argument("<number>", "the cancelled invoice's number")
    .addOption(by());
  define("outbox", "list or fetch what has been sent to a partner", () => import("./commands/outbox.ts"))
    .requiredOption("--party <id>", "whose outbox")
    .option("--prefix <text>", "only the files whose names start with it, such as values/")
    .option("--out <dir>", "where to write the files", path);
  define("export", "write one metering point's values for its customer", () => import("./commands/export.ts"))
    .argument("<metering-point>")
    .requiredOption("--from <date>", "the first day", date)
    .requiredOption("--to <date>", "the day after the last", date)
    .requiredOption("--out <file>", "a .csv file, or .xml for a ConsumptionRecord", path);
}

function defineOthers(define: Define): void {
  define(
    "demo",
    "build a sample market, settle it and write every run's reports",
    () => import("./commands/demo.ts"),
    "market optional",
  ).option("--out <dir>", "where to write its files and reports", path, "gridsettle-demo");
  define(
    "serve",
    "serve the portal, run the daily schedule and watch an inbox folder",
    () => import("./commands/serve.ts"),
    "market optional",
  )
    .option("--port <port>", "on 127.0.0.1 (default: a free one)", wholeNumber(0, 65_535))
    .option("--inbox <dir>", "the watched folder (default: inbox in the market's folder)", path);
  define(
    "backup",
    "write an embedded market to one file, also while it is in use",
    () => import("./commands/backup.ts"),
    "market optional",
  )
    .argument("<file>", "where to write it", path)
    .option("--replace", "write over a file of that name")
    .option("--reason <text>", "why")
    .addOption(by());
  define(
    "restore",
    "bring an embedded market back from a backup",
    () => import("./commands/restore.ts"),
    "market optional",
  )
    .argument("<file>", "the backup", path)
    .option("--replace", "set aside the market that is in the folder")
    .option("--reason <text>", "why")
    .addOption(by());
}
