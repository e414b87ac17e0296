import pMap from "p-map";
import type { Version } from "../../domain/runs/run.ts";
import { outboxKey } from "../../storage/outbox.ts";
import type { PartyReport } from "../../storage/party-reports.ts";
import { readPublished } from "../../storage/party-reports.ts";
import type { Platform } from "../../storage/platform/platform.ts";

const FILES_PER_ITEM = 200;
const CONCURRENT_COPIES = 8;

/** A published version on its way to the partners. */
export interface Dispatch {
  readonly version: Version;
  /** Within each recipient's outbox. */
  readonly folder: string;
  readonly files: readonly PartyReport[];
}

/** How a process sends a version. It reads only what was published, so sending again writes the same bytes. */
export interface ReportSender {
  /** Splits the files into batches, one for each worker. */
  batchesOf(files: readonly PartyReport[]): PartyReport[][];
  send(platform: Platform, batch: Dispatch): Promise<void>;
}

/** Each party gets its own reports as they are. */
export const copyingSender: ReportSender = {
  batchesOf: (files) =>
    Object.values(Object.groupBy(files, (_, index) => Math.floor(index / FILES_PER_ITEM))) as PartyReport[][],

  async send({ reports }, { folder, files }) {
    const copy = (file: PartyReport): Promise<unknown> =>
      reports.put(outboxKey(file.party, `${folder}${file.name}`), readPublished(reports, file));
    await pMap(files, copy, { concurrency: CONCURRENT_COPIES });
  },
};
