import { createRequire } from "node:module";
import { Command, CommanderError } from "commander";
import { NotFound, Refusal } from "../domain/refusal.ts";
import { type GlobalOptions, Invocation, WrongUsage } from "./invocation.ts";
import { defineProgram } from "./program.ts";
import { type Stream, Terminal } from "./terminal.ts";

const EXIT = { done: 0, refused: 1, wrongUsage: 2 } as const;

const AHEAD_OF_CLOCK =
  "warning: --now is ahead of the real clock. What this records stays in the market, and documents are marked as simulated.";

/** Runs one command and returns its exit code. */
export async function runCommandLine(words: readonly string[], out: Stream, err: Stream): Promise<number> {
  const terminal = new Terminal(out, err);
  const program = new Command()
    .exitOverride()
    .showHelpAfterError("See --help.")
    .configureOutput({ writeOut: (text) => out.write(text), writeErr: (text) => err.write(text) });
  // After a command, `--version` chooses a version of a run.
  if (words.length <= 1) program.version(createRequire(import.meta.url)("gridsettle/package.json").version);
  let exitCode: number = EXIT.done;
  defineProgram(program, async ({ load, needsMarket, creates, work }, parsed) => {
    await using cli = new Invocation(program.opts<GlobalOptions>(), terminal);
    if (cli.isSimulated) terminal.note(AHEAD_OF_CLOCK);
    const opening = needsMarket && (creates ? cli.market(work) : cli.existingMarket(work));
    const [market, { action }] = await Promise.all([opening, load()]);
    if (market === undefined)
      throw new NotFound(`There is no market in ${cli.folder}. Check --data, or begin one with "gridsettle upload".`);
    const { json, text, isRefused, goOn } = await action(cli, ...(parsed as never[]));
    if (cli.options.json) terminal.printJson(json);
    else terminal.print(text);
    const ending = await goOn?.();
    exitCode = isRefused || ending?.isRefused ? EXIT.refused : EXIT.done;
  });
  try {
    await program.parseAsync(words, { from: "user" });
    return exitCode;
  } catch (error) {
    if (error instanceof CommanderError && error.exitCode === 0) return EXIT.done;
    return reportFailure(error as Error, terminal, words);
  }
}

function reportFailure(error: Error, terminal: Terminal, words: readonly string[]): number {
  const isExpected = error instanceof Refusal || error instanceof WrongUsage;
  if (!(error instanceof CommanderError)) {
    const fault = words.includes("--verbose") ? error.stack : `error: ${error.message}`;
    terminal.note(isExpected ? error.message : String(fault));
  }
  const hasOnlyShownHelp = error instanceof CommanderError && error.code === "commander.help";
  const message = hasOnlyShownHelp ? "Name a command. See --help." : error.message;
  if (words.includes("--json")) terminal.printJson({ error: message });
  return error instanceof CommanderError || error instanceof WrongUsage ? EXIT.wrongUsage : EXIT.refused;
}
