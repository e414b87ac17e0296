import { Edition } from "../../domain/editions.ts";
import { type SettingsFile, settingsOf } from "../../domain/market/settings.ts";
import { memoize } from "../../domain/memoize.ts";
import type { AnnouncementRules } from "../../domain/messages/annual-values.ts";
import { takesEffectOn } from "../../domain/metering/annual-value.ts";
import { sortedUnique } from "../../domain/ordering.ts";
import { addMonths, firstDayOf, type LocalDate, type Month } from "../../domain/time/local-date.ts";
import { WorkingDays } from "../../domain/time/working-days.ts";
import { readRegister } from "../../storage/registers.ts";
import { listRuns } from "../../storage/runs.ts";
import type { LiveMarket } from "../market/live-market.ts";
import { processNamed } from "../processes/lookup.ts";

const MOST_REMEMBERED = 10_000;

/** The rules by which each month's clearing derives annual values. A published month keeps the settings that it had. */
export async function readAnnouncementRules(market: LiveMarket): Promise<AnnouncementRules> {
  const { platform, accepted, zone, config } = market;
  const [files, runs, profiles] = await Promise.all([
    readRegister<SettingsFile>(platform.table, "config", accepted),
    listRuns(platform.table),
    market.readProfiles(),
  ]);
  const published = runs.flatMap(({ process, period, provisionalUntil, versions: [first] }) =>
    first && !provisionalUntil && processNamed(process).sendsAggregates ? { ...first, month: period as Month } : [],
  );
  const clearingIn = memoize((month: Month) => {
    const since = published.find((version) => version.month >= month)?.publishedAt;
    const own = since === undefined ? undefined : files.filter(({ delivery }) => delivery.receivedAt <= since);
    return settingsOf(files, { month, ownFiles: own?.map(({ delivery }) => delivery.tag) }).config.clearing;
  }, MOST_REMEMBERED);
  const methodsIn = (month: Month): string =>
    JSON.stringify([clearingIn(month).annualValue, clearingIn(month).annualValueByGrid]);
  const turns = sortedUnique([
    ...files.flatMap(({ content }) => content.validFrom ?? []),
    ...published.map(({ month }) => addMonths(month, 1)),
  ]);
  const workingDays = WorkingDays.of(config.holidays);
  const effectiveDateAfter = memoize((received: LocalDate) => takesEffectOn(received, workingDays), MOST_REMEMBERED);
  return {
    edition: Edition.CURRENT,
    zone,
    profiles,
    effectiveDateOf: ({ receivedAt }) => effectiveDateAfter(zone.dateAt(Date.parse(receivedAt))),
    clearingIn,
    settingsChangeOn: turns.filter((month) => methodsIn(month) !== methodsIn(addMonths(month, -1))).map(firstDayOf),
  };
}
