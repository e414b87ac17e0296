import { once } from "node:events";
import { existsSync, renameSync, rmSync } from "node:fs";
import { type IncomingMessage, type RequestListener, request } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { promisify } from "node:util";
import dynalite from "dynalite";
import type { Level } from "dynalite/db/index.js";
import { TABLE_KEYS } from "../../../storage/platform/resources.ts";
import { TABLE, urlOf } from "../address.ts";
import { isSignedWith, listenOnLoopback } from "../loopback.ts";
import { patchStores } from "./table-files.ts";

export interface DynamoDb {
  readonly port: number;
  close(): Promise<void>;
}

export async function startDynamoDb(folder: string, accessKeyId: string): Promise<DynamoDb & { level: Level }> {
  const levels = patchStores();
  const path = join(folder, "table");
  if (!existsSync(path)) {
    // Made in another folder and then renamed, so that a kill cannot leave a half-created table.
    const aside = `${path}.new`;
    rmSync(aside, { recursive: true, force: true });
    const empty = await serve(aside, accessKeyId);
    await createTable(empty.port, accessKeyId);
    await empty.close();
    renameSync(aside, path);
  }
  return { ...(await serve(path, accessKeyId)), level: levels.at(-1) as Level };
}

async function serve(path: string, accessKeyId: string): Promise<DynamoDb> {
  const server = dynalite({ path, createTableMs: 0 });
  const [answer] = server.listeners("request") as [RequestListener];
  server.removeAllListeners("request").on("request", (asked, response) => {
    if (isSignedWith(asked, accessKeyId)) answer(asked, response);
    else response.writeHead(403).end();
  });
  // A command that is busy calculating would otherwise find its connections closed.
  server.keepAliveTimeout = 0;
  const close = async (): Promise<void> => {
    server.closeAllConnections();
    await promisify(server.close.bind(server))();
  };
  return { port: await listenOnLoopback(server), close };
}

/** Without the SDK, which takes longer to load than the table takes to make. */
async function createTable(port: number, accessKeyId: string): Promise<void> {
  const call = async (action: string, input: object): Promise<{ Table?: { TableStatus: string } }> => {
    const headers = {
      authorization: `AWS4-HMAC-SHA256 Credential=${accessKeyId}, SignedHeaders=host, Signature=none`,
      "content-type": "application/x-amz-json-1.0",
      "x-amz-date": "20240101T000000Z",
      "x-amz-target": `DynamoDB_20120810.${action}`,
    };
    const sending = request(urlOf(port), { method: "POST", headers }).end(
      JSON.stringify({ TableName: TABLE, ...input }),
    );
    const [response] = (await once(sending, "response")) as [IncomingMessage];
    const answer = await text(response);
    if (response.statusCode !== 200) throw new Error(`its table cannot be made: ${answer}`);
    return JSON.parse(answer);
  };
  await call("CreateTable", {
    BillingMode: "PAY_PER_REQUEST",
    AttributeDefinitions: Object.values(TABLE_KEYS).map((AttributeName) => ({ AttributeName, AttributeType: "S" })),
    KeySchema: [
      { AttributeName: TABLE_KEYS.partition, KeyType: "HASH" },
      { AttributeName: TABLE_KEYS.sort, KeyType: "RANGE" },
    ],
  });
  let status: string | undefined;
  while (status !== "ACTIVE") status = (await call("DescribeTable", {})).Table?.TableStatus;
}
