import type { Delivered, Delivery } from "../market/delivered.ts";
import { flowOf } from "../market/master-data.ts";
import { allPeriods, type PointPeriod, pointHistory, supplierOf } from "../market/point-history.ts";
import type { MeterReading } from "../market/records.ts";
import { periodOn } from "../market/timeline.ts";
import { chainFaults, STARTS, TERMINATIONS } from "../metering/chain-faults.ts";
import type { PointData } from "../metering/point-data.ts";
import { isAuthorised, withCopiesMarked } from "../metering/reading-authority.ts";
import { addDays, type LocalDate } from "../time/local-date.ts";
import type { PlacedRecord } from "./collector.ts";
import type { Place, Problem, Problems } from "./problems.ts";

export interface PlacedReading {
  readonly reading: MeterReading;
  readonly place: Place;
  readonly position: number;
}

/** `topic` groups the warnings of which a receipt lists only a few, or with `isHabit` only one. */
export interface ReadingWarning {
  readonly topic: string;
  readonly isHabit?: boolean;
  /** It rejects the file. */
  readonly isError?: boolean;
  readonly problem: Problem;
}

export type KnownPoint = Pick<PointData, "rows" | "readings">;

const UNKNOWN_POINT: KnownPoint = { rows: [], readings: [] };
const LONE_FILE: Delivery = { tag: "", sender: "", byOperator: true, file: "", receivedAt: "", sequence: "" };

export function readingsByPoint(records: readonly PlacedRecord[]): Map<string, PlacedReading[]> {
  const readings = records.flatMap(({ record, ...placed }) =>
    record.type === "reading" ? [{ ...placed, reading: record.reading }] : [],
  );
  return Map.groupBy(readings, ({ reading }) => reading.meteringPoint);
}

export function reportAll(warnings: readonly ReadingWarning[], problems: Problems): void {
  for (const { topic, isHabit, isError, problem } of warnings) {
    if (isError) problems.error(problem);
    else if (isHabit) problems.warnOnce(topic, problem);
    else problems.warnSparingly(topic, problem);
  }
}

/** Where a file's readings of one point do not fit each other, or those that are stored. */
export function chainWarnings(
  incoming: readonly PlacedReading[],
  delivery: Delivery = LONE_FILE,
  point: KnownPoint = UNKNOWN_POINT,
): ReadingWarning[] {
  if (incoming.length + point.readings.length < 2) return [];
  const own = withCopiesMarked(
    incoming.map(({ reading, position }) => ({ delivery, position, content: reading })),
    point.rows,
  );
  const visible = readingsKnownTo(delivery, point).quotable;
  return [...Map.groupBy(own, ({ content }) => content.direction)].flatMap(([direction, ofDirection]) => {
    const stored = visible.filter(({ content }) => content.direction === direction);
    const faults = chainFaults([...stored, ...ofDirection]);
    const known = new Set(faults.length > 0 ? chainFaults(stored).map(({ message }) => message) : []);
    return faults
      .filter(({ message }) => !known.has(message))
      .map(({ message, readings }) => {
        const cause = readings.findLast((one) => one.delivery === delivery);
        const { place, reading } = (incoming.find(({ position }) => position === cause?.position) ??
          incoming[0]) as PlacedReading;
        return { topic: "chain of readings", problem: { ...place, message: `${reading.meteringPoint}: ${message}` } };
      });
  });
}

/**
 * The stored readings that bear on a sender's days. A receipt quotes readings, so it is compared only with its own,
 * and with those that cover nobody else's days.
 */
export function readingsKnownTo(
  { sender, byOperator }: Delivery,
  { rows, readings }: KnownPoint,
): Record<"all" | "quotable", Delivered<MeterReading>[]> {
  const periods = allPeriods(pointHistory(rows));
  const own = periods.filter(({ row: { content } }) => [content.gridOperator, supplierOf(content)].includes(sender));
  const others = periods.filter((period) => !own.includes(period));
  const all = readings.filter((reading) => {
    if (reading.delivery.sender === sender) return true;
    const counts = reading.delivery.byOperator || periods.some(({ row }) => isAuthorised(reading, row.content));
    return counts && (byOperator || periodsOfReading(own, reading.content).length > 0);
  });
  const isQuotable = ({ delivery, content }: Delivered<MeterReading>): boolean => {
    const hasDays = (content.from ?? content.to) < content.to;
    return byOperator || delivery.sender === sender || !hasDays || periodsOfReading(others, content).length === 0;
  };
  return { all, quotable: all.filter(isQuotable) };
}

