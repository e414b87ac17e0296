import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { rename, rm } from "node:fs/promises";
import { get, type IncomingMessage } from "node:http";
import { Readable } from "node:stream";
import { constants, createGzip, type Gzip } from "node:zlib";
import { Refusal } from "../../domain/refusal.ts";
import { SECRETS } from "../../storage/platform/resources.ts";
import { urlOf } from "../embedded/address.ts";
import type { EmbeddedMarket } from "../embedded/market.ts";
import { OWNER_ONLY } from "../embedded/secrets.ts";
import { saveFile } from "../local-files.ts";
import { BACKUP_FORMAT, type BackupLine, type BackupSummary, checkBackup } from "./backup-file.ts";

/** The file gets its name only once it is on the disk and has been read back whole. */
export async function writeBackup(market: EmbeddedMarket, file: string): Promise<BackupSummary> {
  const unfinished = `${file}.${randomUUID().slice(0, 8)}.unfinished`;
  try {
    await saveFile(unfinished, packed(market), { mode: OWNER_ONLY, flush: true });
    const summary = await checkBackup(unfinished);
    await rename(unfinished, file);
    return summary;
  } catch (error) {
    await rm(unfinished, { force: true }).catch(() => {});
    throw error;
  }
}

/** A generator, so that no snapshot is begun for a file that cannot be written. */
async function* packed(market: EmbeddedMarket): AsyncGenerator<Buffer> {
  yield* Readable.from(linesOf(market)).compose<Gzip>(createGzip({ level: constants.Z_BEST_SPEED }));
}

async function* linesOf({ address, platform }: EmbeddedMarket): AsyncGenerator<string | Buffer> {
  const textOf = (line: BackupLine): string => `${JSON.stringify(line)}\n`;
  if (!address.snapshotPort) throw new Refusal("An earlier release is serving this market. End it first.");
  yield textOf({ type: "gridsettle-backup", format: BACKUP_FORMAT, takenAt: platform.clock().toISOString() });
  const request = get(urlOf(address.snapshotPort), { headers: { authorization: `Credential=${address.accessKeyId}` } });
  const [snapshot] = (await once(request, "response")) as [IncomingMessage];
  if (snapshot.statusCode !== 200) throw new Error(`the market's services answered ${snapshot.statusCode}`);
  yield* snapshot;
  for (const name of SECRETS) {
    const text = await platform.secret(name);
    if (text !== undefined) yield textOf({ type: "secret", name, text });
  }
  yield textOf({ type: "end" });
}
