import { Argument, type Command, Option } from "commander";
import { PROCESSES } from "../../application/processes/registry.ts";
import { sortedUnique } from "../../domain/ordering.ts";
import type { RunDecision } from "../../domain/runs/run.ts";
import { path, period, wholeNumber } from "../arguments.ts";
import type { Define } from "./define.ts";
import { by, withReopening } from "./define.ts";

export function defineRuns(define: Define): void {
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
      () => import("../commands/run.ts"),
      "running",
    ),
  ).option("--reason <text>", "with --reopen, why");
  ofProcess(
    define(
      "preview",
      "calculate a run from today's data; publishes and sends nothing",
      () => import("../commands/preview.ts"),
      "running",
    ),
  ).option("--out <dir>", "also write its reports", path);
  define("tick", "start and continue all that is due, as the daily schedule does", () => import("../commands/tick.ts"));
  define("status", "show runs and deliveries, or one run", () => import("../commands/status.ts"))
    .argument("[run]")
    .option("--limit <count>", "how many of the latest deliveries", wholeNumber(1, 1_000_000), 20);
  define("calendar", "show the dates of a month or quarter", () => import("../commands/calendar.ts"), "market optional")
    .argument("<period>", "such as 2024-10 or 2024-Q4", period)
    .option("--ics <file>", "also write them as an iCalendar file", path);
}

export function defineDecisions(define: Define): void {
  const decision = (action: RunDecision["action"], summary: string): Command =>
    define(action, summary, async () => ({ action: (await import("../commands/decide.ts")).deciding(action) }))
      .argument("<run>")
      .requiredOption("--reason <text>", "why")
      .addOption(by());
  withReopening(decision("recalculate", "publish a new version of a run that has not cleared, with a new window"));
  decision("hold", "keep a run from clearing");
  decision("release", "let a held run clear");
  decision("abandon", "end a run that has never published");
  define("log", "show who decided what, when and why", () => import("../commands/log.ts"))
    .argument("[subject]", "a run, a receipt or an invoice")
    .option("--party <id>", "only what concerns this party")
    .option("--limit <count>", "how many of the latest", wholeNumber(1, 1_000_000), 100);
  define("object", "object to a run's latest version", () => import("../commands/object.ts"))
    .argument("<run>")
    .requiredOption("--party <id>", "who objects")
    .requiredOption("--reason <text>", "why")
    .addOption(by());
  define(
    "resolve",
    "decide a party's open objections; the next run or tick acts on it",
    () => import("../commands/resolve.ts"),
  )
    .argument("<run>")
    .requiredOption("--party <id>", "who objected")
    .addOption(new Option("--uphold", "calculate a new version from current data").conflicts("reject"))
    .option("--reject", "let the run clear as it is")
    .addOption(new Option("--reopen <what...>", "with --uphold, let in what froze").choices(["schedules", "prices"]))
    .option("--reason <text>", "why")
    .addOption(by());
}
