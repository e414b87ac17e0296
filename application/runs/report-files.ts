import { basename } from "node:path/posix";
import { isSeenBy } from "../../domain/invoicing/issued-invoice.ts";
import { sortedBy } from "../../domain/ordering.ts";
import { NotFound } from "../../domain/refusal.ts";
import type { Billing, Run } from "../../domain/runs/run.ts";
import { invoiceKeyOf, issuersPathOf } from "../../storage/invoice-files.ts";
import { cursorOf, findInvoice, type LedgerEntry, type Reading, streamSeenBy } from "../../storage/invoice-ledger.ts";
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

/** A version's reports. The latest version also has what was issued for the run. */
export async function listReportFiles(platform: Platform, run: Run, choice: ReportChoice = {}): Promise<ReportFile[]> {
  const files = await manifestedFiles(platform, run, choice);
  for await (const document of issuedFiles(platform, run, choice)) files.push(...document.files);
  if (files.length === 0 && choice.party !== undefined)
    throw new NotFound(`${run.id} has no reports for ${choice.party}.`);
  return sortedBy(files, ({ name }) => name);
}

/** Those that the manifests list, which issued documents were only in earlier releases. */
export async function manifestedFiles({ reports }: Platform, run: Run, choice: ReportChoice): Promise<ReportFile[]> {
  const version = versionOf(run, choice.version);
  const billing = billingOf(run, choice);
  const files = new Map<string, ReportFile>();
  for (const source of billing ? [version, billing] : [version]) {
    const manifest = await readManifest(reports, source);
    for (const [key, written] of Object.entries(manifest.invoices ?? {})) {
      files.set(`${PARTIES}${key}`, { name: `${PARTIES}${key}`, bucket: "invoices", key, ...written });
    }
    for (const [path, written] of Object.entries(manifest.files)) {
      const name = path.slice(REPORTS.length);
      if (path.startsWith(REPORTS))
        files.set(name, { name, bucket: "reports", key: `${source.folder}${path}`, ...written });
    }
  }
  if (choice.party === undefined) return [...files.values()];
  const folder = partyFile(choice.party, "");
  const own = [...files.values()].filter(({ name }) => name.startsWith(folder));
  return own.map((file) => ({ ...file, name: file.name.slice(folder.length) }));
}

/** The others, document by document. */
export async function* issuedFiles(
  { table, reports }: Platform,
  run: Run,
  choice: ReportChoice,
  reading?: Reading,
): AsyncGenerator<{ cursor: string; files: ReportFile[] }> {
  const billing = billingOf(run, choice);
  if (!billing) return;
  const { invoices: manifested = {} } = await readManifest(reports, billing);
  for await (const entry of streamSeenBy(table, choice.party, { run: run.id }, reading))
    yield { cursor: cursorOf(entry), files: filesOf(entry, choice.party).filter(({ key }) => !(key in manifested)) };
}

export async function findReportFile(
  platform: Platform,
  run: Run,
  name: string,
  choice: ReportChoice,
): Promise<ReportFile> {
  const entry = billingOf(run, choice) && (await findInvoice(platform.table, basename(name).split(".")[0] ?? ""));
  const issued = entry && entry.run === run.id && isSeenBy(choice.party, entry) ? filesOf(entry, choice.party) : [];
  const isIt = (file: ReportFile): boolean => file.name === name;
  const file = issued.find(isIt) ?? (await manifestedFiles(platform, run, choice)).find(isIt);
  if (!file) throw new NotFound(`${run.id} has no report "${name}".`);
  return file;
}

function billingOf(run: Run, { version }: ReportChoice): Billing | undefined {
  return versionOf(run, version).number === run.versions.length ? run.billing : undefined;
}

function filesOf(entry: LedgerEntry, party: string | undefined): ReportFile[] {
  return Object.entries(entry.forms).map(([extension, written]) => {
    const key = invoiceKeyOf(entry, extension);
    const path = key.startsWith(`${party}/`) ? key : issuersPathOf(entry, extension);
    const name = party === undefined ? `${PARTIES}${key}` : path.slice(party.length + 1);
    return { name, bucket: "invoices", key, ...written };
  });
}
