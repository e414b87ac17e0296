/* The market's messages are written for the command line, and receipts keep them as they were written. */

/** A command or an option that a message names, with the plain words that follow it. */
export type Mention = { readonly command: string; readonly values: readonly string[] } | { readonly option: string };

const VALUE = String.raw`(?:[\w-]*\d[\w-]*|MONTH)`;
const OPTION = "--(?:reason TEXT|phase \\d|reopen(?: schedules| prices)*)";
const PROCESS = "(?:[a-z]+(?:-[a-z]+)*)";
const COMMAND = `gridsettle ([a-z-]+)((?: ${PROCESS})? ${VALUE})?(?: ${OPTION})*`;
const MENTION = new RegExp(
  String.raw`"${COMMAND}"|${COMMAND}|(?<![\w-])--(reopen(?: schedules| prices)*|[a-z][a-z-]+)`,
  "g",
);

/** Splits a message into its text and what it mentions, each mention with the text that it stands for. */
export function splitMessage(message: string): (string | (Mention & { readonly text: string }))[] {
  const pieces: ReturnType<typeof splitMessage> = [];
  let end = 0;
  for (const { 0: text, index, ...groups } of message.matchAll(MENTION)) {
    const command = groups[1] ?? groups[3];
    const values = (groups[2] ?? groups[4])?.trim().split(" ") ?? [];
    pieces.push(message.slice(end, index), command ? { text, command, values } : { text, option: groups[5] as string });
    end = index + text.length;
  }
  return [...pieces, message.slice(end)].filter((piece) => piece !== "");
}
