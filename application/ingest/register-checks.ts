import type { Batch } from "../../domain/intake/collector.ts";
import type { Problem, Problems } from "../../domain/intake/problems.ts";
import { changedParty, changedSettings, type PublishedMonths } from "../../domain/intake/register-changes.ts";
import type { MarketConfig } from "../../domain/market/config.ts";
import type { Delivered, Delivery } from "../../domain/market/delivered.ts";
import type { PartyRow } from "../../domain/market/parties.ts";
import type { SettingsFile } from "../../domain/market/settings.ts";
import { sortedUnique } from "../../domain/ordering.ts";
import { Calendar } from "../../domain/runs/calendar.ts";
import { fixedZoneOf } from "../../domain/runs/fixed-zone.ts";
import { billedMonthsWarnings } from "../../domain/runs/late-data.ts";
import type { Run } from "../../domain/runs/run.ts";
import { type Month, monthOf } from "../../domain/time/local-date.ts";
import { isMonth } from "../../domain/time/period.ts";
import { Zone } from "../../domain/time/zone.ts";
import type { Table } from "../../storage/platform/table.ts";
import { readRegister } from "../../storage/registers.ts";
import { processNamed } from "../processes/lookup.ts";
import type { Arrival } from "./arrival.ts";
import { billsContracts } from "./consequences.ts";
import type { MarketFacts } from "./market-facts.ts";

/** The settings that affect figures but cannot have a `validFrom`. */
const SHAPING_EVERY_MONTH = ["timeZone", "holidays"] as const;

/** Tells what a batch changes in the settings and parties, and refuses what cannot change. */
export async function checkRegisters(
  { records }: Batch,
  problems: Problems,
  { table, facts, arrival }: { table: Table; facts: MarketFacts; arrival: Arrival },
): Promise<void> {
  const isRegistered = records.some(({ record }) => record.type === "config" || record.type === "party");
  if (!isRegistered || problems.errors.length > 0) return;
  const [files, parties, runs] = await Promise.all([
    readRegister<SettingsFile>(table, "config", facts.accepted),
    readRegister<PartyRow>(table, "party", facts.accepted),
    facts.runs(undefined),
  ]);
  const published = publishedMonths(runs, [...files, ...parties], await facts.config());
  const rowsByParty = Map.groupBy(parties, ({ content }) => content.id);
  const delivery: Delivery = { ...arrival, tag: arrival.id, byOperator: true };
  for (const { record, place, position } of records) {
    if (record.type === "party") {
      const row = { delivery, position, content: { ...record.party, ...record.terms } };
      const changes = changedParty(rowsByParty.get(record.party.id) ?? [], row, published);
      for (const change of changes) problems.warn({ ...place, ...change });
      if (!changes.some(({ field }) => field === "vat_treatment")) continue;
      for (const message of billedMonthsWarnings(runs.filter(billsContracts))) problems.warnOnce("billed", { message });
    } else if (record.type === "config") {
      const file = { delivery, position, content: { ...record.config, ...record.terms } };
      const fixedZone = fixedZoneOf(runs, files);
      const refusals = await refusalsOf(file, fixedZone, facts);
      for (const refusal of refusals) problems.error({ ...place, ...refusal });
      if (refusals.length > 0) return;
      for (const change of changedSettings(files, file, published))
        if (!fixedZone || change.field !== "timeZone") problems.warn({ ...place, ...change });
    }
  }
}

async function refusalsOf(
  { content, delivery }: Delivered<SettingsFile>,
  fixedZone: string | undefined,
  facts: MarketFacts,
): Promise<Problem[]> {
  const current = await facts.config();
  const thisMonth = monthOf(Zone.named(current.timeZone).dateAt(Date.parse(delivery.receivedAt)));
  const changed = SHAPING_EVERY_MONTH.filter(
    (field) => content.stated?.includes(field) && content[field] !== current[field],
  );
  return changed.flatMap((field) => {
    const problem = { field, value: content[field], expected: `"${current[field]}", or no ${field}` };
    if (field === "timeZone" && fixedZone)
      return {
        ...problem,
        message: "a run has been published, and another time zone would move the bounds of its months",
      };
    if (content.validFrom === undefined || content.validFrom <= thisMonth) return [];
    const message = `it holds for all months alike, so it cannot wait for ${content.validFrom}; change it in a file without validFrom`;
    return { ...problem, message };
  });
}

/** By published month, the files received before its publication. Ingestion may not read the run's pins. */
function publishedMonths(
  runs: readonly Run[],
  items: readonly Delivered<unknown>[],
  config: MarketConfig,
): PublishedMonths {
  const published = new Map<Month, string[]>();
  for (const { process, period, position, isBilled, provisionalUntil, versions } of runs) {
    if (!isBilled || position > 0 || provisionalUntil || !isMonth(period)) continue;
    // A version from before the calculation date binds only if it was kept on that date.
    const due = new Calendar(config).planned(processNamed(process), period)?.calculation ?? "";
    const first = versions.find(({ dates }) => dates.calculation >= due) ?? versions.at(-1);
    if (!first) continue;
    const own = items.filter(({ delivery }) => delivery.receivedAt <= first.publishedAt);
    published.set(period, sortedUnique(own.map(({ delivery }) => delivery.tag)));
  }
  return published;
}
