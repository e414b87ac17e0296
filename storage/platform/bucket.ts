import { createHash } from "node:crypto";
import { extname } from "node:path";
import type { Readable } from "node:stream";
import { json } from "node:stream/consumers";
import {
  GetObjectCommand,
  ListObjectsV2Command,
  PutObjectCommand,
  type PutObjectCommandInput,
  type S3Client,
  S3ServiceException,
} from "@aws-sdk/client-s3";
import { uploadInParts } from "./multipart.ts";
import { type Content, PART_BYTES, PartBuffers, partsOf, type Source } from "./parts.ts";

const CONTENT_TYPES: Readonly<Record<string, string>> = {
  ".csv": "text/csv; charset=utf-8",
  ".html": "text/html; charset=utf-8",
  ".json": "application/json",
  ".pdf": "application/pdf",
  ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
  ".xml": "application/xml",
};

export interface Written {
  readonly sha256: string;
  readonly bytes: number;
}

export interface OpenedObject {
  readonly body: Readable;
  readonly size: number;
  readonly metadata: Readonly<Record<string, string>>;
}

export interface Listed {
  readonly key: string;
  readonly bytes: number;
}

/** An object that should be there is not. */
export class MissingObject extends Error {
  override readonly name = "MissingObject";
}

/** An object's bytes do not match the checksum that it was stored with. */
export class AlteredObject extends Error {
  override readonly name = "AlteredObject";
}

/** The SDK verifies the stored checksum, but has no error class for a mismatch. */
export function isChecksumMismatch(error: unknown): boolean {
  return error instanceof Error && error.message.startsWith("Checksum mismatch");
}

export class Bucket {
  readonly name: string;
  readonly #client: S3Client;

  constructor(client: S3Client, name: string) {
    this.#client = client;
    this.name = name;
  }

  /** Streams what is too large for one request. */
  put(key: string, content: Content, metadata?: Record<string, string>): Promise<Written> {
    return this.#upload({ ...this.#objectAt(key), Metadata: metadata }, content);
  }

  putJson(key: string, value: unknown): Promise<Written> {
    return this.put(key, jsonText(value));
  }

