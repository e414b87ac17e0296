import { sortedBy } from "../../domain/ordering.ts";
import { NotFound } from "../../domain/refusal.ts";
import type { Run } from "../../domain/runs/run.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import type { BucketName } from "../../storage/platform/resources.ts";
import { PARTIES, partyFile, REPORTS, readManifest, versionOf } from "../../storage/versions.ts";

export interface ReportFile {
  /** Its path among the run's reports. */
  readonly name: string;
  readonly bucket: BucketName;
  readonly key: string;
  readonly bytes: number;
  readonly sha256: string;
}

export interface ReportChoice {
  /** The latest by default. */
  readonly version?: number;
  /** Only the files that hold this party's data alone, named as in its folder. */
  readonly party?: string;
}

/** A version's reports. The version that cleared also has what was issued for it. */
export async function listReportFiles(platform: Platform, run: Run, choice: ReportChoice = {}): Promise<ReportFile[]> {
  const version = versionOf(run, choice.version);
  const billing = version.number === run.versions.length ? run.billing : undefined;
  const files = new Map<string, ReportFile>();
  for (const source of billing ? [version, billing] : [version]) {
    const manifest = await readManifest(platform.reports, source);
    for (const [key, written] of Object.entries(manifest.invoices ?? {})) {
      files.set(`${PARTIES}${key}`, { name: `${PARTIES}${key}`, bucket: "invoices", key, ...written });
    }
    for (const [path, written] of Object.entries(manifest.files)) {
      const name = path.slice(REPORTS.length);
      if (path.startsWith(REPORTS))
        files.set(name, { name, bucket: "reports", key: `${source.folder}${path}`, ...written });
    }
  }
  const all = sortedBy(files.values(), ({ name }) => name);
  if (choice.party === undefined) return all;
  const folder = partyFile(choice.party, "");
  const own = all.filter(({ name }) => name.startsWith(folder));
  if (own.length === 0) throw new NotFound(`${run.id} has no reports for ${choice.party}.`);
  return own.map((file) => ({ ...file, name: file.name.slice(folder.length) }));
}
