import { randomBytes } from "node:crypto";
import { existsSync, mkdirSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { enableCompileCache } from "node:module";
import { join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { ADDRESS_FILE, RESTORING_FILE, type StartReport } from "../address.ts";
import { grantLeases } from "./leases.ts";
import { INDEX_FILE, ObjectIndex } from "./object-index.ts";
import { serveSnapshots } from "./snapshot.ts";

/* The process that holds a market's folder and serves DynamoDB, S3 and SQS from it, for as long as a command needs it. */

/** What the services write to, replace or delete. */
const OWN_ENTRIES = ["table", "table.new", "buckets", ADDRESS_FILE];

function refuseForeign(folder: string): void {
  if (existsSync(folder) && !statSync(folder).isDirectory())
    throw new Error("it is a file, and --data takes a folder.");
  // A new market creates its index first, so looking for it last lets one pass that is just being created.
  const taken = OWN_ENTRIES.find((name) => existsSync(join(folder, name)));
  if (taken && !existsSync(join(folder, INDEX_FILE)))
    throw new Error(`it has "${taken}" but no ${INDEX_FILE}, so it is another program's folder or an incomplete copy.`);
}

function refuseHalfRestored(folder: string): void {
  if (existsSync(join(folder, RESTORING_FILE)))
    throw new Error("a restore is under way or was cut short. Wait for it, or repeat it with --replace.");
}

async function start(folder: string): Promise<StartReport> {
  refuseHalfRestored(folder);
  refuseForeign(folder);
  mkdirSync(folder, { recursive: true });
  const index = ObjectIndex.lock(folder);
  if (!index) return { isTaken: true };
  // A restore may have had the lock since the first look.
  refuseHalfRestored(folder);
  const addressFile = join(folder, ADDRESS_FILE);
  rmSync(addressFile, { force: true });

  const accessKeyId = randomBytes(16).toString("hex");
  const [dynamodb, storage] = await Promise.all([
    import("./dynamodb.ts").then(({ startDynamoDb }) => startDynamoDb(folder, accessKeyId)),
    import("./storage.ts").then(({ startStorage }) => startStorage(folder, index, accessKeyId)),
  ]);
  const snapshotPort = await serveSnapshots({ table: dynamodb.level, index, files: storage.files }, accessKeyId);
  const leasePort = await grantLeases(accessKeyId, async () => {
    rmSync(addressFile, { force: true });
    await Promise.allSettled([dynamodb.close(), storage.close()]);
    index.close();
    process.exit(0);
  });
  const address = {
    pid: process.pid,
    accessKeyId,
    dynamodbPort: dynamodb.port,
    storagePort: storage.port,
    leasePort,
    snapshotPort,
  };
  writeFileSync(`${addressFile}.new`, JSON.stringify(address), { mode: 0o600 });
  renameSync(`${addressFile}.new`, addressFile);
  return { address };
}

enableCompileCache();
// Otherwise a few megabytes of passing buffers are enough for a full garbage collection.
setFlagsFromString("--heap-growing-percent=300");
const report = await start(process.argv[2] as string).catch((error: Error): StartReport => ({ error: error.message }));
// The command that started this process may be gone, while another has already attached.
process.stdout.on("error", () => {});
process.stdout.write(`${JSON.stringify(report)}\n`, () => "address" in report || process.exit(0));
