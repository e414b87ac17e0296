import type { Problems } from "../../../intake/problems.ts";
import type { ReadContext } from "../../../intake/reader.ts";
import { DAY_MS } from "../../../time/local-date.ts";
import { QUARTER_HOUR_MS } from "../../../time/quarter-hour.ts";
import type { Zone } from "../../../time/zone.ts";
import { ask } from "../ask.ts";
import { listingFaults, RowFault } from "../fields.ts";
import { endOf, SeriesClock, stepped } from "../series-clock.ts";
import { HOUR_MS, type Stamp } from "../stamp-text.ts";
import type { Interval, Sample } from "./samples.ts";

export const SHORTEST_DAY_MS = DAY_MS - HOUR_MS;
const LONGEST_DAY_MS = DAY_MS + HOUR_MS;

type Marks = "start" | "end";

export interface TimeRules {
  readonly context: ReadContext;
  readonly zone: Zone;
  /** What the stamps mark, if their heading or the sender says so. */
  readonly marks?: Marks;
  readonly customaryMarks?: Marks;
  /** What the file says that it covers. */
  readonly period: { readonly start?: Stamp; readonly end?: Stamp };
}

interface Placed {
  readonly sample: Sample;
  readonly atMs: number;
}

/** Gives each of one register's values its interval, in time order. `loneStepMs` serves for a single row. */
export function intervalsOf(samples: readonly Sample[], rules: TimeRules, loneStepMs: number | undefined): Interval[] {
  const { problems } = rules.context;
  // A bare date is a whole day, unless it may be a lone timestamp whose 00:00 a spreadsheet has dropped.
  const areDatesDays = samples.some(({ stamp, end }) => stamp.hasTime && (end || stamp.wallMs % DAY_MS === 0));
  const parts = Map.groupBy(samples, ({ stamp, end }) => areDatesDays && !stamp.hasTime && !end);
  const days = (parts.get(true) ?? []).map((sample) => ({ ...sample, stepMs: DAY_MS }));
  const intervals = [days, parts.get(false) ?? []]
    .flatMap((part) => withLastRowMended(placedIntervals(part, rules, loneStepMs), problems))
    .sort((left, right) => left.startMs - right.startMs);
  const given = withAutumnHourWhole(intervals, problems).filter(({ sample }) => sample.number !== undefined);
  return withoutTotals(given, problems);
}

function placedIntervals(samples: readonly Sample[], rules: TimeRules, loneStepMs: number | undefined): Interval[] {
  const { context } = rules;
  const { problems } = context;
  // A date without a time names its day, whatever the layout's times mark.
  const stamped = samples.filter(({ stamp, end }) => stamp.hasTime && !end);
  const marksEnds = stamped.length > 0 && (rules.marks ?? marksShownBy(samples, rules)) === "end";
  const placed = placeInTime(samples, marksEnds, problems);
  const gaps = placed.slice(1).map(({ atMs }, index) => atMs - (placed[index] as Placed).atMs);
  const leastGap = gaps.reduce((least, gap) => (gap > 0 ? Math.min(least, gap) : least), Infinity);
  const lone = leastGap === Infinity ? stamped.find(({ stepMs }) => stepMs === undefined) : undefined;
  if (lone && loneStepMs === undefined) {
    const message = "a single row does not show what period it covers";
    ask(context, { line: lone.line, message, expected: "--interval, or a start and an end" });
  }
  const usualStep = leastGap === Infinity ? (lone ? (loneStepMs ?? QUARTER_HOUR_MS) : DAY_MS) : leastGap;

  const includesEnds = endsAreLastDays(placed, problems);
  const intervals: Interval[] = [];
  placed.forEach(({ sample, atMs }, index) => {
    listingFaults(problems, () => {
      if (sample.end && includesEnds) {
        intervals.push({ sample, startMs: atMs, endMs: stepped(sample.end.instants[0] as number, DAY_MS, rules.zone) });
        return;
      }
      if (sample.end) {
        intervals.push({ sample, startMs: atMs, endMs: endOf(sample.stamp, atMs, sample.end, sample.line) });
        return;
      }
      const stepMs = sample.stepMs ?? stepAt(gaps, marksEnds ? index - 1 : index, sample, usualStep);
      if (sample.stepMs === undefined && stepMs !== inWholeDays(usualStep)) {
        const message = "the rows' step changes within the file, and each value is taken to cover the step around it";
        problems.warnOnce(`steps in ${problems.file}`, { line: sample.line, message });
      }
      const otherMs = stepped(atMs, marksEnds ? -stepMs : stepMs, rules.zone);
      intervals.push({ sample, startMs: Math.min(atMs, otherMs), endMs: Math.max(atMs, otherMs) });
    });
  });
  return intervals;
}

