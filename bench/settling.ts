import { advanceRun } from "../cli/advance.ts";
import { deliver, type OutgoingFile } from "../cli/deliver.ts";
import { type EmbeddedMarket, type EmbeddedOptions, openEmbedded } from "../cli/embedded/market.ts";
import { describeProblem } from "../domain/intake/problems.ts";
import type { Content } from "../storage/platform/parts.ts";
import type { Log } from "../storage/platform/platform.ts";
import { OPERATOR } from "../storage/platform/resources.ts";
import { versionOf } from "../storage/versions.ts";
import { MONTH } from "./market.ts";

/* The benchmark's month on the embedded services. */

/** The day of the first clearing. */
export const NOW = "2024-11-15T10:00:00Z";

const ERRORS_ONLY: Log = { info() {}, warn() {}, count() {}, error: (...entry) => console.error(...entry) };

export function openMarket(folder: string, options: Partial<EmbeddedOptions> = {}): Promise<EmbeddedMarket> {
  return openEmbedded({ folder, clock: () => new Date(NOW), log: ERRORS_ONLY, ...options });
}

export function fromOperator(files: Readonly<Record<string, Content>>): OutgoingFile[] {
  return Object.entries(files).map(([name, content]) => ({ sender: OPERATOR, name, open: () => content }));
}

export async function upload(market: EmbeddedMarket, files: readonly OutgoingFile[]): Promise<void> {
  const refused = (await deliver(market, files)).find(({ status }) => status !== "accepted");
  if (refused) throw new Error(`${refused.file} is ${refused.status}: ${refused.errors.map(describeProblem)}`);
}

/** Publishes the first clearing and sends it to the partners. Returns the version's folder. */
export async function clear(market: EmbeddedMarket): Promise<string> {
  const run = await advanceRun(market, { process: "first-clearing", period: MONTH.month });
  if (run.versions.length === 0) throw new Error(`the clearing published nothing: ${JSON.stringify(run)}`);
  return versionOf(run).folder;
}
