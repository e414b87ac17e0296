import { existsSync } from "node:fs";
import { access, constants, mkdir, readdir, rename, rm, stat, writeFile } from "node:fs/promises";
import { dirname, join, relative, sep } from "node:path";
import { placeInInbox, receiptOfDrop } from "../../application/ingest/drop-file.ts";
import type { Receipt } from "../../domain/intake/receipt.ts";
import { compareText } from "../../domain/ordering.ts";
import type { Listed } from "../../storage/platform/bucket.ts";
import { FOLDERS, SENT_AT_METADATA } from "../../storage/platform/resources.ts";
import type { Market } from "../market.ts";
import { OWN_FOLDERS, unlessGone, type WaitingFile, waitingFiles } from "./waiting-files.ts";

/** A file that has not changed for this long is taken to be complete. */
const QUIET_MS = 2_000;

export interface InboxOptions {
  readonly folder: string;
  readonly onReceipt: (receipt: Receipt) => void;
  readonly quietMs?: number;
}

/**
 * Delivers the files that are put in a folder. Each is first moved to `_taking/<place>`, where `<place>` is also its
 * key in the inbox bucket. So after a crash it is still there, and the bucket tells whether it was sent.
 */
export class InboxFolder {
  readonly #market: Market;
  readonly #options: Required<InboxOptions>;
  readonly #taking: string;
  /** The places of the files that have been moved and still lack their receipt. */
  readonly #inHand = new Set<string>();
  #seen = new Map<string, { state: string; since: number }>();
  readonly #warnedOf = new Set<string>();

  static async open(market: Market, options: InboxOptions): Promise<InboxFolder> {
    const inbox = new InboxFolder(market, options);
    await mkdir(options.folder, { recursive: true });
    const left = await unlessGone(readdir(inbox.#taking, { recursive: true, withFileTypes: true }));
    for (const entry of left ?? []) {
      const parts = relative(inbox.#taking, join(entry.parentPath, entry.name)).split(sep);
      if (entry.isFile() && parts.length === 3 && !entry.name.startsWith(".")) inbox.#inHand.add(parts.join("/"));
    }
    return inbox;
  }

  private constructor(market: Market, options: InboxOptions) {
    this.#market = market;
    this.#options = { quietMs: QUIET_MS, ...options };
    this.#taking = join(options.folder, OWN_FOLDERS.taking);
  }

  /** One look at the folder. Files go one after the other, so that each is checked against those before it. */
  async sweep(signal?: AbortSignal): Promise<void> {
    for (const place of this.#inHand) await this.#deliver(place);
    for (const file of await this.#quietFiles()) {
      if (signal?.aborted) return;
      const place = await this.#take(file).catch((error: Error) => this.#warnOnce(file.path, error.message));
      if (place) await this.#deliver(place);
    }
  }

  async #quietFiles(): Promise<WaitingFile[]> {
    const { files, strays } = await waitingFiles(this.#options.folder);
    for (const path of strays) this.#warnOnce(path, "only plain files in the inbox or in a partner's folder are taken");
    const now = performance.now();
    const quiet = files.filter(({ path, state }) => {
      const before = this.#seen.get(path);
      return before?.state === state && now - before.since >= this.#options.quietMs;
    });
    this.#seen = new Map(
      files.map(({ path, state }) => {
        const before = this.#seen.get(path);
        return [path, before?.state === state ? before : { state, since: now }];
      }),
    );
    // `market.json` says how the local times in the others are read.
    const rank = ({ name }: WaitingFile): number => (/\.json$/i.test(name) ? 0 : 1);
    return quiet.sort(
      (left, right) =>
        rank(left) - rank(right) || left.modifiedMs - right.modifiedMs || compareText(left.path, right.path),
    );
  }

  /** Undefined if the file has changed or gone while those before it were delivered. */
  async #take(file: WaitingFile): Promise<string | undefined> {
    if ((await unlessGone(stat(file.path)))?.mtimeMs !== file.modifiedMs) return undefined;
    await access(file.path, constants.R_OK);
    const place = placeInInbox(this.#market.platform, file).key.slice(FOLDERS.inbox.length);
    const target = join(this.#taking, place);
    await mkdir(dirname(target), { recursive: true });
    await rename(file.path, target).catch(async (error: unknown) => {
      await rm(dirname(target), { recursive: true });
      throw error;
    });
    this.#inHand.add(place);
    return place;
  }

  async #deliver(place: string): Promise<void> {
    const { platform } = this.#market;
    const path = join(this.#taking, place);
    const key = `${FOLDERS.inbox}${place}`;
    if (!existsSync(path)) return void this.#inHand.delete(place);
    const metadata = { [SENT_AT_METADATA]: platform.clock().toISOString() };
    const [stored] = await Array.fromAsync(platform.inbox.list(key));
    const written = stored ?? (await platform.inbox.putOnce(key, { localFile: path }, metadata));
    const { bytes } = written ?? ((await Array.fromAsync(platform.inbox.list(key)))[0] as Listed);
    await this.#market.catchUp();
    const receipt = await receiptOfDrop(platform, key);
    if (!receipt) return this.#warnOnce(path, 'it has no receipt yet; the log says why, then use "gridsettle replay"');
    await this.#putAway(place, receipt, (await stat(path)).size !== bytes);
    this.#inHand.delete(place);
    this.#options.onReceipt(receipt);
  }

  async #putAway(place: string, receipt: Receipt, hasGrown: boolean): Promise<void> {
    const { folder } = this.#options;
    const path = join(this.#taking, place);
    const done = join(folder, OWN_FOLDERS.done, place);
    await mkdir(dirname(done), { recursive: true });
    await writeFile(`${done}.receipt.json`, `${JSON.stringify(receipt, undefined, 2)}\n`);
    // Its writer had only paused. The whole file is delivered once it is quiet again.
    const again = join(folder, receipt.sender, receipt.file);
    if (hasGrown) this.#warnOnce(path, "it was still being written, so its receipt is for a part of it");
    const target = hasGrown && !existsSync(again) ? again : done;
    await mkdir(dirname(target), { recursive: true });
    await rename(path, target);
    await rm(dirname(path), { recursive: true });
  }

  #warnOnce(path: string, reason: string): undefined {
    if (!this.#warnedOf.has(path)) this.#market.platform.log.warn("not delivered", { path, reason });
    this.#warnedOf.add(path);
  }
}
