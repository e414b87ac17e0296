import { randomBytes } from "node:crypto";
import type { IncomingMessage, ServerResponse } from "node:http";
import { pipeline } from "node:stream/promises";
import { HttpError } from "../../functions/api/http-error.ts";
import type { Link } from "../../functions/api/links.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { BUCKETS } from "../../storage/platform/resources.ts";

export const TRANSFERS = "/transfers/";
const METADATA = "x-amz-meta-";

/**
 * Stands in for presigned links. Those of the embedded S3 carry the key to all of the market's data, are not checked,
 * and take only small files, so they never leave this process.
 */
export class Transfers {
  readonly #platform: Platform;
  readonly #presigned = new Map<string, URL>();

  constructor(platform: Platform) {
    this.#platform = platform;
  }

  /** Returns the path that does what the link would. */
  pathFor({ url, expiresInSeconds }: Link): string {
    const path = `${TRANSFERS}${randomBytes(24).toString("base64url")}`;
    this.#presigned.set(path, new URL(url));
    setTimeout(() => this.#presigned.delete(path), expiresInSeconds * 1000).unref();
    return path;
  }

  async carryOut(path: string, request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { pathname, searchParams } = this.#presigned.get(path) ?? {};
    if (!pathname || !searchParams) throw new HttpError(403, "This link has expired.");
    const disposition = searchParams.get("response-content-disposition");
    const method = disposition ? "GET" : "PUT";
    if (request.method !== method) throw new HttpError(405, `This link takes ${method}.`);
    const [, name, ...folders] = decodeURIComponent(pathname).split("/");
    const bucket = BUCKETS.map((one) => this.#platform[one]).find((one) => one.name === name);
    if (!bucket) throw new Error(`a link names the unknown bucket ${name}`);
    const key = folders.join("/");
    if (disposition) {
      const { body, size } = await bucket.open(key, searchParams.get("versionId") ?? undefined);
      response.setHeader("content-type", "application/octet-stream");
      await pipeline(body, response.writeHead(200, { "content-disposition": disposition, "content-length": size }));
      return;
    }
    this.#presigned.delete(path);
    const metadata = [...searchParams].flatMap(([field, value]) =>
      field.startsWith(METADATA) ? [[field.slice(METADATA.length), value]] : [],
    );
    await bucket.put(key, request, Object.fromEntries(metadata));
    response.end();
  }
}
