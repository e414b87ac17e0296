import { Quality } from "../market/records.ts";
import { energyOfAnnualValue } from "../metering/annual-value.ts";
import type { MeteringRules, Stretch } from "../metering/point-data.ts";
import { cellsOf } from "../metering/point-findings.ts";
import { ProfileMissing } from "../profiles/profile-book.ts";
import { QUALITY_BITS } from "../series/block.ts";
import { addDays } from "../time/local-date.ts";
import type { LocalDay } from "../time/zone.ts";
import type { Coverage } from "./tally.ts";

/** How much of a stretch the product filled in. `milliWh` is the size of its `energy`. */
export function coverageOf(stretch: Stretch, milliWh: number, rules: MeteringRules): Coverage {
  const { row, energy, annualValue } = stretch;
  const quarterHours = stretch.endOffset - stretch.firstOffset;
  const coverage = { milliWh, filledMilliWh: 0, quarterHours, missingQuarterHours: 0 };
  if (energy?.commonQuality !== undefined) return coverage;
  const { days } = rules.month;
  const [from, to] = cellsOf(stretch);
  const addUnread = (firstDay: number, endDay: number): void => {
    const first = days[firstDay] as LocalDay;
    const last = days[endDay - 1] as LocalDay;
    const standard = annualEnergy(stretch, first, last, rules);
    coverage.milliWh += standard;
    // Until readings are due, the annual value is the rule and fills no gap.
    if (rules.usesReadings) coverage.filledMilliWh += standard;
    if (!annualValue) coverage.missingQuarterHours += last.end - first.start;
  };
  if (!energy) addUnread(from, to);
  for (let cell = from; energy && cell < to; cell++) {
    const value = energy.values[cell] as number;
    const quality = (energy.quality[cell] as number) & QUALITY_BITS;
    if (Number.isNaN(value)) addUnread(cell, cell + 1);
    else if (quality === Quality.missing)
      coverage.missingQuarterHours += row.content.metering === "quarter_hour" ? 1 : (days[cell] as LocalDay).length;
    else if (quality >= Quality.interpolated) coverage.filledMilliWh += Math.abs(value);
  }
  return coverage;
}

function annualEnergy({ row, annualValue }: Stretch, first: LocalDay, last: LocalDay, rules: MeteringRules): number {
  if (!annualValue?.wh) return 0;
  try {
    const standardEnergy = rules.profiles.energy(row.content.profile ?? "", first.date, addDays(last.date, 1));
    return Math.abs(energyOfAnnualValue(annualValue.wh, standardEnergy));
  } catch (error) {
    // A run that needs the profile is blocked by the step that shapes its sums.
    if (error instanceof ProfileMissing) return 0;
    throw error;
  }
}