/** Periods between dates include their last day, if one ends on the day it starts, or each on the eve of the next. */
function endsAreLastDays(placed: readonly Placed[], problems: Problems): boolean {
  const samples = placed.map(({ sample }) => sample);
  if (samples.some(({ stamp, end }) => stamp.hasTime || end?.hasTime || !end?.instants.length)) return false;
  const pauses = samples.slice(1).map(({ stamp }, index) => stamp.wallMs - (samples[index]?.end?.wallMs ?? 0));
  const hasSingleDay = samples.some(({ stamp, end }) => stamp.wallMs === end?.wallMs);
  if (!hasSingleDay && !(pauses.length > 0 && pauses.every((pause) => pause === DAY_MS))) return false;
  const message = "the rows' dates show that an end is the period's last day, so that day is included";
  problems.warnOnce(`last days in ${problems.file}`, { line: samples[0]?.line, message });
  return true;
}

function placeInTime(samples: readonly Sample[], marksEnds: boolean, problems: Problems): Placed[] {
  const wholeHours = new Set(samples.filter(isRepeatedHour).map(({ stamp }) => stamp));
  const holdsBothHours = (stamp: Stamp): boolean => wholeHours.has(stamp);
  const clock = new SeriesClock({ problems, marksEnds, isLenient: true, holdsBothHours });
  const placed: Placed[] = [];
  for (const sample of samples) {
    // Some exports list the skipped spring hour, with nothing in it.
    if (sample.stamp.instants.length === 0 && !/[1-9]/.test(sample.number ?? "")) {
      if (!marksEnds || sample.stamp.changeMs === undefined) continue;
    }
    listingFaults(problems, () => clock.place(sample.stamp, sample.line, (atMs) => placed.push({ sample, atMs })));
  }
  clock.finish();
  return placed.sort((left, right) => left.atMs - right.atMs);
}

/** No end lies at the start of the file's period, and no start at its end. */
function marksShownBy(samples: readonly Sample[], { context, period, customaryMarks }: TimeRules): Marks {
  const stamps = samples.map(({ stamp }) => stamp).sort((left, right) => left.wallMs - right.wallMs);
  const isAtStart = stamps[0]?.wallMs === period.start?.wallMs;
  const isAtEnd = stamps.at(-1)?.wallMs === period.end?.wallMs;
  const line = samples[0]?.line;
  if (isAtStart && !isAtEnd && customaryMarks === "end") {
    const message =
      "the first time is the start of the file's period, so the times are read as their intervals' starts";
    context.problems.warnOnce(`starts in ${context.problems.file}`, { line, message, expected: "--timestamps if not" });
  }
  if (isAtStart !== isAtEnd) return isAtStart ? "start" : "end";
  const inMarketTime = ({ instants, wallMs }: Stamp): number => context.zone.wallTimeAt(instants[0] ?? wallMs);
  const marks =
    customaryMarks ??
    marksOfWholeDays(stamps.map(({ wallMs }) => wallMs)) ??
    marksOfWholeDays(stamps.map(inMarketTime));
  if (marks) return marks;
  const message = "neither the header nor the data shows whether a timestamp is its interval's start or end";
  ask(context, { line, message, expected: "--timestamps start or --timestamps end" });
  return "start";
}

/** Whole days of starts begin at midnight, and whole days of ends finish there. The step may change on the way. */
function marksOfWholeDays(sortedWalls: readonly number[]): Marks | undefined {
  const walls = [...new Set(sortedWalls)];
  const [first = Number.NaN, second = Number.NaN] = walls;
  const [beforeLast = Number.NaN, last = Number.NaN] = walls.slice(-2);
  if (Math.max(second - first, last - beforeLast) > HOUR_MS) return undefined;
  if (first % DAY_MS === 0 && (2 * last - beforeLast) % DAY_MS === 0) return "start";
  return (2 * first - second) % DAY_MS === 0 && last % DAY_MS === 0 ? "end" : undefined;
}

