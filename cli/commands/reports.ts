import type { ReportChoice } from "../../application/runs/report-files.ts";
import { getRun } from "../../storage/runs.ts";
import { versionOf } from "../../storage/versions.ts";
import type { Invocation, Outcome } from "../invocation.ts";
import { saveReports } from "../save-reports.ts";
import { counted, list } from "../text/layout.ts";

export async function action(
  cli: Invocation,
  id: string,
  { out, ...choice }: ReportChoice & { out: string },
): Promise<Outcome> {
  const { platform } = await cli.market();
  const run = await getRun(platform.table, id);
  const version = versionOf(run, choice.version).number;
  const files = await saveReports(platform, run, out, choice);
  const byEntry = Map.groupBy(files, (name) => name.replace(/\/.*/, "/"));
  const entries = [...byEntry].map(([entry, names]) =>
    entry.endsWith("/") ? `${entry} (${counted(names.length, "file")})` : entry,
  );
  return { json: { run: id, version, out, files }, text: list(`Version ${version} of ${id} is in ${out}:`, entries) };
}
