import pMap from "p-map";
import { identifierFault } from "../domain/market/identifiers.ts";
import type { Party } from "../domain/market/master-data.ts";
import { type OutboxFile, partiesWithRole } from "../domain/messages/outbox-file.ts";
import { NotFound } from "../domain/refusal.ts";
import type { Platform } from "./platform/platform.ts";
import { FOLDERS, OPERATOR } from "./platform/resources.ts";

const CONCURRENT_WRITES = 8;
const LARGEST_PAGE = 1_000;

export interface OutboxEntry {
  /** Its path within the party's outbox. */
  readonly name: string;
  /** In the reports bucket. */
  readonly key: string;
  readonly bytes: number;
}

export interface OutboxPage {
  readonly files: readonly OutboxEntry[];
  /** Give it as `after` for the next page. Absent on the last. */
  readonly next?: string;
}

export interface OutboxChoice {
  /** Only the names that start with it, such as `values/2024-11-05/`. */
  readonly prefix?: string;
  readonly after?: string;
  /** At most 1,000, which is the default. */
  readonly limit?: number;
}

/** Where a party's file is in the reports bucket. No party or name leads out of that party's outbox. */
export function outboxKey(party: string, name: string): string {
  if (identifierFault(party) || name.split("/").includes(".."))
    throw new NotFound(`There is no "${name}" in an outbox of "${party}".`);
  return `${FOLDERS.outbox}${party}/${name}`;
}

/** In the order of their names. */
export async function listOutbox({ reports }: Platform, party: string, choice: OutboxChoice = {}): Promise<OutboxPage> {
  const { prefix = "", after } = choice;
  const limit = Math.min(choice.limit ?? LARGEST_PAGE, LARGEST_PAGE);
  const root = outboxKey(party, "");
  const files: OutboxEntry[] = [];
  for await (const { key, bytes } of reports.list(outboxKey(party, prefix), after && outboxKey(party, after))) {
    if (files.length === limit) return { files, next: files.at(-1)?.name };
    files.push({ name: key.slice(root.length), key, bytes });
  }
  return { files };
}

export async function sendFiles({ reports }: Platform, files: Iterable<OutboxFile>): Promise<void> {
  await pMap(files, ({ party, name, content }) => reports.put(outboxKey(party, name), content), {
    concurrency: CONCURRENT_WRITES,
  });
}

/** A market that has not registered its operator as a party still has an outbox for it. */
export function clearingAgentsOf(parties: ReadonlyMap<string, Party>): string[] {
  const registered = partiesWithRole(parties, "operator");
  return registered.length > 0 ? registered : [OPERATOR];
}
