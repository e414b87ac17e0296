import type { Problems } from "../../intake/problems.ts";
import { addDays, DAY_MS } from "../../time/local-date.ts";
import { QUARTER_HOUR_MS, type QuarterHour } from "../../time/quarter-hour.ts";
import type { Zone } from "../../time/zone.ts";
import { listingFaults, RowFault } from "./fields.ts";
import { HOUR_MS, type Stamp } from "./stamp-text.ts";

const WITH_OFFSET = "a time with its offset, such as 2024-10-27T02:15:00+01:00";
/** A series whose times go against its order more often than this is not sorted by time. */
const MOST_DISORDER = 0.1;

interface Held {
  readonly stamp: Stamp;
  readonly line: number;
  readonly use: (epochMs: number) => void;
}

export interface ClockRules {
  readonly problems: Problems;
  /** The stamps are interval ends. */
  readonly marksEnds?: boolean;
  /** The sender cannot add offsets, so a repeated hour that is given once counts as summer time, with a warning. */
  readonly isLenient?: boolean;
  /** The row at this stamp stands for both hours, which the caller reports. */
  readonly holdsBothHours?: (stamp: Stamp) => boolean;
}

/** Turns one series' stamps into instants. Those in the repeated autumn hour wait until its order is known. */
export class SeriesClock {
  readonly #rules: ClockRules;
  #held: Held[] = [];
  #lastWallMs = Number.NaN;
  #rises = 0;
  #falls = 0;

  constructor(rules: ClockRules) {
    this.#rules = rules;
  }

  place(stamp: Stamp, line: number, use: (epochMs: number) => void): void {
    const [instant, second] = this.#meaningsOf(stamp);
    if (instant === undefined) throw skippedTime(stamp, line);
    if (second !== undefined) {
      this.#held.push({ stamp, line, use });
      return;
    }
    if (stamp.isLocal) {
      if (stamp.wallMs > this.#lastWallMs) this.#rises++;
      if (stamp.wallMs < this.#lastWallMs) this.#falls++;
      this.#lastWallMs = stamp.wallMs;
    }
    use(instant);
  }

  finish(): void {
    const inTimeOrder = this.#falls > this.#rises ? this.#held.toReversed() : this.#held;
    this.#held = [];
    for (const night of Map.groupBy(inTimeOrder, ({ stamp }) => Math.floor(stamp.wallMs / DAY_MS)).values()) {
      listingFaults(this.#rules.problems, () => this.#placeNight(night));
    }
  }

  /** Of two equal stamps the first is summer time. A stamp without a twin follows the row before it. */
  #placeNight(night: readonly Held[]): void {
    const twins = Map.groupBy(night, ({ stamp }) => stamp.wallMs);
    const instants: number[] = [];
    for (const held of night) {
      const [summer, winter] = this.#meaningsOf(held.stamp) as [number, number];
      const same = twins.get(held.stamp.wallMs) as Held[];
      const followsOn = summer > (instants.at(-1) ?? -Infinity) && held.stamp.changeMs === undefined;
      instants.push((same.length > 1 ? same[0] === held : followsOn) ? summer : winter);
    }
    this.#checkCertain(night, instants);
    night.forEach(({ use }, index) => {
      use(instants[index] as number);
    });
  }

  #checkCertain(night: readonly Held[], instants: readonly number[]): void {
    const first = night.find(({ stamp }) => stamp.instants.length > 1);
    if (first === undefined) return;
    const place = { line: first.line, value: first.stamp.text };
    if (Math.min(this.#rises, this.#falls) > Math.max(this.#rises, this.#falls) * MOST_DISORDER) {
      const message = "the clocks showed this time twice, and the rows are not in an order that tells which is meant";
      throw new RowFault({ ...place, message, expected: `rows sorted by time, or ${WITH_OFFSET}` });
    }
    if (night.some(({ stamp }, index) => stamp.instants[1] === instants[index])) return;
    if (this.#rules.holdsBothHours?.(first.stamp)) return;
    const message = "the clocks showed this time twice, but the series gives the hour once";
    if (!this.#rules.isLenient) throw new RowFault({ ...place, message, expected: `both hours, or ${WITH_OFFSET}` });
    this.#rules.problems.warn({ ...place, message: `${message}; it is read as summer time` });
  }

  #meaningsOf({ instants, changeMs }: Stamp): readonly number[] {
    return this.#rules.marksEnds && changeMs !== undefined ? [changeMs, ...instants] : instants;
  }
}

/** The end of an interval whose start is settled. */
export function endOf(start: Stamp, startMs: number, end: Stamp, line: number): number {
  // Around a clock change, exports label a short interval by either clock: 01:45 to 02:00, or to 03:00.
  const shownMs = end.wallMs - start.wallMs;
  if (start.isLocal && end.isLocal && shownMs > 0 && shownMs <= HOUR_MS) return startMs + shownMs;
  const meanings = end.instants.length === 0 && end.changeMs !== undefined ? [end.changeMs] : end.instants;
  if (meanings.length === 0) throw skippedTime(end, line);
  const [endMs, other] = meanings.filter((instant) => instant > startMs);
  const place = { line, value: end.text };
  if (endMs === undefined) {
    const message = "the interval does not end after its start";
    throw new RowFault({ ...place, message, expected: `an end after ${start.text}; the end itself is excluded` });
  }
  if (other === undefined) return endMs;
  throw new RowFault({ ...place, message: "the clocks showed this time twice", expected: WITH_OFFSET });
}

/** A step of a day from midnight leads to the next midnight, also when the clocks change. */
export function stepped(atMs: number, stepMs: number, zone: Zone): number {
  if (Math.abs(stepMs) !== DAY_MS || zone.wallTimeAt(atMs) % DAY_MS !== 0) return atMs + stepMs;
  return zone.startOf(addDays(zone.dateAt(atMs), Math.sign(stepMs))) * QUARTER_HOUR_MS;
}

export function onQuarterHour(epochMs: number, stamp: Stamp, line: number): QuarterHour {
  if (epochMs % QUARTER_HOUR_MS === 0) return (epochMs / QUARTER_HOUR_MS) as QuarterHour;
  const expected = "minute 00, 15, 30 or 45, with no seconds; an end is the start of the next interval";
  throw new RowFault({ line, value: stamp.text, message: "the time is not on a quarter-hour", expected });
}

function skippedTime({ text }: Stamp, line: number): RowFault {
  const message = "this local time does not exist, because the clocks went forward";
  return new RowFault({ line, value: text, message, expected: "local times that skip the hour, or UTC marked by Z" });
}
