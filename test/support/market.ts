import { cp, mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import Papa from "papaparse";
import { listReportFiles } from "../../application/runs/report-files.ts";
import { detailOf } from "../../application/runs/run-view.ts";
import { advanceAll, advanceRun } from "../../cli/advance.ts";
import { runCommandLine } from "../../cli/command-line.ts";
import { deliver } from "../../cli/deliver.ts";
import { ADDRESS_FILE } from "../../cli/embedded/address.ts";
import { type EmbeddedOptions, openEmbedded } from "../../cli/embedded/market.ts";
import { describeProblem } from "../../domain/intake/problems.ts";
import { getRun } from "../../storage/runs.ts";

export type Files = Record<string, string | Uint8Array>;
export type TestMarket = Awaited<ReturnType<typeof testMarket>>;

export function rowsOf(csv: string): Record<string, string>[] {
  return Papa.parse<Record<string, string>>(csv, { header: true, skipEmptyLines: true }).data;
}

/** Runs the command line in this process. */
export async function gridsettle(...words: string[]) {
  const printed = { out: "", err: "" };
  const into = (name: "out" | "err") => ({ write: (text: string) => (printed[name] += text) });
  const code = await runCommandLine(words, into("out"), into("err"));
  return { code, ...printed, json: words.includes("--json") ? JSON.parse(printed.out) : undefined };
}

/** An empty market on the real embedded services, with a clock that the test moves. Dispose of it. */
export async function testMarket(start: string, options: Partial<EmbeddedOptions> = {}) {
  const scratch = await mkdtemp(join(tmpdir(), "gridsettle-test-"));
  const folder = options.folder ?? join(scratch, "market");
  let now = new Date(start);
  const logged: { level: string; message: string; fields?: object }[] = [];
  const keep = (level: string) => (message: string, fields?: object) => void logged.push({ level, message, fields });
  const count = (metric: string, value: number) => keep("metric")(metric, { value });
  const log = { info: keep("info"), warn: keep("warn"), error: keep("error"), count };
  const embedded = await openEmbedded({ shards: 2, clock: () => now, log, ...options, folder });
  const { platform } = embedded;

  const market = {
    embedded,
    platform,
    folder,
    /** A folder for the test's own files. */
    scratch,
    logged,
    at(instant: string) {
      now = new Date(instant);
      return market;
    },
    /** Returns the receipts, whatever they say. */
    drop(files: Files, sender = "operator", hints = {}) {
      const outgoing = Object.entries(files).map(([name, content]) => ({ sender, name, hints, open: () => content }));
      return deliver(embedded, outgoing);
    },
    /** Throws if a file is rejected. */
    async upload(files: Files, sender = "operator", hints = {}) {
      const receipts = await market.drop(files, sender, hints);
      const errors = receipts.flatMap((receipt) => receipt.errors.map(describeProblem));
      if (errors.length > 0) throw new Error(errors.join("\n"));
      return receipts;
    },
    async run(process, period, missingWaivedBy?: string) {
      return detailOf(platform, await advanceRun(embedded, { process, period, missingWaivedBy }));
    },
    tick: () => advanceAll(embedded),
    async files(run: string, choice = {}) {
      return listReportFiles(platform, await getRun(platform.table, run), choice);
    },
    async report(run: string, name: string, choice = {}) {
      const file = (await market.files(run, choice)).find((one) => one.name === name);
      if (!file) throw new Error(`${run} has no report ${name}`);
      return (await platform[file.bucket].get(file.key)).toString();
    },
    rows: async (run: string, name: string, choice = {}) => rowsOf(await market.report(run, name, choice)),
    /** Writes a folder that opens as this market would after a restart. Of the work, only staged steps outlive one. */
    async copyTo(target: string) {
      const filter = (path: string) =>
        basename(path) !== ADDRESS_FILE && !/buckets.reports.work.(?!forwarding)/.test(path);
      await cp(folder, target, { recursive: true, filter });
    },
    /** A command on this market, at the test's time. */
    cli: (...words: string[]) => gridsettle(...words, "--data", folder, "--now", now.toISOString()),
    async [Symbol.asyncDispose]() {
      await embedded[Symbol.asyncDispose]();
      await rm(scratch, { recursive: true, force: true });
    },
  };
  return market;
}
