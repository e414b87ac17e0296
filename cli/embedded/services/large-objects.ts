import { createReadStream, existsSync, openSync, rmSync } from "node:fs";
import { appendFile } from "node:fs/promises";
import type { IncomingMessage } from "node:http";
import { finished } from "node:stream/promises";
import { crc32 } from "node:zlib";
import type { BuildAppOptions, buildApp } from "fauxqs";
import { notePassing } from "../../../application/heap.ts";
import { PART_BYTES, PartBuffers } from "../../../storage/platform/parts.ts";
import { type ObjectFiles, S3Error } from "./object-files.ts";

/* fauxqs holds an object whole, several times over, to put it together or to send it. Here large ones go through files. */

type S3Store = NonNullable<BuildAppOptions["stores"]>["s3Store"];

const STREAMED_FROM_BYTES = 8 * 2 ** 20;
const CHUNK_BYTES = 2 ** 20;

/** The file of an upload in parts. A part waits in memory only until those before it have come. */
class Assembly {
  readonly path: string;
  readonly etags: string[] = [];
  readonly buffers = new PartBuffers();
  bytes = 0;
  /** The chain of writes so far. A part is written while the next is received, and that request then waits for it. */
  written: Promise<void> = Promise.resolve();
  readonly #early = new Map<number, { body: Buffer; etag: string }>();

  constructor(path: string) {
    this.path = path;
  }

  /** A part that has been written can be sent again, as after a lost answer, but not replaced. */
  take(partNumber: number, body: Buffer, etag: string): void {
    const written = this.etags[partNumber - 1];
    if (written === undefined) this.#early.set(partNumber, { body, etag });
    else if (written !== etag) throw new S3Error("NotImplemented", "A part cannot be replaced by another.", 501);
    for (let next = this.#takeNext(); next; next = this.#takeNext()) {
      const part = next.body;
      this.written = this.written.then(() => appendFile(this.path, part)).then(() => this.buffers.giveBack(part));
      this.written.catch(() => {});
      this.bytes += next.body.length;
      this.etags.push(next.etag);
    }
  }

  #takeNext(): { body: Buffer; etag: string } | undefined {
    const part = this.#early.get(this.etags.length + 1);
    this.#early.delete(this.etags.length + 1);
    return part;
  }
}

export function assembleInFiles(app: ReturnType<typeof buildApp>, store: S3Store, files: ObjectFiles): void {
  const assemblies = new Map<string, Assembly>();
  const assemblyOf = (query: unknown): Assembly | undefined =>
    assemblies.get((query as { uploadId?: string }).uploadId ?? "");
  // Fastify would gather each part in a new buffer. It parses no body of a request that claims to have none.
  app.addHook("preParsing", async (request) => {
    const buffers = assemblyOf(request.query)?.buffers;
    if (!buffers || request.method !== "PUT" || Number(request.headers["content-length"]) !== PART_BYTES) return;
    request.body = await receiveInto(buffers.take(), request.raw);
    delete request.raw.headers["content-length"];
    delete request.raw.headers["content-type"];
  });
  app.addHook("preHandler", async ({ method, query }) => {
    const assembly = assemblyOf(query);
    // An upload whose writing has failed can only be aborted.
    await (method === "DELETE" ? assembly?.written.catch(() => {}) : assembly?.written);
  });
  const uploadOf = (id: string): NonNullable<ReturnType<S3Store["getMultipartUpload"]>> => {
    const upload = store.getMultipartUpload(id);
    if (!upload) throw new S3Error("NoSuchUpload", "The upload has been completed or aborted.", 404);
    return upload;
  };
  const forget = store.abortMultipartUpload.bind(store);

  store.uploadPart = (id, partNumber, body, checksumValue) => {
    uploadOf(id);
    const assembly = assemblies.get(id) ?? new Assembly(files.unfinishedPath());
    assemblies.set(id, assembly);
    const etag = `"${Buffer.from(checksumValue ?? String(crc32(body))).toString("hex")}"`;
    assembly.take(partNumber, body, etag);
    return { etag, checksumValue };
  };
  store.abortMultipartUpload = (id) => {
    forget(id);
    const path = assemblies.get(id)?.path;
    if (path) rmSync(path, { force: true });
    assemblies.delete(id);
  };
  store.completeMultipartUpload = (id, parts) => {
    const { bucket, key, contentType, metadata } = uploadOf(id);
    const assembly = assemblies.get(id);
    const etags = parts.map(({ etag }) => etag).join();
    if (assembly?.etags.join() !== etags) throw new S3Error("InvalidPart", "These are not the uploaded parts.", 400);
    const etag = `"${crc32(etags).toString(16)}-${parts.length}"`;
    const head = { key, contentType, metadata, etag, contentLength: assembly.bytes, lastModified: new Date() };
    const object = { ...head, body: Buffer.alloc(0) };
    files.adopt(bucket, head, assembly.path);
    store.restoreObject(bucket, object);
    store.abortMultipartUpload(id);
    const notifications = store.getBucketNotificationConfiguration(bucket);
    const event = { bucket, key, eventName: "ObjectCreated:CompleteMultipartUpload", size: assembly.bytes, eTag: etag };
    if (notifications) store.notificationDispatcher?.notify(event, notifications);
    return object;
  };
}

/** Throws if the connection ends early. */
async function receiveInto(body: Buffer, request: IncomingMessage): Promise<Buffer> {
  let received = 0;
  request.on("data", (chunk: Buffer) => {
    received += chunk.copy(body, received);
    notePassing(chunk);
  });
  await finished(request);
  return body;
}

/** Streams a large object, whole or from an offset, before fauxqs can load it into memory. */
export function streamFromFiles(app: ReturnType<typeof buildApp>, store: S3Store, files: ObjectFiles): void {
  app.addHook("preHandler", (request, reply, next) => {
    const { bucket = "", "*": key = "" } = request.params as Record<string, string | undefined>;
    const object = request.method === "GET" ? store.peekObject(bucket, key) : undefined;
    if (!object || object.contentLength < STREAMED_FROM_BYTES) return next();
    const path = files.pathOf(bucket, key);
    const { range } = request.headers;
    const start = range === undefined ? 0 : Number(/^bytes=(\d+)-$/.exec(range)?.[1]);
    const isConditional = Object.keys(request.headers).some((name) => name.startsWith("if-"));
    const size = object.contentLength;
    if (isConditional || !(start < size) || !existsSync(path)) return next();
    if (range !== undefined) reply.code(206).header("content-range", `bytes ${start}-${size - 1}/${size}`);
    for (const [name, value] of Object.entries(object.metadata)) reply.header(`x-amz-meta-${name}`, value);
    reply.headers({ "content-type": object.contentType, "content-length": size - start, etag: object.etag });
    // Opened at once, so that it is this object even if another is about to replace it.
    const body = createReadStream(path, { fd: openSync(path, "r"), start, highWaterMark: CHUNK_BYTES });
    reply.send(body.pause().on("data", (chunk) => notePassing(chunk as Buffer)));
  });
}
