import {
  appendFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import stores from "dynalite/db/index.js";
import { Refusal } from "../../domain/refusal.ts";
import { RESTORING_FILE } from "../embedded/address.ts";
import { OWNER_ONLY, SECRET_FILES } from "../embedded/secrets.ts";
import { ObjectFiles } from "../embedded/services/object-files.ts";
import { INDEX_FILE, ObjectIndex } from "../embedded/services/object-index.ts";
import { readBackup } from "./backup-file.ts";

/** What a market consists of. Anything else in its folder stays where it is. */
const MARKET_ENTRIES = ["table", "buckets", INDEX_FILE, `${INDEX_FILE}-wal`, `${INDEX_FILE}-shm`];
const ITEMS_WRITTEN_TOGETHER = 200;

/** Unpacks a checked backup. Returns the folder to which it has moved the market that was there, if any. */
export async function restoreFolder(file: string, folder: string, mayReplace: boolean): Promise<string | undefined> {
  if (existsSync(folder) && !statSync(folder).isDirectory())
    throw new Refusal(`${folder} is a file, and --data takes a folder.`);
  const present = (): string[] => MARKET_ENTRIES.filter((name) => existsSync(join(folder, name)));
  const isOccupied = present().length > 0;
  if (isOccupied && !mayReplace)
    throw new Refusal(
      `${folder} already holds a market. Restore into another folder with --data, ` +
        "or add --replace: all that has happened since the backup, its invoices included, is then set aside.",
    );
  mkdirSync(folder, { recursive: true });
  const marker = join(folder, RESTORING_FILE);
  // From here on the marker keeps every command out, even if this one is killed.
  whileLocked(folder, isOccupied, () => writeFileSync(marker, ""));
  const aside = isOccupied ? mkdtempSync(join(folder, "replaced-")) : undefined;
  if (aside) for (const name of present()) renameSync(join(folder, name), join(aside, name));
  const index = lock(folder);
  try {
    await unpack(file, folder, index);
    rmSync(marker);
  } catch (error) {
    const kept = aside ? ` The market that was there is in ${aside}.` : "";
    throw new Refusal(`The restore failed: ${(error as Error).message}. Repeat it with --replace.${kept}`);
  } finally {
    index.close();
  }
  return aside;
}

function lock(folder: string): ObjectIndex {
  const index = ObjectIndex.lock(folder);
  if (!index) throw new Refusal(`The market in ${folder} is in use. End serve and any other command on it first.`);
  return index;
}

function whileLocked(folder: string, isOccupied: boolean, work: () => void): void {
  let index: ObjectIndex | undefined;
  try {
    index = isOccupied ? lock(folder) : undefined;
  } catch (error) {
    // An index too damaged to open is in nobody's use, and may be the very reason to restore.
    if (error instanceof Refusal) throw error;
  }
  work();
  index?.close();
}

async function unpack(file: string, folder: string, index: ObjectIndex): Promise<void> {
  const files = new ObjectFiles(join(folder, "buckets"), index);
  const { db: table } = stores.create({ path: join(folder, "table") });
  const puts: object[] = [];
  const writeItems = (): Promise<void> =>
    new Promise((resolve, reject) => table.batch(puts.splice(0), (error) => (error ? reject(error) : resolve())));
  let body = "";
  try {
    await table.open();
    for await (const line of readBackup(file)) {
      if (line.type === "item") {
        if (puts.push({ type: "put", key: line.key, value: line.value }) === ITEMS_WRITTEN_TOGETHER) await writeItems();
      } else if (line.type === "object") {
        index.restore(line);
        body = files.pathOf(line.bucket, line.key);
        mkdirSync(dirname(body), { recursive: true });
        if (line.hasBody) writeFileSync(body, "");
      } else if (line.type === "bytes") {
        appendFileSync(body, line.base64, "base64");
      } else if (line.type === "secret") {
        // A key that is there may have replaced one that has leaked.
        const path = join(folder, SECRET_FILES[line.name]);
        if (!existsSync(path)) writeFileSync(path, line.text, { mode: OWNER_ONLY });
      }
    }
    await writeItems();
  } finally {
    await table.close();
  }
}
