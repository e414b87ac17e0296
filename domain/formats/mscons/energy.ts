import type { Problems } from "../../intake/problems.ts";
import type { Quality } from "../../market/records.ts";
import { divideRounded } from "../../numbers/decimal.ts";
import { QUARTER_HOUR_MS } from "../../time/quarter-hour.ts";
import { HOUR_MS } from "../edifact/stamps.ts";
import { type Channel, Values } from "./channel.ts";
import { isAligned, place } from "./placement.ts";

/** A channel of active energy or power as milliWh over whole quarter-hours, or undefined after an error. */
export function energyOf(channel: Channel, problems: Problems): Values | undefined {
  const { values, unit } = channel;
  const isRegular = place(channel, problems);
  if (!isRegular && !runsForward(values, problems)) return undefined;
  if (unit.measures === "power") multiplyByHours(values);
  return isRegular ? values : joinedToQuarterHours(values, problems);
}

/** The sum of a location's tariff channels, such as high and low. */
export function sumOfTariffs(tariffs: readonly { code: string; values: Values }[], problems: Problems): Values {
  const sum = new Values();
  const intervals = new Map<string, { index: number; codes: string[] }>();
  for (const { code, values } of tariffs) {
    for (const [from, start] of values.starts.entries()) {
      const key = `${start} ${values.ends[from]}`;
      const interval = intervals.get(key) ?? { index: sum.count, codes: [] };
      intervals.set(key, interval);
      if (interval.codes.includes(code)) {
        const fault = { message: `tariff ${code} gives an interval twice`, expected: "one value" };
        problems.error({ segment: values.positions[from], field: "QTY", ...fault });
      }
      if (interval.codes.push(code) === 1) append(sum, values, from);
      else sum.increase(interval.index, values, from);
    }
  }
  return sum;
}

function runsForward({ starts, ends, positions }: Values, problems: Problems): boolean {
  const index = starts.findIndex((start, at) => !(start < (ends[at] as number)));
  if (index < 0) return true;
  const start = starts[index] as number;
  const end = ends[index] as number;
  const fault = Number.isNaN(start + end)
    ? { message: "a value has no interval", expected: "DTM+163 and DTM+164 after it, or DTM+163 and DTM+672 after LOC" }
    : { message: "the interval does not end after its start", value: describe(start, end), expected: "a later end" };
  problems.error({ segment: positions[index], field: "QTY", ...fault });
  return false;
}

function multiplyByHours({ starts, ends, amounts }: Values): void {
  for (const [index, milliW] of amounts.entries()) {
    if (Number.isNaN(milliW)) continue;
    const lengthMs = Math.round((ends[index] as number) - (starts[index] as number));
    amounts[index] = Number(divideRounded(BigInt(milliW) * BigInt(lengthMs), BigInt(HOUR_MS)));
  }
}

/** Shorter values, of one or five minutes, are added up where they fill a quarter-hour exactly. */
function joinedToQuarterHours(values: Values, problems: Problems): Values | undefined {
  const joined = new Values();
  for (const [index, start] of values.starts.entries()) {
    const last = joined.count - 1;
    const end = values.ends[index] as number;
    const staysInQuarterHour = end - (joined.starts[last] as number) <= QUARTER_HOUR_MS;
    if (start === joined.ends[last] && staysInQuarterHour) {
      joined.increase(last, values, index);
      joined.ends[last] = end;
    } else {
      append(joined, values, index);
    }
  }
  const faulty = joined.starts.findIndex((start, at) => !isAligned(start) || !isAligned(joined.ends[at] as number));
  if (faulty < 0) return joined;
  problems.error({
    segment: joined.positions[faulty],
    field: "QTY",
    message: "the interval does not fit the quarter-hours",
    value: describe(joined.starts[faulty] as number, joined.ends[faulty] as number),
    expected: "intervals that start and end at :00, :15, :30 or :45, or shorter ones that fill them",
  });
  return undefined;
}

function append(target: Values, { starts, ends, amounts, qualities, positions }: Values, index: number): void {
  const start = starts[index] as number;
  const end = ends[index] as number;
  target.add(start, end, amounts[index] as number, qualities[index] as Quality, positions[index] as number);
}

function describe(start: number, end: number): string {
  return [start, end].map((epochMs) => new Date(epochMs).toJSON()?.replace(".000", "")).join(" to ");
}
