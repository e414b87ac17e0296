import type { Delivered } from "../market/delivered.ts";
import { type Direction, flowOf } from "../market/master-data.ts";
import { pointHistory } from "../market/point-history.ts";
import { type EnergyKey, Quality } from "../market/records.ts";
import { type DayRange, daysWithin } from "../market/timeline.ts";
import { ProfileMissing } from "../profiles/profile-book.ts";
import type { Block } from "../series/block.ts";
import { monthOf } from "../time/local-date.ts";
import type { Finding } from "./findings.ts";
import { findingsOfFutureDates, withEndedReadings } from "./future-dates.ts";
import { type Channel, meterChannel } from "./meter-channel.ts";
import type { MeteringRules, PointData, Stretch } from "./point-data.ts";
import { findingsOfStretch, findingsOfUnusedData } from "./point-findings.ts";
import { readingPeriods } from "./point-readings.ts";
import { isAuthorised } from "./reading-authority.ts";

/** One metering point's month. */
export interface MeteredPoint {
  readonly data: PointData;
  readonly stretches: readonly Stretch[];
  readonly findings: readonly Finding[];
}

/** Throws `ProfileMissing` if the month cannot be worked out without a profile that is not there. */
export function meterPoint(data: PointData, rules: MeteringRules): MeteredPoint {
  if (!rules.edition.has("future-dates")) return meterCounted(data, rules);
  const { stretches, findings } = meterCounted(withEndedReadings(data, rules.today), rules);
  return { data, stretches, findings: [...findings, ...findingsOfFutureDates(data, rules)] };
}

function meterCounted(data: PointData, rules: MeteringRules): MeteredPoint {
  const history = pointHistory(data.rows);
  const held = [...history.periods.values()].flat().flatMap((period) => {
    const days = daysWithin(rules.month, period);
    return days ? [{ period, days }] : [];
  });
  const fedBy = (given: Direction, { firstDay, endDay }: DayRange): Direction | undefined => {
    const alongside = held.filter(({ days }) => days.firstDay < endDay && firstDay < days.endDay);
    return directionFedBy(given, [...new Set(alongside.map(({ period }) => period.row.content.direction))]);
  };
  const energyBlocks = data.blocks.filter(
    (block): block is Delivered<Block<EnergyKey>> => block.content.key.kind === "energy",
  );
  const stretches: Stretch[] = [];
  const findings: Finding[] = [];
  for (const { period, days } of held) {
    const { direction } = period.row.content;
    const counts = (item: Delivered<object>, given: Direction): boolean =>
      fedBy(given, days) === direction && isAuthorised(item, period.row.content);
    const blocks = energyBlocks.filter((block) => counts(block, block.content.key.direction));
    const readings = data.readings.filter((reading) => counts(reading, reading.content.direction));
    const channel = { history, period, days, blocks, readings };
    const stretch = namingReadings(channel, () => meterChannel(channel, rules), rules);
    stretches.push(stretch);
    findings.push(...findingsOfStretch(stretch, channel, rules));
  }
  const stretchesFedBy = (given: Direction): Stretch[] =>
    stretches.filter((stretch) => stretch.row.content.direction === fedBy(given, stretch));
  findings.push(...findingsOfUnusedData({ ...data, blocks: energyBlocks }, history, stretchesFedBy, rules));
  return { data, stretches, findings };
}

/** A reading with a wrong year looks like a missing profile, so the one that reaches into that month is named. */
function namingReadings<Value>({ readings }: Channel, work: () => Value, { month }: MeteringRules): Value {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof ProfileMissing) || error.period === month.month) throw error;
    const reading = readingPeriods(readings).pieces.find(
      ({ reading: { from, to } }) => monthOf(from) <= error.period && `${error.period}-01` < to,
    )?.reading;
    if (!reading) throw error;
    const { meteringPoint, from, to, delivery } = reading;
    error.neededBy.push(
      `the reading of ${meteringPoint} from ${from} to ${to} (${delivery.file} from ${delivery.sender}, received at ` +
        `${delivery.receivedAt}) needs a profile for ${error.period}; upload the profile, or withdraw the file`,
    );
    throw error;
  }
}

/** Market messages know two directions, so `consumption` also feeds a point that only pumps or only imports. */
export function directionFedBy(given: Direction, registered: readonly Direction[]): Direction | undefined {
  if (registered.includes(given)) return given;
  const ofThatFlow = registered.filter((direction) => flowOf(direction) === given);
  return ofThatFlow.length === 1 ? ofThatFlow[0] : undefined;
}

const FIRST_WEEK = 7;

/** Whether values of the months before and after could fill a gap better. */
export function needsAdjacentMonths({ data, stretches }: MeteredPoint, { month }: MeteringRules): boolean {
  if (data.hasAdjacentMonths) return false;
  const isFilledIn = (code: number): boolean => code > Quality.interpolated && code <= Quality.missing;
  return stretches.some(({ row, energy }) => {
    if (!energy || energy.commonQuality !== undefined || row.content.metering === "annual") return false;
    if (row.content.metering === "daily") return energy.quality.subarray(0, FIRST_WEEK).some(isFilledIn);
    const firstWeek = energy.quality.subarray(0, month.days[FIRST_WEEK]?.offset);
    return firstWeek.some(isFilledIn) || isFilledIn(energy.quality.at(-1) as number);
  });
}
