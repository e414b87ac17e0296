import { copyFileSync, createReadStream, existsSync, linkSync, mkdirSync } from "node:fs";
import { rm } from "node:fs/promises";
import { createServer } from "node:http";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import type { Level } from "dynalite/db/index.js";
import { isSignedWith, listenOnLoopback } from "../loopback.ts";
import type { ObjectFiles } from "./object-files.ts";
import type { ObjectIndex } from "./object-index.ts";

const CHUNK_BYTES = 2 ** 20;
const ITEMS_READ_TOGETHER = 1_000;

interface Stores {
  readonly table: Level;
  readonly index: ObjectIndex;
  readonly files: ObjectFiles;
}

/** Answers each request with the table and the buckets as they are at that moment, in the lines of a backup. */
export function serveSnapshots(stores: Stores, accessKeyId: string): Promise<number> {
  const server = createServer((request, response) => {
    if (!isSignedWith(request, accessKeyId)) return void response.writeHead(403).end();
    // A failure breaks the connection, which the command reports.
    pipeline(snapshotLines(stores), response).catch(() => {});
  });
  return listenOnLoopback(server);
}

/**
 * The state is captured before the first `await`, so no write falls between the table and the buckets. The snapshot is
 * what a kill at that moment would leave, and the market recovers from it in the same way.
 */
async function* snapshotLines({ table, index, files }: Stores): AsyncGenerator<string> {
  const items = table.iterator({ valueEncoding: "utf8" });
  const pinned = files.unfinishedPath();
  try {
    mkdirSync(pinned);
    const objects = index.all().map((object) => {
      const path = join(pinned, String(object.sequence));
      return { object, path, hasBody: pin(files.pathOf(object.bucket, object.key), path) };
    });
    for (
      let page = await items.nextv(ITEMS_READ_TOGETHER);
      page.length > 0;
      page = await items.nextv(ITEMS_READ_TOGETHER)
    )
      yield page.map(([key, value]) => `{"type":"item","key":${JSON.stringify(key)},"value":${value}}\n`).join("");
    for (const { object, path, hasBody } of objects) {
      yield `${JSON.stringify({ type: "object", ...object, hasBody })}\n`;
      if (!hasBody) continue;
      for await (const chunk of createReadStream(path, { highWaterMark: CHUNK_BYTES }))
        yield `{"type":"bytes","base64":"${chunk.toString("base64")}"}\n`;
    }
  } finally {
    await items.close();
    await rm(pinned, { recursive: true, force: true });
  }
}

/** A hard link keeps the content, since an object's file is replaced and never changed. False if the file is gone. */
function pin(file: string, secondName: string): boolean {
  if (!existsSync(file)) return false;
  try {
    linkSync(file, secondName);
  } catch {
    // Not every file system has links.
    copyFileSync(file, secondName);
  }
  return true;
}
