import type { Run } from "../../domain/runs/run.ts";
import type { Month } from "../../domain/time/local-date.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { listRuns } from "../../storage/runs.ts";
import type { ProcessDefinition } from "../processes/definition.ts";
import { processNamed } from "../processes/lookup.ts";
import { type Source, VersionFigures } from "./version-figures.ts";

/** How far back the latest month with figures is sought. */
const MONTHS_SOUGHT = 12;

/** Of each period's family of runs, the last that has published, since it states the period's totals. Oldest first. */
export async function standingRuns({ table }: Platform, month?: Month): Promise<Run[]> {
  const published = (await listRuns(table, month)).filter(({ versions }) => versions.length > 0);
  const families = Map.groupBy(published, ({ period, family }) => `${period}#${family}`);
  const isFinal = (run: Run): boolean => processNamed(run.process).recurrence === "final";
  return [...families.values()].map((runs) => runs.find(isFinal) ?? (runs.at(-1) as Run));
}

export interface Sought<Figures> {
  readonly summarising: ProcessDefinition["summarises"];
  /** By default the latest that has any figures. */
  readonly month?: Month;
  read(figures: VersionFigures): Promise<Figures | undefined>;
}

export async function figuresOfMonth<Figures>(
  platform: Platform,
  { summarising, month, read }: Sought<Figures>,
): Promise<(Figures & { source: Source }) | undefined> {
  const runs = (await standingRuns(platform, month)).filter(
    ({ process }) => processNamed(process).summarises === summarising,
  );
  for (const run of runs.slice(-MONTHS_SOUGHT).reverse()) {
    const figures = new VersionFigures(platform, run);
    const found = await read(figures);
    if (found) return { source: figures.source, ...found };
  }
  return undefined;
}
