import { createHash, randomUUID } from "node:crypto";
import pMap from "p-map";
import {
  inputProblems,
  type Problem,
  problemsOfFailure,
  type Verification,
} from "../../domain/explain/verification.ts";
import { sortedBy } from "../../domain/ordering.ts";
import type { Billing, Run } from "../../domain/runs/run.ts";
import { AlteredObject, type Bucket, MissingObject } from "../../storage/platform/bucket.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { FOLDERS } from "../../storage/platform/resources.ts";
import { type Files, MANIFEST_FILE, type Manifest, RESULT_FILE, versionOf } from "../../storage/versions.ts";
import { Calculation, INPUTS } from "../calculation/calculation.ts";
import { CONCURRENT_READS, nameOf, type Outcome } from "../calculation/calculator.ts";
import type { Fingerprints } from "../calculation/pinned.ts";
import { PINS_FILE } from "../calculation/pins.ts";
import { AGGREGATE_KEYS_FILE } from "../processes/clearing/grids.ts";
import { calculatedFiles, hasGrids, merge, prepare, review, settle, work } from "./steps.ts";

export type { Problem, Verification };

const CONCURRENT_STEPS = 4;

/** Checks a version's stored files, then calculates it again from its pins. It changes nothing that was published. */
export async function verify(platform: Platform, run: Run, number?: number): Promise<Verification> {
  const version = versionOf(run, number);
  const stored = new StoredFiles(platform);
  const manifest = await stored.checkFolder(version, "");
  if (run.billing && version.number === run.versions.length) await stored.checkFolder(run.billing, run.billing.folder);

  const scratch = `${FOLDERS.work}verify/${randomUUID()}/`;
  const recalculation = new Recalculation(platform, version.folder, scratch, stored);
  const hasPins = ![...stored.faulty].some((name) => name === PINS_FILE || name.startsWith("pins/"));
  if (manifest && hasPins) await recalculation.compareWith(manifest);
  else recalculation.giveUp("its manifest or its pins cannot be trusted");

  const all = [...sortedBy(stored.problems, ({ message }) => message), ...recalculation.problems];
  return {
    run: run.id,
    version: version.number,
    isVerified: all.length === 0,
    checkedFiles: stored.count,
    checkedDeliveries: recalculation.deliveries.size,
    recalculatedFiles: recalculation.count,
    problems: [...new Map(all.map((problem) => [problem.message, problem])).values()],
  };
}

/** Holds stored files against the hashes that were recorded for them. */
class StoredFiles {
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

/** Takes the steps that the state machine took, into a scratch folder, and watches what each of them reads. */
class Recalculation {
  readonly problems: Problem[] = [];
  readonly deliveries = new Set<string>();
  count = 0;
  readonly #platform: Platform;
  readonly #folder: string;
  readonly #scratch: string;
  readonly #stored: StoredFiles;

  constructor(platform: Platform, folder: string, scratch: string, stored: StoredFiles) {
    this.#platform = platform;
    this.#folder = folder;
    this.#scratch = scratch;
    this.#stored = stored;
  }

  giveUp(why: string): void {
    this.problems.push({ kind: "not-recalculated", message: `the version cannot be recalculated: ${why}` });
  }

  async compareWith(manifest: Manifest): Promise<void> {
    const calculation = await this.#open();
    const { previous, lastFolder } = calculation.pins;
    const areSound = await Promise.all([
      !previous || this.#stored.checkEarlier(previous.folder, RESULT_FILE),
      !lastFolder || !hasGrids(calculation) || this.#stored.checkEarlier(lastFolder, AGGREGATE_KEYS_FILE),
    ]);
    if (areSound.includes(false)) return this.giveUp("it builds on an earlier version that cannot be trusted");
    if (!(await this.#takeSteps(hasGrids(calculation)))) return;
    const files = Object.entries(await calculatedFiles(calculation)).filter(([name]) => !name.startsWith(INPUTS));
    this.count = files.length;
    for (const [file, { sha256 }] of sortedBy(files, ([name]) => name)) {
      if (manifest.files[file]?.sha256 === sha256) continue;
      this.problems.push({
        kind: "recalculated-otherwise",
        file,
        message: `${file} comes out otherwise when recalculated`,
      });
    }
  }

  /** Whether they all came to their end. */
  async #takeSteps(withGrids: boolean): Promise<boolean> {
    const prepared = await this.#step("prepare", prepare);
    if (!prepared) return false;
    const all = async <Item>(items: readonly Item[], take: (item: Item) => Promise<unknown>): Promise<boolean> =>
      (await pMap(items, take, { concurrency: CONCURRENT_STEPS })).every(Boolean);
    if (!(await all(prepared.value, (job) => this.#step(nameOf(job), (own) => work(own, job))))) return false;
    if (withGrids) {
      const grids = this.#itemsOf(await this.#step("review", review));
      if (!grids || !(await all(grids, (grid) => this.#step(`merge-${grid}`, (own) => merge(own, grid))))) return false;
    }
    return this.#itemsOf(await this.#step("settle", settle)) !== undefined;
  }

  #itemsOf(taken: { value: Outcome } | undefined): readonly number[] | undefined {
    if (taken?.value.status !== "blocked") return taken?.value.items;
    this.giveUp(`it would now be blocked by: ${taken.value.reasons.join("; ")}`);
    return undefined;
  }

  /** Undefined if it broke off. */
  async #step<Value>(
    name: string,
    take: (calculation: Calculation) => Promise<Value>,
  ): Promise<{ value: Value } | undefined> {
    this.#platform.log.info("recalculating", { step: name });
    const [calculation, then] = await Promise.all([this.#open(), this.#fingerprintsOf(name)]);
    for (const { tag } of then ?? []) this.deliveries.add(tag);
    try {
      const value = await take(calculation);
      if (then) this.problems.push(...inputProblems(then, calculation.pinned.fingerprints()));
      return { value };
    } catch (error) {
      if (isOutage(error)) throw error;
      this.problems.push(...problemsOfFailure(then ?? [], calculation.pinned.fingerprints(), (error as Error).message));
      return undefined;
    }
  }

  /** Undefined if they were altered themselves. A step that read no delivery has stored none. */
  async #fingerprintsOf(step: string): Promise<Fingerprints | undefined> {
    const name = `${INPUTS}${step}.json`;
    if (this.#stored.faulty.has(name)) return undefined;
    return (await this.#platform.reports.findJson<Fingerprints>(`${this.#folder}${name}`)) ?? [];
  }

  #open(): Promise<Calculation> {
    return Calculation.open(this.#platform, this.#folder, this.#scratch);
  }
}

/** The SDK marks every error of a request, which says nothing about the version. */
function isOutage(error: unknown): boolean {
  return !(error instanceof Error) || "$metadata" in error;
}
