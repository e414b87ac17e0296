import type { OutboxFile } from "../../domain/messages/outbox-file.ts";
import { sendFiles } from "../../storage/outbox.ts";
import { PARTITION } from "../../storage/partitions.ts";
import type { Platform } from "../../storage/platform/platform.ts";

export interface Revision {
  readonly number: number;
  /** Epoch milliseconds. */
  readonly createdAt: number;
}

interface StoredRevision extends Revision {
  readonly digest: string;
  readonly isSent: boolean;
}

/** Sends a document under its next number if its digest has changed. A retry writes the same bytes to the same names. */
export async function sendIfChanged(
  platform: Platform,
  subject: string,
  digest: string,
  filesOf: (revision: Revision) => Iterable<OutboxFile>,
): Promise<void> {
  const { table, clock } = platform;
  const key = { pk: PARTITION.revisions, sk: subject };
  const revision = await table.update<StoredRevision>(key, (current) => {
    if (current?.digest === digest) return current;
    return { number: (current?.number ?? 0) + 1, createdAt: clock().getTime(), digest, isSent: false };
  });
  if (revision.isSent) return;
  await sendFiles(platform, filesOf(revision));
  await table.update<StoredRevision>(key, (current = revision) =>
    current.number === revision.number && !current.isSent ? { ...current, isSent: true } : current,
  );
}
