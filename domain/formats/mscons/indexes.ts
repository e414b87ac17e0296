import type { ReadContext } from "../../intake/reader.ts";
import type { Flow } from "../../market/master-data.ts";
import { type MeterReading, Quality, type ReadingMethod } from "../../market/records.ts";
import { registerKey } from "../../metering/registers.ts";
import { formatDecimal } from "../../numbers/decimal.ts";
import { KWH_DECIMALS } from "../../numbers/energy.ts";
import type { Channel, Location } from "./channel.ts";

const LONGEST_METER_NUMBER = 64;
const METHODS: ReadonlyMap<Quality, ReadingMethod> = new Map([
  [Quality.measured, "utility"],
  [Quality.substitute, "derived"],
  [Quality.estimated, "calculated"],
]);

interface Index {
  readonly channel: Channel;
  readonly direction: Flow;
  /** Epoch milliseconds. */
  readonly moment: number;
  readonly milliWh: number;
  readonly quality: Quality;
  readonly segment: number;
}

/** Hands a location's indexes of active energy to the sink as readings, and returns the channels that they came from. */
export function readIndexes(location: Location, createdAt: number | undefined, context: ReadContext): Set<Channel> {
  const { sink, problems, zone } = context;
  const isOfPoint = location.isMeteringPoint && location.id !== "";
  const indexes = isOfPoint ? location.channels.flatMap((channel) => indexesOf(channel, location)) : [];
  const meter = location.meter?.slice(0, LONGEST_METER_NUMBER) || undefined;
  const firstOfDay = new Map<string, Index>();
  for (const index of indexes.toSorted((left, right) => left.moment - right.moment)) {
    const { channel, direction, moment, milliWh, quality, segment } = index;
    const register = registerKey(channel.product.code).slice(0, LONGEST_METER_NUMBER);
    const to = zone.dateAt(moment);
    const first = firstOfDay.get(`${register}#${to}`);
    if (first && first.milliWh !== milliWh) {
      const message = `register ${register} has several indexes on one day, of which the first counts`;
      problems.warnOnce(message, { segment, field: "QTY", message, expected: "RFF+MG with each meter's own number" });
    }
    if (first) continue;
    firstOfDay.set(`${register}#${to}`, index);
    const reading: MeterReading = {
      meteringPoint: location.id,
      direction,
      status: "initial",
      to,
      method: METHODS.get(quality),
      quality,
      createdAt,
      registers: [{ meter, register, index: formatDecimal(milliWh, KWH_DECIMALS, 0) }],
      isLoneIndex: true,
      yields: true,
    };
    sink.record({ type: "reading", reading }, { segment });
  }
  return new Set(indexes.map(({ channel }) => channel));
}

/** A value with an interval does not say for which end it holds, so it is no reading. */
function indexesOf(channel: Channel, { readAt = Number.NaN }: Location): Index[] {
  const { product, unit, values, period } = channel;
  const direction = "other" in product ? product.registerOf : undefined;
  if (direction === undefined || unit.measures !== "energy") return [];
  const isInstant = Number.isNaN(period.end) && Number.isNaN(period.step);
  const ofLocation = Number.isNaN(readAt) && isInstant ? period.start : readAt;
  return values.amounts.flatMap((milliWh, position) => {
    const own = values.starts[position] as number;
    const moment = Number.isNaN(own) ? ofLocation : own;
    if (!(milliWh >= 0) || Number.isNaN(moment) || !Number.isNaN(values.ends[position])) return [];
    const quality = values.qualities[position] as Quality;
    return { channel, direction, moment, milliWh, quality, segment: values.positions[position] as number };
  });
}
