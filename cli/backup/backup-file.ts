import { createReadStream } from "node:fs";
import { createInterface } from "node:readline";
import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";
import { z } from "zod";
import { Refusal } from "../../domain/refusal.ts";
import { BUCKETS, SECRETS } from "../../storage/platform/resources.ts";

/* A backup is JSON lines in gzip, whose checksum covers all of them: a start, items, objects, secrets and an end. */

export const BACKUP_FORMAT = 1;

const startSchema = z.object({ type: z.literal("gridsettle-backup"), format: z.int(), takenAt: z.iso.datetime() });

const lineSchema = z.discriminatedUnion("type", [
  startSchema,
  z.object({ type: z.literal("item"), key: z.string(), value: z.unknown() }),
  z.object({
    type: z.literal("object"),
    sequence: z.int(),
    bucket: z.enum(BUCKETS),
    key: z.string(),
    head: z.string(),
    hasBody: z.boolean(),
  }),
  /** The next piece of the last object. */
  z.object({ type: z.literal("bytes"), base64: z.string() }),
  z.object({ type: z.literal("secret"), name: z.enum(SECRETS), text: z.string() }),
  z.object({ type: z.literal("end") }),
]);

export type BackupLine = z.output<typeof lineSchema>;

export interface BackupSummary {
  readonly takenAt: string;
  readonly items: number;
  readonly objects: number;
  /** Objects whose files had been removed from the market's folder. */
  readonly missingObjects: number;
  readonly secrets: readonly string[];
}

export async function* readBackup(file: string): AsyncGenerator<BackupLine> {
  const input = pipeline(createReadStream(file), createGunzip(), () => {});
  try {
    for await (const line of createInterface({ input })) yield lineSchema.parse(JSON.parse(line));
  } finally {
    input.destroy();
  }
}

/** Reads all of it. Throws a `Refusal` unless it is whole. */
export async function checkBackup(file: string): Promise<BackupSummary> {
  let start: z.output<typeof startSchema> | undefined;
  let last: BackupLine | undefined;
  const counts = { items: 0, objects: 0, missingObjects: 0, secrets: [] as string[] };
  try {
    for await (last of readBackup(file)) {
      start ??= startSchema.parse(last);
      if (start.format > BACKUP_FORMAT) break;
      if (last.type === "item") counts.items++;
      if (last.type === "object") counts[last.hasBody ? "objects" : "missingObjects"]++;
      if (last.type === "secret") counts.secrets.push(last.name);
    }
  } catch (error) {
    const { syscall, message } = error as NodeJS.ErrnoException;
    if (syscall) throw new Refusal(`${file} cannot be read: ${message}.`);
    last = undefined;
  }
  if (!start) throw new Refusal(`${file} is not a backup of a market, or is damaged.`);
  if (start.format > BACKUP_FORMAT)
    throw new Refusal(`${file} is in backup format ${start.format}; this release reads format ${BACKUP_FORMAT}.`);
  if (last?.type !== "end") throw new Refusal(`${file} is damaged or cut short, and cannot be restored.`);
  return { takenAt: start.takenAt, ...counts };
}
