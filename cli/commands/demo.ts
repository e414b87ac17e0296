import { existsSync } from "node:fs";
import { rm } from "node:fs/promises";
import { join } from "node:path";
import { detailOf } from "../../application/runs/run-view.ts";
import { Refusal } from "../../domain/refusal.ts";
import { FOLDERS } from "../../storage/platform/resources.ts";
import { listRuns } from "../../storage/runs.ts";
import { RETAIL } from "../demo/cast.ts";
import { playDemo } from "../demo/story.ts";
import { openEmbedded } from "../embedded/market.ts";
import { type Invocation, type Outcome, WrongUsage } from "../invocation.ts";
import { saveFile } from "../local-files.ts";
import { saveReports } from "../save-reports.ts";

const PARTS = ["input", "reports", "outbox", "market"] as const;
/** Marks a folder whose parts a later demo may replace. */
const MARK_FILE = ".gridsettle-demo";

export async function action(cli: Invocation, { out }: { out: string }): Promise<Outcome> {
  const { options, terminal, log } = cli;
  if (options.stack !== undefined)
    throw new WrongUsage("The demo moves the clock and issues invoices, so it runs only embedded.");
  const folder = options.data ?? join(out, "market");
  await clear(out);
  if (existsSync(join(folder, "table")))
    throw new Refusal(`${folder} already holds a market. The demo needs a new one.`);

  let now = new Date();
  await using market = await openEmbedded({ folder, log, clock: () => now, shards: 2 });
  await playDemo({
    market,
    setClock: (instant) => {
      now = instant;
    },
    tell: (text) => (options.json ? terminal.progress(text.trim()) : terminal.print(text)),
    keep: (path, content) => saveFile(join(out, "input", path), content),
  });

  const { platform } = market;
  const runs = await listRuns(platform.table);
  for (const run of runs) await saveReports(platform, run, join(out, "reports", run.id));
  for await (const { key } of platform.reports.list(FOLDERS.outbox))
    await saveFile(join(out, key), platform.reports.stream(key));
  const details = await Promise.all(runs.map((run) => detailOf(platform, run)));
  return { json: { out, data: folder, runs: details }, text: directions(out, folder) };
}

/** Removes what an earlier demo wrote, and nothing else. */
async function clear(out: string): Promise<void> {
  const taken = PARTS.map((part) => join(out, part)).filter((path) => existsSync(path));
  if (taken.length > 0 && !existsSync(join(out, MARK_FILE)))
    throw new Refusal(`${taken[0]} is in the way. Choose another --out.`);
  for (const path of taken) await rm(path, { recursive: true });
  await saveFile(join(out, MARK_FILE), "");
}

function directions(out: string, folder: string): string {
  return `
Reports, statements and invoices:  ${join(out, "reports")}
What partners were sent:           ${join(out, "outbox")}
The input files, as templates:     ${join(out, "input")}

Look around (in a checkout, put "npm run -s gridsettle --" for "gridsettle"):
  gridsettle serve --data ${folder}
  gridsettle explain second-clearing-2024-10 --party ${RETAIL} --data ${folder}
  gridsettle verify first-clearing-2024-10 --data ${folder}`;
}
