import { randomUUID } from "node:crypto";
import type { Problem, Verification } from "../../domain/explain/verification.ts";
import { sortedBy } from "../../domain/ordering.ts";
import type { Run } from "../../domain/runs/run.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { FOLDERS } from "../../storage/platform/resources.ts";
import { versionOf } from "../../storage/versions.ts";
import { PINS_FILE } from "../calculation/pins.ts";
import { Recalculation } from "./recalculation.ts";
import { StoredFiles } from "./stored-files.ts";

export type { Problem, Verification };

/** Checks a version's stored files, then calculates it again from its pins. It changes nothing that was published. */
export async function verify(platform: Platform, run: Run, number?: number): Promise<Verification> {
  const version = versionOf(run, number);
  const stored = new StoredFiles(platform);
  const manifest = await stored.checkFolder(version, "");
  if (run.billing && version.number === run.versions.length) {
    const books = await stored.checkFolder(run.billing, run.billing.folder);
    await stored.checkInvoices(run, books?.invoices);
  }

  const scratch = `${FOLDERS.work}verify/${randomUUID()}/`;
  const recalculation = new Recalculation(platform, version.folder, scratch, stored);
  const hasPins = ![...stored.faulty].some((name) => name === PINS_FILE || name.startsWith("pins/"));
  if (manifest && hasPins) await recalculation.compareWith(manifest);
  else recalculation.giveUp("its manifest or its pins cannot be trusted");

  const all = [...sortedBy(stored.problems, ({ message }) => message), ...recalculation.problems];
  return {
    run: run.id,
    version: version.number,
    isVerified: all.length === 0,
    checkedFiles: stored.count,
    checkedDeliveries: recalculation.deliveries.size,
    recalculatedFiles: recalculation.count,
    problems: [...new Map(all.map((problem) => [problem.message, problem])).values()],
  };
}
