import { type Command, Option } from "commander";
import { moment, path } from "./arguments.ts";
import { DEFAULT_FOLDER } from "./invocation.ts";
import type { Binding, Define } from "./syntax/define.ts";
import { defineFiles } from "./syntax/files.ts";
import { defineBooks, definePayments } from "./syntax/finance.ts";
import { defineMaintenance, defineStart } from "./syntax/others.ts";
import { defineExchange, defineInvoices, defineResults } from "./syntax/results.ts";
import { defineDecisions, defineRuns } from "./syntax/runs.ts";

/* The syntax of every command is in `syntax/`. What a command does is in `commands/<name>.ts`,
 * which is loaded only when it is called. */

export type Perform = (binding: Binding, parsed: unknown[]) => Promise<void>;

/** The others refuse a folder without a market, which is most likely mistyped. */
const CREATING = ["upload", "run", "tick"];

const FIRST_STEPS = `
Exit codes: 0 done, 1 refused or blocked, 2 wrong usage.

The way to an invoice is upload, run, approve (for contracts) and reports.
This writes example files, and prints those commands for them:
  gridsettle init village --template community`;

export function defineProgram(program: Command, perform: Perform): void {
  program
    .name("gridsettle")
    .description("Settles an electricity market: clearings, energy sharing, reconciliation, billing and payments.")
    // With its arguments, the list of commands would not fit a terminal.
    .configureHelp({ showGlobalOptions: true, subcommandTerm: (command) => command.name() })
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
  program.commandsGroup("Start here:").helpCommand("help [command]", "show a command's arguments and flags");
}

const GROUPS: Readonly<Record<string, (define: Define) => void>> = {
  "Start here:": defineStart,
  "Bring data in:": defineFiles,
  "Calculate:": defineRuns,
  "Step into a run:": defineDecisions,
  "Read and check results:": defineResults,
  "Invoice:": defineInvoices,
  "Collect and pay:": definePayments,
  "Keep the books:": defineBooks,
  "Exchange with partners:": defineExchange,
  "Maintain a market:": defineMaintenance,
};
