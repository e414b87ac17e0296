import {
  AbortMultipartUploadCommand,
  type CompletedPart,
  CompleteMultipartUploadCommand,
  CreateMultipartUploadCommand,
  type PutObjectCommandInput,
  type S3Client,
  UploadPartCommand,
} from "@aws-sdk/client-s3";
import pMap from "p-map";
import type { PartBuffers } from "./parts.ts";

const CONCURRENT_PARTS = 4;
const ChecksumAlgorithm = "CRC32";

/** Sends each part as it is. The SDK's own `Upload` would copy every byte twice to cut them anew. */
export async function uploadInParts(
  client: S3Client,
  { IfMatch, IfNoneMatch, ...object }: PutObjectCommandInput,
  parts: AsyncIterable<Buffer>,
  buffers: PartBuffers,
): Promise<void> {
  const { UploadId } = await client.send(new CreateMultipartUploadCommand({ ...object, ChecksumAlgorithm }));
  const upload = { Bucket: object.Bucket, Key: object.Key, UploadId };
  const sendPart = async (Body: Buffer, index: number): Promise<CompletedPart> => {
    const PartNumber = index + 1;
    const command = new UploadPartCommand({ ...upload, PartNumber, Body, ChecksumAlgorithm });
    const { ETag, ChecksumCRC32 } = await client.send(withUnsignedPayload(command));
    buffers.giveBack(Body);
    return { PartNumber, ETag, ChecksumCRC32 };
  };
  try {
    const MultipartUpload = { Parts: await pMap(parts, sendPart, { concurrency: CONCURRENT_PARTS }) };
    await client.send(new CompleteMultipartUploadCommand({ ...upload, MultipartUpload, IfMatch, IfNoneMatch }));
  } catch (error) {
    // If this fails too, the bucket's lifecycle rule removes the parts.
    await client.send(new AbortMultipartUploadCommand(upload)).catch(() => {});
    throw error;
  }
}

/** TLS and the signed checksum already guard the bytes, so they need not be hashed once more for the signature. */
function withUnsignedPayload(command: UploadPartCommand): UploadPartCommand {
  command.middlewareStack.add(
    (next) => (call) => {
      (call.request as { headers: Record<string, string> }).headers["x-amz-content-sha256"] = "UNSIGNED-PAYLOAD";
      return next(call);
    },
    { step: "build" },
  );
  return command;
}
