import { type Delivered, inReceiptOrder } from "../market/delivered.ts";
import type { SettingsFile } from "../market/settings.ts";
import type { Run } from "./run.ts";

/** The time zone in which the last of these runs was published. Undefined if none was. */
export function fixedZoneOf(runs: readonly Run[], files: readonly Delivered<SettingsFile>[]): string | undefined {
  const run = runs.findLast(({ versions }) => versions.length > 0);
  const version = run?.versions.at(-1);
  if (!run || !version) return undefined;
  if (version.edition !== undefined) return run.timeZone;
  // Before there were editions, a run stayed with the zone in which it had been started.
  const meanwhile = inReceiptOrder(files).findLast(
    ({ delivery: { receivedAt } }) => run.startedAt < receivedAt && receivedAt < version.publishedAt,
  );
  return meanwhile?.content.timeZone ?? run.timeZone;
}
