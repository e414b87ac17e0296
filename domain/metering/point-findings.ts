import type { Delivered } from "../market/delivered.ts";
import type { Direction } from "../market/master-data.ts";
import type { PointHistory } from "../market/point-history.ts";
import { type EnergyKey, Quality } from "../market/records.ts";
import { dayRange, daysWithin } from "../market/timeline.ts";
import { totalOf } from "../numbers/energy.ts";
import { type Block, QUALITY_BITS, spanOfCells } from "../series/block.ts";
import { overlay } from "../series/layers.ts";
import { dayNumber, firstDayOf } from "../time/local-date.ts";
import { type Span, shift } from "../time/quarter-hour.ts";
import type { LocalMonth } from "../time/zone.ts";
import type { DerivedValue } from "./annual-value.ts";
import { type Finding, QUALITY_DESCRIPTIONS } from "./findings.ts";
import { indexFaults } from "./index-faults.ts";
import type { Channel } from "./meter-channel.ts";
import type { MeteringRules, PointData, Stretch } from "./point-data.ts";
import { inCountingOrder, readingPeriods, withIndexesPaired } from "./point-readings.ts";
import { isAuthorised } from "./reading-authority.ts";

/** The positions of a stretch within its `energy`. */
export function cellsOf(stretch: Stretch): [from: number, to: number] {
  const isByDay = stretch.row.content.metering !== "quarter_hour";
  return isByDay ? [stretch.firstDay, stretch.endDay] : [stretch.firstOffset, stretch.endOffset];
}

function spanOfOffsets(month: LocalMonth, offsets: { firstOffset: number; endOffset: number }): Span {
  return { start: shift(month.start, offsets.firstOffset), end: shift(month.start, offsets.endOffset) };
}

/** What was filled in, substituted or passed over within a stretch. */
export function findingsOfStretch(
  stretch: Stretch & Pick<DerivedValue, "ignored">,
  channel: Channel,
  rules: MeteringRules,
): Finding[] {
  const { meteringPoint, direction, gridOperator: party, metering } = stretch.row.content;
  const subject = { party, meteringPoint, direction };
  const findings: Finding[] = qualityRuns(stretch, rules.month).map((run) => ({ ...subject, ...run }));
  const span = spanOfOffsets(rules.month, stretch);
  if (stretch.ignored) {
    const files = stretch.ignored.sources.map(({ file }) => file).join(", ");
    const detail = `the annual value derived from ${files} is negative and is not used`;
    findings.push({ ...subject, kind: "negative_annual_value", milliWh: BigInt(stretch.ignored.wh) * 1000n, detail });
  }
  for (const { delivery, to, milliWh } of channel.readings.length > 0
    ? readingPeriods(channel.readings).unplaced
    : []) {
    const detail = `the reading of ${to} in ${delivery.file} has no period, and none that it could join`;
    findings.push({ ...subject, kind: "unplaced_reading", milliWh, detail });
  }
  findings.push(...findingsOfIndexes(channel, stretch, rules).map((finding) => ({ ...subject, ...finding })));
  if (metering === "daily" || (metering === "annual" && rules.usesReadings)) {
    const detail = "the point is cleared by the day, and quarter-hour values for part of a day are left out";
    for (const { start, end } of partlyGivenDays(stretch, channel, rules.month)) {
      findings.push({ ...subject, kind: "unused_values", span: { start, end }, detail });
    }
  }
  if (metering !== "annual") return findings;
  const isAllRead = stretch.energy && !stretch.energy.values.subarray(...cellsOf(stretch)).includes(Number.NaN);
  if (!stretch.annualValue && !isAllRead) {
    findings.push({
      ...subject,
      kind: "no_annual_value",
      span,
      detail: "no annual value and no reading: counted as zero",
    });
  }
  const unused = rules.usesReadings
    ? []
    : channel.blocks.filter(({ content }) => cellsWithin(content, stretch, rules.month).length > 0);
  for (const file of new Set(unused.map(({ delivery }) => delivery.file))) {
    const detail = `the point is metered annually, so the values in ${file} wait for the second clearing`;
    findings.push({ ...subject, kind: "unused_values", span, detail });
  }
  return findings;
}

function findingsOfIndexes(
  { readings }: Channel,
  { firstDay, endDay }: Stretch,
  { month, zone }: MeteringRules,
): Pick<Finding, "kind" | "span" | "detail">[] {
  const lone = readings.filter(({ content }) => content.isLoneIndex);
  return indexFaults(inCountingOrder(lone)).flatMap(({ from, to, message }) => {
    const days = daysWithin(month, { from, to });
    if (!days || days.endDay <= firstDay || endDay <= days.firstDay) return [];
    return { kind: "doubtful_index", span: { start: zone.startOf(from), end: zone.startOf(to) }, detail: message };
  });
}

