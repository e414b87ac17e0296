/* The market's messages are written for the command line, and receipts keep them as they were written. */

/** A command or an option that a message names, with the text that it stands for. */
export type Mention = { readonly text: string } & (
  | { readonly command: string; readonly values: readonly string[] }
  | { readonly option: string }
);

/** A run, a period or a receipt. */
const ID = String.raw`(?:[\w-]*\d[\w-]*|[a-f]{20}|MONTH)`;
const VALUES = `(?: [a-z-]+)? ${ID}`;
const REOPEN = "reopen(?: schedules| prices)*";
const COMMAND = String.raw`gridsettle (?<command>[a-z-]+)(?<values>${VALUES})?(?: --(?:reason TEXT|phase \d|${REOPEN}))*`;
const OPTION = String.raw`(?<![\w-])--(?<option>${REOPEN}|[a-z][a-z-]+)`;
const MENTION = new RegExp(String.raw`(?<quote>"?)${COMMAND}\k<quote>|${OPTION}`, "g");

/** Splits a message into its plain text and what it mentions. */
export function splitMessage(message: string): (string | Mention)[] {
  const pieces: (string | Mention)[] = [];
  let end = 0;
  for (const { 0: text, index, groups = {} } of message.matchAll(MENTION)) {
    const { command, option = "" } = groups;
    const values = groups.values?.trim().split(" ") ?? [];
    // A process's id ends in its phase.
    const phase = /--phase (\d)/.exec(text)?.[1];
    if (phase) values[0] += `-${phase}`;
    pieces.push(message.slice(end, index), command ? { text, command, values } : { text, option });
    end = index + text.length;
  }
  return [...pieces, message.slice(end)].filter((piece) => piece !== "");
}
