import { join } from "node:path";
import pMap from "p-map";
import { NotFound } from "../../domain/refusal.ts";
import { listOutbox, type OutboxEntry } from "../../storage/outbox.ts";
import { OPERATOR } from "../../storage/platform/resources.ts";
import { readParty } from "../../storage/registers.ts";
import type { Invocation, Outcome } from "../invocation.ts";
import { saveFile } from "../local-files.ts";
import { portablePaths } from "../portable-names.ts";
import { counted, titledTable } from "../text/layout.ts";

const CONCURRENT_DOWNLOADS = 8;

export async function action(
  cli: Invocation,
  { party, prefix, out }: { party: string; prefix?: string; out?: string },
): Promise<Outcome> {
  const { platform } = await cli.market();
  const entries: OutboxEntry[] = [];
  let after: string | undefined;
  do {
    const page = await listOutbox(platform, party, { prefix, after });
    entries.push(...page.files);
    after = page.next;
  } while (after !== undefined);
  if (entries.length === 0 && party !== OPERATOR && !(await readParty(platform.table, party)))
    throw new NotFound(`"${party}" is not a party of this market, and no such file has been sent to it.`);

  const files = entries.map(({ name, bytes }) => ({ name, bytes }));
  if (out === undefined) {
    const rows = files.map(({ name, bytes }) => [name, bytes]);
    return {
      json: { party, files },
      text: titledTable(`Sent to ${party}:`, ["file", "bytes"], rows) || `No file for ${party}.`,
    };
  }
  const pathOf = portablePaths(files.map(({ name }) => name));
  await pMap(entries, ({ name, key }) => saveFile(join(out, pathOf(name)), platform.reports.stream(key)), {
    concurrency: CONCURRENT_DOWNLOADS,
  });
  const saved = files.map((file) => (pathOf(file.name) === file.name ? file : { ...file, savedAs: pathOf(file.name) }));
  return { json: { party, files: saved, folder: out }, text: `Wrote ${counted(files.length, "file")} to ${out}.` };
}