/** The periods that hold on a reading's days. One without days belongs to both sides of its date. */
export function periodsOfReading(
  periods: readonly PointPeriod[],
  { to, from = to, direction }: MeterReading,
): PointPeriod[] {
  return periods.filter(
    (period) =>
      flowOf(period.row.content.direction) === flowOf(direction) &&
      (from < to ? period.from < to && from < period.to : period.from <= to && to <= period.to),
  );
}

/** Where R15 readings name other parties or events than the master data does. A flow may be addressed to `operators`. */
export function masterDataWarnings(
  incoming: readonly PlacedReading[],
  delivery: Delivery,
  { rows }: KnownPoint = UNKNOWN_POINT,
  operators: readonly string[] = [],
): ReadingWarning[] {
  const periods = allPeriods(pointHistory(rows));
  return incoming.flatMap(({ reading, place }) => {
    if (!reading.parties) return [];
    const held = periodsOfReading(periods, reading).map(({ row }) => row.content);
    const { sender, addressee } = reading.parties;
    const wrong = (
      field: string,
      value: string | undefined,
      right: readonly string[],
      what: string,
    ): ReadingWarning[] => {
      if (value === undefined || right.length === 0 || right.includes(value)) return [];
      const problem = { ...place, field, value, message: `the flow's ${what}`, expected: right[0] };
      return [{ topic: `${field} ${value} ${right[0]}`, isHabit: true, problem }];
    };
    const point = reading.meteringPoint;
    const uploader = delivery.byOperator || delivery.sender === addressee || held.length > 0 ? [] : [delivery.sender];
    const suppliers = operators.includes(addressee ?? "") ? [] : held.map(supplierOf).filter(Boolean);
    const event = unknownEvent(reading, periods);
    return [
      ...wrong(
        "Identifiant_Emetteur",
        sender,
        uploader,
        "sender is not the party that delivered it, nor is its addressee",
      ),
      ...wrong(
        "Identifiant_Emetteur",
        sender,
        held.map((row) => row.gridOperator),
        `sender is not the grid operator of ${point}`,
      ),
      ...wrong(
        "Identifiant_Destinataire",
        addressee,
        suppliers,
        `addressee does not supply ${point} on the reading's days`,
      ),
      ...(event
        ? [
            {
              topic: "unknown event",
              problem: { ...place, field: "Motif_Releve", value: reading.reason, message: event },
            },
          ]
        : []),
    ];
  });
}

/** A supplier changes on the date. With a move, the same supplier may also go on in a new row. */
function unknownEvent(reading: MeterReading, all: readonly PointPeriod[]): string | undefined {
  const { meteringPoint, direction, reason, status, to: date } = reading;
  const isStart = STARTS.includes(reason);
  const periods = all.filter(({ row }) => flowOf(row.content.direction) === flowOf(direction));
  if (status === "cancelled" || periods.length === 0 || !(isStart || TERMINATIONS.includes(reason))) return undefined;
  const rowOn = (day: LocalDate): PointPeriod["row"] | undefined => periodOn(periods, day)?.row;
  const before = rowOn(addDays(date, -1));
  const after = rowOn(date);
  const isMove = reason === "MES" || reason === "RES";
  const changes = isMove
    ? before !== after
    : !before || !after || supplierOf(before.content) !== supplierOf(after.content);
  if (changes && (isStart ? after : before)) return undefined;
  const event = isMove ? `${isStart ? "start" : "termination"} of supply` : "change of supplier";
  return `${meteringPoint} has a ${event} on ${date}, which the master data does not show`;
}
