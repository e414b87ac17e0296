import pMap from "p-map";
import { saysTheSame } from "../../domain/explain/same-report.ts";
import { inputProblems, type Problem, problemsOfFailure } from "../../domain/explain/verification.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { isDocument, type Manifest, RESULT_FILE } from "../../storage/versions.ts";
import { Calculation, INPUTS } from "../calculation/calculation.ts";
import { nameOf, type Outcome } from "../calculation/calculator.ts";
import type { Fingerprints } from "../calculation/pinned.ts";
import { PINS_FILE } from "../calculation/pins.ts";
import { calculatedFiles, calculatorOf, merge, prepare, review, settle, work } from "../runs/steps.ts";
import type { StoredFiles } from "./stored-files.ts";

const CONCURRENT_STEPS = 4;

/** Takes the steps that the state machine took, into a scratch folder, and watches what each of them reads. */
export class Recalculation {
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
    const { carriedOver, merging } = await calculatorOf(calculation);
    const areSound = await Promise.all([
      !previous || this.#stored.checkEarlier(previous.folder, RESULT_FILE),
      ...carriedOver.map((name) => !lastFolder || this.#stored.checkEarlier(lastFolder, name)),
    ]);
    if (areSound.includes(false)) return this.giveUp("it builds on an earlier version that cannot be trusted");
    if (!(await this.#takeSteps(merging !== undefined))) return;

    const recalculated = await calculatedFiles(calculation);
    const files = Object.keys(manifest.files).filter(followsFromPins).sort();
    this.count = files.length;
    for (const file of files) {
      const isSame = recalculated[file]?.sha256 === manifest.files[file]?.sha256;
      if (isSame || (recalculated[file] && (await this.#hasOnlyGrown(file)))) continue;
      this.problems.push({
        kind: "recalculated-otherwise",
        file,
        message: `${file} comes out otherwise when recalculated`,
      });
    }
    // A later release may read more of the pinned data for a new report, so more input alone is no fault.
    if (this.problems.every(({ kind }) => kind === "input-added")) this.problems.length = 0;
  }

  /** Whether the file says all that it said, beside the columns or fields that a later release has added. */
  async #hasOnlyGrown(file: string): Promise<boolean> {
    const read = (folder: string) => () => this.#platform.reports.stream(`${folder}${file}`);
    return !this.#stored.faulty.has(file) && saysTheSame(file, read(this.#folder), read(this.#scratch));
  }

  /** Returns whether every step succeeded. */
  async #takeSteps(hasMerge: boolean): Promise<boolean> {
    const prepared = await this.#step("prepare", prepare);
    if (!prepared) return false;
    const all = async <Item>(items: readonly Item[], take: (item: Item) => Promise<unknown>): Promise<boolean> =>
      (await pMap(items, take, { concurrency: CONCURRENT_STEPS })).every(Boolean);
    for (const jobs of [prepared.value.first, prepared.value.items]) {
      if (!(await all(jobs, (job) => this.#step(nameOf(job), (own) => work(own, job))))) return false;
    }
    if (hasMerge) {
      const items = this.#itemsOf(await this.#step("review", review));
      if (!items || !(await all(items, (item) => this.#step(`merge-${item}`, (own) => merge(own, item))))) return false;
    }
    return this.#itemsOf(await this.#step("settle", settle)) !== undefined;
  }

  #itemsOf(taken: { value: Outcome } | undefined): readonly number[] | undefined {
    if (taken?.value.status !== "blocked") return taken?.value.items;
    this.giveUp(`it would now be blocked by: ${taken.value.reasons.join("; ")}`);
    return undefined;
  }

  /** Undefined if the step failed. */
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

  /** Undefined if the fingerprint file was itself altered. A step that read no delivery has no such file. */
  async #fingerprintsOf(step: string): Promise<Fingerprints | undefined> {
    const name = `${INPUTS}${step}.json`;
    if (this.#stored.faulty.has(name)) return undefined;
    return (await this.#platform.reports.findJson<Fingerprints>(`${this.#folder}${name}`)) ?? [];
  }

  #open(): Promise<Calculation> {
    return Calculation.open(this.#platform, this.#folder, this.#scratch);
  }
}

function followsFromPins(file: string): boolean {
  return file !== PINS_FILE && !file.startsWith("pins/") && !file.startsWith(INPUTS) && !isDocument(file);
}

/** A failed AWS request, which the SDK marks with `$metadata`, says nothing about the version. */
function isOutage(error: unknown): boolean {
  return !(error instanceof Error) || "$metadata" in error;
}
