import { type Command, Option } from "commander";
import { moment, path } from "./arguments.ts";
import { DEFAULT_FOLDER } from "./invocation.ts";
import type { Binding, Define } from "./syntax/define.ts";
import { defineFiles } from "./syntax/files.ts";
import { defineFinance } from "./syntax/finance.ts";
import { defineOthers } from "./syntax/others.ts";
import { defineResults } from "./syntax/results.ts";
import { defineDecisions, defineRuns } from "./syntax/runs.ts";

/* The syntax of every command is in `syntax/`. What a command does is in `commands/<name>.ts`,
 * which is loaded only when it is called. */

export type Perform = (binding: Binding, parsed: unknown[]) => Promise<void>;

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
    .option(
      "--data <dir>",
      `the embedded market's folder, created by the first upload (default: ${DEFAULT_FOLDER})`,
      path,
    )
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
  "Finance:": defineFinance,
  "Other:": defineOthers,
};
