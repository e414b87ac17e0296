import { dropFile } from "../../application/ingest/drop-file.ts";
import { cancelInvoice, reissueInvoice } from "../../application/invoices/amend-invoice.ts";
import { approveRun } from "../../application/runs/approve.ts";
import { objectToRun, resolveObjections } from "../../application/runs/objections.ts";
import { advanceRun, awaitStarted } from "../../cli/advance.ts";
import type { TestMarket } from "../support/market.ts";

/** Something that the operator does, in this process or as a command. If it fails, the operator does it again. */
export interface Step {
  readonly words: readonly string[];
  /** Of an upload. They follow the words. */
  readonly files?: Record<string, string>;
  /** The refusal that a repetition gets if the attempt before it did its work. */
  readonly alreadyDone?: RegExp;
  perform(market: TestMarket): Promise<unknown>;
}

export class StoppedShort extends Error {}

/** All files are in the inbox before the first is processed, so their events can overtake each other. */
export const upload = (sender: string, files: Record<string, string>): Step => ({
  words: ["upload", "--partner", sender],
  files,
  async perform({ platform, embedded }) {
    for (const [name, content] of Object.entries(files)) await dropFile(platform, { sender, name }, content);
    await embedded.rest();
  },
});

export const run = (process, period): Step => ({
  words: process.startsWith("reconciliation")
    ? ["run", "reconciliation", period, "--phase", process.at(-1)]
    : ["run", process, period],
  async perform({ embedded }) {
    const { failure } = await advanceRun(embedded, { process, period });
    if (failure) throw new StoppedShort(failure.cause);
  },
});

export const tick = (): Step => ({
  words: ["tick"],
  async perform(market) {
    const { runs, forwardingFailure } = await market.tick();
    const cause = forwardingFailure ?? runs.find(({ failure }) => failure)?.failure?.cause;
    if (cause !== undefined) throw new StoppedShort(cause);
  },
});

export const object = (id: string, party: string): Step => ({
  words: ["object", id, "--party", party, "--reason", "Too high", "--by", "Ida"],
  perform: ({ platform }) => objectToRun(platform, id, { party, reason: "Too high", by: "Ida" }),
});

export const uphold = (id: string, party: string): Step => ({
  words: ["resolve", id, "--party", party, "--uphold", "--by", "Ida"],
  alreadyDone: /has no open objection/,
  perform: ({ platform }) => resolveObjections(platform, id, party, { decision: "upheld", by: "Ida", reopens: [] }),
});

export const approve = (id: string, issuer: string): Step => ({
  words: ["approve", id, "--issuer", issuer, "--by", "Ida"],
  async perform({ embedded, platform }) {
    const { failure } = await awaitStarted(embedded, await approveRun(platform, id, { issuer, by: "Ida" }));
    if (failure) throw new StoppedShort(failure.cause);
  },
});

export const cancel = (number: string): Step => ({
  words: ["cancel", number, "--reason", "Wrong address"],
  alreadyDone: /has already been cancelled/,
  perform: ({ platform }) => cancelInvoice(platform, number, "Wrong address"),
});

export const reissue = (number: string): Step => ({
  words: ["reissue", number],
  alreadyDone: /has already been issued anew/,
  perform: ({ platform }) => reissueInvoice(platform, number),
});