/**
 * The time to the neighbouring row, `gaps[index]`, unless rows are missing there. A step counts once the next gap
 * repeats it, which lets a file change from days to quarter-hours, or from 30 minutes to 10.
 */
function stepAt(gaps: readonly number[], index: number, { stamp, unit, line }: Sample, usualStep: number): number {
  const before = inWholeDays(gaps[index - 1]);
  const own = inWholeDays(gaps[index]);
  const after = inWholeDays(gaps[index + 1]);
  const near = [before, own, after].filter((gap): gap is number => gap !== undefined && gap > 0);
  const isRepeated = own !== undefined && own > 0 && (own === before || own === after);
  const localStep = isRepeated ? own : Math.min(...near);
  const isAtMidnight = stamp.wallMs % DAY_MS === 0;
  const holdsHere = isRepeated || own === undefined || unit.measures === "power";
  if ((localStep === DAY_MS && isAtMidnight) || (localStep <= HOUR_MS && holdsHere)) return localStep;
  if (usualStep <= LONGEST_DAY_MS) return inWholeDays(usualStep) as number;
  const message = "the rows are more than a day apart and do not say what period they cover";
  throw new RowFault({ line, value: stamp.text, message, expected: "--interval, or a start and an end" });
}

function inWholeDays(gapMs: number | undefined): number | undefined {
  return gapMs !== undefined && gapMs >= SHORTEST_DAY_MS && gapMs <= LONGEST_DAY_MS ? DAY_MS : gapMs;
}

/** A last row that runs on for days, after rows of one short step, has a wrong end. */
function withLastRowMended(intervals: Interval[], problems: Problems): Interval[] {
  const [before, last] = intervals.slice(-2);
  if (before === undefined || last === undefined || last.endMs - last.startMs <= LONGEST_DAY_MS) return intervals;
  const stepMs = before.endMs - before.startMs;
  if (stepMs > HOUR_MS || before.endMs !== last.startMs) return intervals;
  const message = "the last row ends days after its start, and is read as one more step like the rows before it";
  problems.warn({ line: last.sample.line, value: last.sample.end?.text, message });
  return intervals.with(-1, { ...last, endMs: last.startMs + stepMs });
}

function isRepeatedHour({ stamp, end, unit }: Sample): boolean {
  const isWholeHour = end?.instants.length === 1 && end.wallMs - stamp.wallMs === HOUR_MS;
  return stamp.instants.length === 2 && isWholeHour && unit.measures === "energy";
}

/** A single row of energy from 02:00 to 03:00 on the night when that hour comes twice holds both. */
function withAutumnHourWhole(intervals: readonly Interval[], problems: Problems): Interval[] {
  return intervals.map((interval, index) => {
    const { sample, startMs, endMs } = interval;
    const isFirstHour = isRepeatedHour(sample) && startMs === sample.stamp.instants[0];
    const nextMs = intervals[index + 1]?.startMs ?? Infinity;
    if (!isFirstHour || nextMs < endMs + HOUR_MS) return interval;
    const message = "one row stands for the repeated hour, and its energy is spread over both";
    problems.warnOnce(`${problems.file} hour ${startMs}`, { line: sample.line, value: sample.stamp.text, message });
    return { ...interval, endMs: endMs + HOUR_MS };
  });
}

/** Some exports put a day's or a month's total among its parts. */
function withoutTotals(intervals: readonly Interval[], problems: Problems): Interval[] {
  return intervals.filter(({ sample, startMs, endMs }, index) => {
    if (endMs - startMs < SHORTEST_DAY_MS) return true;
    const isPart = (other: Interval | undefined): boolean =>
      other !== undefined &&
      2 * (other.endMs - other.startMs) < endMs - startMs &&
      other.startMs >= startMs &&
      other.endMs <= endMs;
    if (!isPart(intervals[index - 1]) && !isPart(intervals[index + 1])) return true;
    const message = "rows that span shorter ones are taken for totals, and are not read";
    problems.warnOnce(`totals in ${problems.file}`, { line: sample.line, message });
    return false;
  });
}
