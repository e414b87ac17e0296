import { hash } from "node:crypto";
import querystring from "node:querystring";
import { z } from "zod";
import { type FileHints, HINTED_INTERVALS, HINTED_UNITS } from "../../domain/intake/reader.ts";
import { FOLDERS } from "../../storage/platform/resources.ts";

/** One file dropped in the inbox. */
export interface Arrival {
  readonly id: string;
  readonly key: string;
  readonly versionId?: string;
  /** The inbox folder that the file was dropped in, whatever its content claims. Empty if it is in none. */
  readonly sender: string;
  readonly file: string;
  readonly receivedAt: string;
  readonly sequence: string;
}

const SEQUENCE_DIGITS = 32;

/** `s3:TestEvent` has no records. */
const notificationSchema = z.object({
  Records: z
    .array(
      z.object({
        eventTime: z.iso.datetime(),
        s3: z.object({
          object: z.object({ key: z.string(), versionId: z.string().nullish(), sequencer: z.string().default("") }),
        }),
      }),
    )
    .default([]),
});

export function arrivalsOf(messageBody: string): Arrival[] {
  return notificationSchema.parse(JSON.parse(messageBody)).Records.flatMap(({ eventTime, s3: { object } }) => {
    const key = decodeURIComponent(object.key.replaceAll("+", " "));
    // Consoles and SFTP clients make an empty object for a folder.
    if (key.endsWith("/")) return [];
    const path = key.slice(FOLDERS.inbox.length).split("/");
    const versionId = object.versionId ?? undefined;
    const sequence = object.sequencer.padStart(SEQUENCE_DIGITS, "0");
    const id = hash("sha256", JSON.stringify([key, versionId, sequence])).slice(0, 20);
    const sender = path.length > 1 ? (path[0] as string) : "";
    const file = path.at(-1) as string;
    return [{ id, key, versionId, sender, file, receivedAt: new Date(eventTime).toISOString(), sequence }];
  });
}

/** What a sender can say of a file, as the object's metadata: `x-amz-meta-kind: imbalance`. */
export const HINT_METADATA = {
  priceKind: "kind",
  meteringPoint: "metering-point",
  direction: "direction",
  timestamps: "timestamps",
  decimalMark: "decimal-mark",
  dateOrder: "date-order",
  unit: "unit",
  interval: "interval",
  column: "column",
} as const satisfies Record<keyof FileHints, string>;

export const hintsSchema: z.ZodType<FileHints> = z.object({
  priceKind: z.enum(["imbalance", "reference"]).optional(),
  meteringPoint: z.string().max(64).optional(),
  direction: z.enum(["consumption", "generation"]).optional(),
  timestamps: z.enum(["start", "end"]).optional(),
  decimalMark: z.enum([".", ","]).optional(),
  dateOrder: z.enum(["dmy", "mdy"]).optional(),
  unit: z.enum(HINTED_UNITS).optional(),
  interval: z.enum(HINTED_INTERVALS).optional(),
  column: z.string().max(100).optional(),
});

export function metadataOfHints(hints: FileHints): Record<string, string> {
  // Metadata travels in HTTP headers, which hold only ASCII.
  const sent = { ...hints, column: hints.column && encodeURIComponent(hints.column.toWellFormed()) };
  const given = Object.entries(HINT_METADATA).map(([hint, name]) => [name, sent[hint as keyof FileHints]]);
  return Object.fromEntries(given.filter(([, value]) => value !== undefined));
}

export function hintsOfMetadata(metadata: Readonly<Record<string, string>>): z.ZodSafeParseResult<FileHints> {
  const sent = Object.fromEntries(Object.entries(HINT_METADATA).map(([hint, name]) => [hint, metadata[name]]));
  return hintsSchema.safeParse({ ...sent, column: sent.column && querystring.unescape(sent.column) });
}
