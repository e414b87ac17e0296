import type { Problems } from "../../../intake/problems.ts";
import { meaningOf } from "../../consumption-record/meter-codes.ts";
import { wordsOf } from "../words.ts";
import { ALL_TARIFFS } from "./channels.ts";
import { holdsIndexes } from "./description.ts";
import type { Interval } from "./samples.ts";

const OBIS_TOTAL = /\b[12] (8|2?9) 0\b/;
const OBIS_INDEX = /\b[12] 8 \d\b/;
const FEWEST_RISES_OF_INDEX = 8;
const RANKS = { total: 0, profile: 1, tariff: 2 };

/** The codes 1.8.0 and 2.8.0 are a meter's running count, though some portals put each interval's energy under them. */
export function refuseIndexes(registers: ReadonlyMap<string, Interval[]>): void {
  for (const [register, intervals] of registers) {
    const values = OBIS_INDEX.test(wordsOf(register))
      ? intervals.flatMap(({ sample }) => sample.number ?? []).map(Number)
      : [];
    const neverFalls = values.every((value, index) => value >= (values[index - 1] ?? value));
    if (neverFalls && new Set(values).size >= FEWEST_RISES_OF_INDEX) throw holdsIndexes(intervals[0]?.sample.line);
  }
}

/** Tariffs add up, but not with a register that already holds their total. */
export function countedOnce(registers: ReadonlyMap<string, Interval[]>, problems: Problems): Interval[][] {
  const covered = new Set<string>();
  const idOf = ({ startMs, endMs }: Interval): string => `${startMs} ${endMs}`;
  const byRank = [...registers].sort(([left], [right]) => rankOf(left) - rankOf(right));
  return byRank.map(([register, intervals]) => {
    const given = intervals.filter(({ sample }) => sample.number !== undefined);
    const { repeated = [], own = [] } = Object.groupBy(given, (one) => (covered.has(idOf(one)) ? "repeated" : "own"));
    if (repeated.length > 0) {
      const message = "the register is not read where another one gives the total";
      problems.warn({ line: repeated[0]?.sample.line, value: register, message });
    }
    if (rankOf(register) < RANKS.tariff) for (const one of own) covered.add(idOf(one));
    return own;
  });
}

function rankOf(register: string): number {
  if (meaningOf(register)?.role === "profile") return RANKS.profile;
  const words = wordsOf(register);
  return OBIS_TOTAL.test(words) || ALL_TARIFFS.test(words) ? RANKS.total : RANKS.tariff;
}
