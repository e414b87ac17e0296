import type { OutboxFile } from "../../domain/messages/outbox-file.ts";
import { sendFiles } from "../../storage/outbox.ts";
import { PARTITION } from "../../storage/partitions.ts";
import type { Platform } from "../../storage/platform/platform.ts";

/** Something that is sent in numbered versions. */
export interface Document {
  readonly subject: string;
  readonly digest: string;
  /** Of the calculation behind it. One that a later calculation has overtaken sends nothing. */
  readonly epoch?: number;
  /** Whom to tell, should it cease to exist. */
  readonly recipients?: readonly string[];
}

export interface Revision {
  readonly number: number;
  /** Epoch milliseconds. */
  readonly createdAt: number;
}

interface StoredRevision extends Revision, Omit<Document, "subject"> {
  readonly isSent: boolean;
}

/** Sends a document under its next number if its digest has changed. A retry writes the same bytes to the same names. */
export async function sendIfChanged(
  platform: Platform,
  { subject, ...document }: Document,
  filesOf: (revision: Revision) => Iterable<OutboxFile>,
): Promise<void> {
  const { table, clock } = platform;
  const { digest, epoch = 0 } = document;
  const key = { pk: PARTITION.revisions, sk: subject };
  const revision = await table.update<StoredRevision>(key, (current) => {
    if (current && (current.epoch ?? 0) > epoch) return current;
    if (current?.digest === digest) return (current.epoch ?? 0) === epoch ? current : { ...current, epoch };
    return { ...document, number: (current?.number ?? 0) + 1, createdAt: clock().getTime(), isSent: false };
  });
  if (revision.isSent || revision.digest !== digest) return;
  await sendFiles(platform, filesOf(revision));
  await table.update<StoredRevision>(key, (current = revision) =>
    current.number === revision.number && !current.isSent ? { ...current, isSent: true } : current,
  );
}

/** By subject, the last recipients of the documents whose subjects start with the prefix. */
export async function sentDocuments({ table }: Platform, prefix: string): Promise<Map<string, readonly string[]>> {
  const items = await table.all<StoredRevision>(PARTITION.revisions, { prefix });
  return new Map(items.map(({ sk, data }) => [sk, data.recipients ?? []]));
}
