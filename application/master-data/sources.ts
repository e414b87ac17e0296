import { compareDeliveries, type Delivery } from "../../domain/market/delivered.ts";
import { actsAs } from "../../domain/master-data/visibility.ts";
import { findCommits } from "../../storage/deliveries.ts";
import type { Records } from "./records.ts";

const MOST_FILES = 100;

export interface SourceFile {
  /** What rows refer to it by. */
  readonly delivery: string;
  readonly receipt: string;
  readonly file: string;
  readonly sender: string;
  readonly receivedAt: string;
}

/** A file's name can say anything, so a partner is shown only its own. */
export function tagFor({ viewer }: Records, { sender, tag }: Delivery): string | undefined {
  return actsAs(viewer, sender) ? tag : undefined;
}

/** The latest first. */
export async function filesOf(records: Records, deliveries: readonly Delivery[]): Promise<SourceFile[]> {
  const distinct = new Map(deliveries.filter((one) => tagFor(records, one)).map((one) => [one.tag, one]));
  const latest = [...distinct.values()].sort(compareDeliveries).slice(-MOST_FILES);
  const commits = await findCommits(
    records.platform.table,
    latest.map(({ tag }) => tag),
  );
  return commits
    .sort(compareDeliveries)
    .reverse()
    .map(({ tag, arrival, file, sender, receivedAt }) => ({
      delivery: tag,
      receipt: arrival,
      file,
      sender,
      receivedAt,
    }));
}
