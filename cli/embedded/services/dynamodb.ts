import { existsSync, renameSync, rmSync } from "node:fs";
import type { RequestListener } from "node:http";
import { join } from "node:path";
import { promisify } from "node:util";
import dynalite from "dynalite";
import { TABLE_KEYS } from "../../../functions/platform/resources.ts";
import { credentialsOf, REGION, TABLE, urlOf } from "../address.ts";
import { isSignedWith, listenOnLoopback } from "../loopback.ts";
import { spareThreads } from "./table-files.ts";

export interface DynamoDb {
  readonly port: number;
  close(): Promise<void>;
}

export async function startDynamoDb(folder: string, accessKeyId: string): Promise<DynamoDb> {
  spareThreads();
  const path = join(folder, "table");
  if (!existsSync(path)) {
    // Made aside, so that a kill cannot leave a table that is for ever being created.
    const aside = `${path}.new`;
    rmSync(aside, { recursive: true, force: true });
    const empty = await serve(aside, accessKeyId);
    await createTable(empty.port, accessKeyId);
    await empty.close();
    renameSync(aside, path);
  }
  return serve(path, accessKeyId);
}

async function serve(path: string, accessKeyId: string): Promise<DynamoDb> {
  const server = dynalite({ path, createTableMs: 0 });
  const [answer] = server.listeners("request") as [RequestListener];
  server.removeAllListeners("request").on("request", (request, response) => {
    if (isSignedWith(request, accessKeyId)) answer(request, response);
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

async function createTable(port: number, accessKeyId: string): Promise<void> {
  const { CreateTableCommand, DescribeTableCommand, DynamoDBClient } = await import("@aws-sdk/client-dynamodb");
  const client = new DynamoDBClient({ endpoint: urlOf(port), region: REGION, credentials: credentialsOf(accessKeyId) });
  await client.send(
    new CreateTableCommand({
      TableName: TABLE,
      BillingMode: "PAY_PER_REQUEST",
      AttributeDefinitions: Object.values(TABLE_KEYS).map((AttributeName) => ({ AttributeName, AttributeType: "S" })),
      KeySchema: [
        { AttributeName: TABLE_KEYS.partition, KeyType: "HASH" },
        { AttributeName: TABLE_KEYS.sort, KeyType: "RANGE" },
      ],
    }),
  );
  let status: string | undefined;
  while (status !== "ACTIVE")
    status = (await client.send(new DescribeTableCommand({ TableName: TABLE }))).Table?.TableStatus;
  client.destroy();
}