function partlyGivenDays({ firstDay, endDay }: Stretch, { blocks }: Channel, month: LocalMonth): Span[] {
  const quarterHours = blocks.filter(({ content }) => content.step === "quarter_hour");
  if (quarterHours.length === 0) return [];
  const { values } = overlay(quarterHours, month.start, month.length);
  return month.days.slice(firstDay, endDay).filter(({ offset, length }) => {
    const ofDay = values.subarray(offset, offset + length);
    return ofDay.includes(Number.NaN) && !ofDay.every(Number.isNaN);
  });
}

function qualityRuns(stretch: Stretch, month: LocalMonth): Pick<Finding, "kind" | "span" | "milliWh" | "detail">[] {
  const { energy } = stretch;
  if (!energy || ((energy.commonQuality ?? Quality.missing) & QUALITY_BITS) === Quality.measured) return [];
  const qualityAt = (cell: number): number => (energy.quality[cell] as number) & QUALITY_BITS;
  const runs: ReturnType<typeof qualityRuns> = [];
  const [from, to] = cellsOf(stretch);
  for (let first = from, end = from; first < to; first = end) {
    const quality = qualityAt(first);
    while (end < to && qualityAt(end) === quality) end++;
    if (quality === Quality.measured) continue;
    const offsets =
      stretch.row.content.metering === "quarter_hour"
        ? { firstOffset: first, endOffset: end }
        : dayRange(month, first, end);
    runs.push({
      kind: quality >= Quality.interpolated ? "gap" : "substitute",
      span: spanOfOffsets(month, offsets),
      milliWh: totalOf(energy.values.subarray(first, end)),
      detail: QUALITY_DESCRIPTIONS[quality] as string,
    });
  }
  return runs;
}

/** The part of a block that lies on the days of a stretch. */
function cellsWithin(block: Block, days: ReturnType<typeof dayRange>, month: LocalMonth): Float64Array {
  const [origin, from, to] =
    block.step === "day"
      ? [dayNumber(firstDayOf(month.month)), days.firstDay, days.endDay]
      : [month.start, days.firstOffset, days.endOffset];
  return block.values.subarray(Math.max(0, origin + from - block.first), Math.max(0, origin + to - block.first));
}

type EnergyData = Omit<PointData, "blocks"> & { readonly blocks: readonly Delivered<Block<EnergyKey>>[] };

/** What was delivered for the month but counts for nobody. */
export function findingsOfUnusedData(
  data: EnergyData,
  history: PointHistory,
  stretchesFedBy: (direction: Direction) => readonly Stretch[],
  { month, zone }: MeteringRules,
): Finding[] {
  const { meteringPoint } = data;
  const findings: Finding[] = history.refused.map(({ delivery, content }) => ({
    kind: "not_authorised",
    party: delivery.sender,
    meteringPoint,
    direction: content.direction,
    detail: `the master data in ${delivery.file} is left out: the point belongs to another grid operator`,
  }));
  const explain = (item: Delivered<object>, direction: Direction): Pick<Finding, "kind" | "party" | "detail"> => {
    const { delivery, content } = item;
    const stretches = stretchesFedBy(direction);
    const isForeign = stretches.some(({ row }) => !isAuthorised(item, row.content));
    const reason = isForeign
      ? `the point belongs to another grid operator${"isCopy" in content ? " or supplier" : ""}`
      : `no master data holds ${stretches.length > 0 ? "on some of the days" : "for this point and direction"}`;
    return {
      kind: isForeign ? "not_authorised" : "unassigned",
      party: delivery.sender,
      detail: `values in ${delivery.file} are left out: ${reason}`,
    };
  };
  const takers = (item: Delivered<object>, direction: Direction): Stretch[] =>
    stretchesFedBy(direction).filter(({ row }) => isAuthorised(item, row.content));

  for (const block of data.blocks) {
    const { key, step, first, values } = block.content;
    const inMonth = cellsWithin(block.content, dayRange(month, 0, month.days.length), month);
    const taken = takers(block, key.direction).map((stretch) => cellsWithin(block.content, stretch, month));
    if (taken.reduce((count, part) => count + part.length, 0) === inMonth.length) continue;
    const milliWh = taken.reduce((left, part) => left - totalOf(part), totalOf(inMonth));
    if (taken.length > 0 && milliWh === 0n) continue;
    const span = spanOfCells(step, first, first + values.length, zone);
    findings.push({ ...explain(block, key.direction), meteringPoint, direction: key.direction, span, milliWh });
  }
  for (const reading of withIndexesPaired(data.readings)) {
    const { direction, from, to, milliWh, status } = reading.content;
    const days = from && status !== "cancelled" ? daysWithin(month, { from, to }) : undefined;
    if (!from || !days) continue;
    const daysTaken = takers(reading, direction).reduce(
      (sum, { firstDay, endDay }) =>
        sum + Math.max(0, Math.min(endDay, days.endDay) - Math.max(firstDay, days.firstDay)),
      0,
    );
    if (daysTaken === days.endDay - days.firstDay) continue;
    findings.push({
      ...explain(reading, direction),
      meteringPoint,
      direction,
      span: { start: zone.startOf(from), end: zone.startOf(to) },
      milliWh: daysTaken === 0 ? milliWh : undefined,
    });
  }
  return findings;
}
