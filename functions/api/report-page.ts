import {
  issuedFiles,
  manifestedFiles,
  type ReportChoice,
  type ReportFile,
} from "../../application/runs/report-files.ts";
import type { Run } from "../../domain/runs/run.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { firstPage, type Page, pageOf } from "./paging.ts";

/** A cursor among the issued documents: the one before, and how many files of the next have been listed. */
const AMONG_ISSUED = /^issued\/([^/]*)\/(\d+)$/;

/** The reports of the whole market first, then the parties', then the issued documents, which may be millions. */
export async function reportPage(
  platform: Platform,
  run: Run,
  choice: ReportChoice,
  { limit, after }: { limit: number; after?: string },
): Promise<Page<ReportFile>> {
  const keyOf = ({ name }: ReportFile): string => `${name.split("/").length}.${name}`;
  const [isAmongIssued, start = "", taken = "0"] = AMONG_ISSUED.exec(after ?? "") ?? [];
  const manifested = pageOf(isAmongIssued ? [] : await manifestedFiles(platform, run, choice), { limit, after }, keyOf);
  if (manifested.next) return manifested;

  const following = manifested.items.map((file) => ({ file, key: keyOf(file) }));
  let before = start;
  for await (const { cursor, files } of issuedFiles(platform, run, choice, {
    after: start || undefined,
    expected: limit,
  })) {
    const keyed = files.map((file, index) => ({ file, key: `issued/${before}/${index + 1}` }));
    following.push(...keyed.slice(before === start ? Number(taken) : 0));
    before = cursor;
    if (following.length > limit) break;
  }
  const { items, next } = firstPage(following, limit, ({ key }) => key);
  return { items: items.map(({ file }) => file), next };
}
