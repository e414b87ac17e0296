import { type Command, Option } from "commander";
import type { Work } from "../embedded/handlers.ts";
import type { Invocation, Outcome } from "../invocation.ts";

/** It is given the command's arguments, then its options. */
export type Action = (cli: Invocation, ...parsed: never[]) => Promise<Outcome>;

export interface Binding {
  readonly load: () => Promise<{ action: Action }>;
  /** Lets the market's services start while the command's code loads. */
  readonly needsMarket: boolean;
  readonly creates: boolean;
  readonly work?: Work;
}

export type Define = (
  syntax: string,
  summary: string,
  load: Binding["load"],
  market?: "market optional" | Work,
) => Command;

export function by(): Option {
  return new Option("--by <name>", "who does this (default: your login)");
}

export function withReopening(command: Command): Command {
  return command
    .addOption(new Option("--reopen <what...>", "let in what froze").choices(["schedules", "prices"]))
    .option("--party <id>", "with --reopen schedules, only this party's trades");
}
