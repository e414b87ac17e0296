import type { Platform } from "../../storage/platform/platform.ts";
import { postStatements } from "../finance/post-statements.ts";
import type { AcceptedCommit } from "../ingest/read-and-store.ts";

/** The API must answer within half a minute. */
const POSTING_MS = 15_000;

/** Takes a withdrawn statement's payments out of the books, or enters those of a reinstated one. */
export async function effectsOnBooks(platform: Platform, { tag, verdict }: AcceptedCommit): Promise<string[]> {
  const { payment, mandate } = verdict.counts ?? {};
  const notices = mandate ? ["Payment files that are already written stay as they are."] : [];
  if (!payment) return notices;
  const { entered, removed, isDone } = await postStatements(platform, { tag }, AbortSignal.timeout(POSTING_MS));
  notices.push(`Payments taken out of the books, with their matches: ${removed}. Entered: ${entered}.`);
  if (!isDone) notices.push("That is not all yet. Next: gridsettle match");
  else if (entered + removed < payment) notices.push("A payment counts as long as any statement shows it.");
  return notices;
}