  /** Leaves an object that is already there as it is, and then returns undefined. */
  putOnce(key: string, content: Source, metadata?: Record<string, string>): Promise<Written | undefined> {
    return unless(412, this.#upload({ ...this.#objectAt(key), Metadata: metadata, IfNoneMatch: "*" }, content));
  }

  /** Like `putOnce`, but without computing the hash. */
  async deposit(key: string, content: Source, metadata: Record<string, string>): Promise<void> {
    await unless(412, this.#send({ ...this.#objectAt(key), Metadata: metadata, IfNoneMatch: "*" }, content));
  }

  /** Writes the value, unless `stays` is true of the one that is stored at that moment. */
  async putJsonUnless<Value>(key: string, value: Value, stays: (stored: Value) => boolean): Promise<void> {
    let written = await this.putOnce(key, jsonText(value));
    while (!written) {
      const { Body, ETag } = await this.#client.send(new GetObjectCommand({ Bucket: this.name, Key: key }));
      if (stays((await json(Body as Readable)) as Value)) return;
      written = await unless(412, this.#upload({ ...this.#objectAt(key), IfMatch: ETag }, jsonText(value)));
    }
  }

  /** With `from`, the body and the size cover only the bytes from that position on. */
  async open(key: string, versionId?: string, from?: number): Promise<OpenedObject> {
    const Range = from === undefined ? undefined : `bytes=${from}-`;
    const object = await unless(
      404,
      this.#client.send(new GetObjectCommand({ Bucket: this.name, Key: key, VersionId: versionId, Range })),
    );
    if (!object) throw new MissingObject(`${key} is not in the bucket`);
    return { body: object.Body as Readable, size: object.ContentLength ?? 0, metadata: object.Metadata ?? {} };
  }

  async *stream(key: string): AsyncGenerator<Buffer> {
    try {
      yield* (await this.open(key)).body;
    } catch (error) {
      throw isChecksumMismatch(error) ? new AlteredObject(`${key} is not as it was stored`) : error;
    }
  }

  async get(key: string): Promise<Buffer> {
    return Buffer.concat(await Array.fromAsync(this.stream(key)));
  }

  async getJson<Value>(key: string): Promise<Value> {
    return JSON.parse((await this.get(key)).toString());
  }

  /** For an object that may rightly be absent. */
  async findJson<Value>(key: string): Promise<Value | undefined> {
    try {
      return await this.getJson<Value>(key);
    } catch (error) {
      if (error instanceof MissingObject) return undefined;
      throw error;
    }
  }

  async *list(prefix: string, startAfter?: string): AsyncGenerator<Listed> {
    let ContinuationToken: string | undefined;
    do {
      const page = await this.#client.send(
        new ListObjectsV2Command({ Bucket: this.name, Prefix: prefix, StartAfter: startAfter, ContinuationToken }),
      );
      for (const { Key, Size } of page.Contents ?? []) yield { key: Key ?? "", bytes: Size ?? 0 };
      ContinuationToken = page.NextContinuationToken;
    } while (ContinuationToken);
  }

  /** A link that downloads the object as a file, so that no page of a partner's making is ever shown from the bucket. */
  async downloadUrl(key: string, seconds: number, versionId?: string): Promise<string> {
    const { getSignedUrl } = await import("@aws-sdk/s3-request-presigner");
    const ResponseContentDisposition = `attachment; filename*=UTF-8''${encodeURIComponent(key.split("/").at(-1) ?? "")}`;
    return getSignedUrl(
      this.#client,
      new GetObjectCommand({ Bucket: this.name, Key: key, VersionId: versionId, ResponseContentDisposition }),
      { expiresIn: seconds },
    );
  }

  /** A link that takes one PUT of exactly so many bytes. The metadata is part of the link, so no header is needed. */
  async uploadUrl(key: string, bytes: number, metadata: Record<string, string>, seconds: number): Promise<string> {
    const { getSignedUrl } = await import("@aws-sdk/s3-request-presigner");
    const command = new PutObjectCommand({ Bucket: this.name, Key: key, ContentLength: bytes, Metadata: metadata });
    // The SDK would sign the checksum of the empty body that it sees here, which no real file has.
    command.middlewareStack.add(
      (next) => (call) => {
        const { headers } = call.request as { headers: Record<string, string> };
        for (const name of Object.keys(headers)) if (name.includes("checksum")) delete headers[name];
        return next(call);
      },
      { step: "build", priority: "low" },
    );
    return getSignedUrl(this.#client, command, { expiresIn: seconds });
  }

  async #upload(object: PutObjectCommandInput, content: Source): Promise<Written> {
    const hash = createHash("sha256");
    let bytes = 0;
    await this.#send(object, content, (part) => {
      hash.update(part);
      bytes += part.length;
    });
    return { sha256: hash.digest("hex"), bytes };
  }

  async #send(object: PutObjectCommandInput, content: Source, observe?: (part: Buffer) => void): Promise<void> {
    const buffers = new PartBuffers();
    await using parts = observed(partsOf(content, buffers), observe);
    const first = (await parts.next()).value ?? Buffer.alloc(0);
    if (first.length >= PART_BYTES) return await uploadInParts(this.#client, object, prepended(first, parts), buffers);
    // Object Lock takes no object without a checksum, and the SDK can be configured to send none.
    const ChecksumAlgorithm = object.IfNoneMatch ? "SHA256" : undefined;
    await this.#client.send(new PutObjectCommand({ ...object, Body: first, ChecksumAlgorithm }));
  }

  #objectAt(key: string): { Bucket: string; Key: string; ContentType: string } {
    return { Bucket: this.name, Key: key, ContentType: CONTENT_TYPES[extname(key)] ?? "application/octet-stream" };
  }
}

function jsonText(value: unknown): string {
  return `${JSON.stringify(value, undefined, 2)}\n`;
}

async function unless<Answer>(status: number, request: Promise<Answer>): Promise<Answer | undefined> {
  try {
    return await request;
  } catch (error) {
    if (error instanceof S3ServiceException && error.$metadata.httpStatusCode === status) return undefined;
    throw error;
  }
}

async function* observed(
  parts: AsyncIterable<Buffer>,
  observe?: (part: Buffer) => void,
): AsyncGenerator<Buffer, undefined> {
  for await (const part of parts) {
    observe?.(part);
    yield part;
  }
}

async function* prepended(first: Buffer, rest: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  yield first;
  yield* rest;
}
