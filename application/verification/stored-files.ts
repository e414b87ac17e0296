import { createHash } from "node:crypto";
import pMap from "p-map";
import type { Problem } from "../../domain/explain/verification.ts";
import type { Billing, Run } from "../../domain/runs/run.ts";
import { invoiceKeyOf } from "../../storage/invoice-files.ts";
import { type LedgerEntry, streamInvoices } from "../../storage/invoice-ledger.ts";
import { AlteredObject, type Bucket, MissingObject } from "../../storage/platform/bucket.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { type Files, MANIFEST_FILE, type Manifest } from "../../storage/versions.ts";
import { CONCURRENT_READS } from "../calculation/calculator.ts";

/** Compares stored files with the hashes that were recorded for them. */
export class StoredFiles {
  readonly problems: Problem[] = [];
  readonly faulty = new Set<string>();
  count = 0;
  readonly #platform: Platform;

  constructor(platform: Platform) {
    this.#platform = platform;
  }

  /** Files are named with `shownAs` before them. Returns the manifest if it can be read, even if it was altered. */
  async checkFolder(
    { folder, manifestSha256 }: Pick<Billing, "folder" | "manifestSha256">,
    shownAs: string,
  ): Promise<Manifest | undefined> {
    const { reports, invoices } = this.#platform;
    await this.#check(reports, `${folder}${MANIFEST_FILE}`, `${shownAs}${MANIFEST_FILE}`, manifestSha256);
    const manifest = await this.#findManifest(folder);
    const checkAll = (bucket: Bucket, files: Files, prefix: string, shown: string): Promise<unknown> =>
      pMap(
        Object.entries(files),
        ([name, { sha256 }]) => this.#check(bucket, `${prefix}${name}`, `${shown}${name}`, sha256),
        {
          concurrency: CONCURRENT_READS,
        },
      );
    await checkAll(reports, manifest?.files ?? {}, folder, shownAs);
    await checkAll(invoices, manifest?.invoices ?? {}, "", "invoices/");
    return manifest;
  }

  /** Every form of every document of a run, but for those that its manifest has listed. */
  async checkInvoices({ id, billing }: Run, manifested: Files = {}): Promise<void> {
    const { table, invoices } = this.#platform;
    let documents = 0;
    const check = async (entry: LedgerEntry): Promise<void> => {
      documents++;
      for (const [extension, { sha256 }] of Object.entries(entry.forms)) {
        const key = invoiceKeyOf(entry, extension);
        if (!(key in manifested)) await this.#check(invoices, key, `invoices/${key}`, sha256);
      }
    };
    await pMap(streamInvoices(table, { run: id }), check, { concurrency: CONCURRENT_READS });
    const issued = billing?.documents ?? 0;
    if (documents < issued)
      this.#report("file-missing", "the ledger", `has ${documents} of the run's ${issued} documents`);
  }

  /** Whether a file of an earlier version, which the calculation reads, is sound. */
  async checkEarlier(folder: string, name: string): Promise<boolean> {
    const written = (await this.#findManifest(folder))?.files[name];
    if (written) await this.#check(this.#platform.reports, `${folder}${name}`, `${folder}${name}`, written.sha256);
    else this.#report("file-altered", `${folder}${MANIFEST_FILE}`, `is gone, or no longer lists ${name}`);
    return written !== undefined && !this.faulty.has(`${folder}${name}`);
  }

  async #findManifest(folder: string): Promise<Manifest | undefined> {
    try {
      const manifest = await this.#platform.reports.findJson<Manifest | null>(`${folder}${MANIFEST_FILE}`);
      const lists = [manifest?.files, manifest?.invoices ?? {}];
      return lists.every((files) => files && Object.values(files).every(Boolean)) ? (manifest as Manifest) : undefined;
    } catch (error) {
      if (error instanceof SyntaxError || error instanceof AlteredObject) return undefined;
      throw error;
    }
  }

  async #check(bucket: Bucket, key: string, file: string, sha256: string): Promise<void> {
    this.count++;
    try {
      const digest = createHash("sha256");
      for await (const chunk of bucket.stream(key)) digest.update(chunk);
      if (digest.digest("hex") !== sha256) this.#report("file-altered", file, "was altered");
    } catch (error) {
      if (error instanceof MissingObject) this.#report("file-missing", file, "is gone");
      else if (error instanceof AlteredObject) this.#report("file-altered", file, "was altered");
      else throw error;
    }
  }

  #report(kind: Problem["kind"], file: string, what: string): void {
    this.faulty.add(file);
    this.problems.push({ kind, file, message: `${file} ${what}` });
  }
}
