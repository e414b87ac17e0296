import { LIMITS } from "../../intake/limits.ts";
import { UnreadableFile } from "../../intake/problems.ts";
import type { ReadContext, SeriesWriter } from "../../intake/reader.ts";
import type { Flow } from "../../market/master-data.ts";
import type { OtherKey, Quality, SeriesKey } from "../../market/records.ts";
import { quarterHourAt, shift } from "../../time/quarter-hour.ts";
import type { Channel, Location, Values } from "./channel.ts";
import { energyOf, sumOfTariffs } from "./energy.ts";
import { readIndexes } from "./indexes.ts";
import { place } from "./placement.ts";
import type { ActiveEnergy } from "./products.ts";

/** A channel that could be settled, as milliWh. */
interface Candidate {
  readonly channel: Channel;
  readonly product: ActiveEnergy;
  readonly values: Values;
}

/** In epoch milliseconds. */
interface Extent {
  readonly start: number;
  readonly end: number;
}

/** Wh and MWh are converted as they are read. */
const HELD_IN = { energy: "kWh", power: "kW", other: undefined };

/** Hands the locations of one message to the sink: what is settled as energy, and all the rest as `other`. */
export class LocationWriter {
  readonly #context: ReadContext;
  #document: { readonly createdAt: number | undefined } | undefined;
  /** How many lone values each `other` series has in each quarter-hour. */
  readonly #loneValues = new Map<string, number>();

  constructor(context: ReadContext) {
    this.#context = context;
  }

  /** `unsettled` says what the whole message is, if none of it may be settled. */
  write(location: Location, createdAt: number | undefined, unsettled: string | undefined): void {
    if (this.#document === undefined || this.#document.createdAt !== createdAt) {
      this.#document = { createdAt };
      this.#context.sink.document(createdAt === undefined ? {} : { createdAt });
    }
    const candidates: Candidate[] = [];
    const read = unsettled === undefined ? readIndexes(location, createdAt, this.#context) : undefined;
    for (const channel of location.channels) {
      const { product } = channel;
      const other = unsettled ?? otherThanEnergy(channel, location);
      if (other !== undefined) {
        this.#writeOther(location, channel, other, read?.has(channel));
      } else if ("flow" in product) {
        const values = energyOf(channel, this.#context.problems);
        if (values) candidates.push({ channel, product, values });
      }
    }
    for (const [flow, ofFlow] of Map.groupBy(candidates, ({ product }) => product.flow)) {
      this.#writeFlow(location, flow, ofFlow);
    }
  }

  /** A load profile, its total and its tariffs are the same energy, which must count once. */
  #writeFlow(location: Location, direction: Flow, candidates: readonly Candidate[]): void {
    const key = { kind: "energy", meteringPoint: location.id, direction } as const;
    const ranks = [...Map.groupBy(candidates, ({ product }) => product.rank)].sort(([left], [right]) => left - right);
    const settled: Extent[] = [];
    for (const [, equals] of ranks) {
      const extent = extentOf(equals);
      if (settled.some(({ start, end }) => start < extent.end && extent.start < end)) {
        for (const { channel, values } of equals) {
          this.#add(this.#otherKey(location, channel, "second account of the same energy", "kWh"), values);
        }
        continue;
      }
      settled.push(extent);
      for (const values of this.#summed(equals)) this.#add(key, values);
    }
  }

  #summed(equals: readonly Candidate[]): Values[] {
    const tariffs = equals.map(({ product: { code }, values }) => ({ code, values }));
    if (equals.length > 1 && equals[0]?.product.isTariff) return [sumOfTariffs(tariffs, this.#context.problems)];
    return equals.map(({ values }) => values);
  }

  #writeOther(location: Location, channel: Channel, what: string, hasReadings = false): void {
    const { values, unit, period } = channel;
    const key = this.#otherKey(location, channel, what, HELD_IN[unit.measures] ?? unit.symbol, hasReadings);
    if (place(channel, this.#context.problems)) {
      this.#add(key, values);
      return;
    }
    for (const [index, amount] of values.amounts.entries()) {
      const moments = [
        values.starts[index],
        values.ends[index],
        location.readAt,
        period.start,
        this.#document?.createdAt,
      ];
      const moment = moments.find((epochMs) => Number.isFinite(epochMs));
      const position = values.positions[index] as number;
      if (moment === undefined) {
        this.#context.problems.error({
          segment: position,
          field: "QTY",
          message: "a value has no date",
          expected: "DTM",
        });
      } else if (!Number.isNaN(amount)) {
        const start = quarterHourAt(moment);
        this.#loneWriter(key, start, position).add(
          start,
          shift(start, 1),
          amount,
          values.qualities[index] as Quality,
          position,
        );
      }
    }
  }

  /** Several readings can share a quarter-hour without contradicting each other, so the later ones get a number. */
  #loneWriter(key: OtherKey, start: number, position: number): SeriesWriter {
    const cell = `${key.id}#${key.label}#${start}`;
    const number = (this.#loneValues.get(cell) ?? 0) + 1;
    if (this.#loneValues.set(cell, number).size > LIMITS.recordsPerFile) {
      const message = `one message holds more than ${LIMITS.recordsPerFile} readings`;
      throw new UnreadableFile({ segment: position, message, expected: "several smaller files" });
    }
    return this.#context.sink.series(number === 1 ? key : { ...key, label: `${key.label} ${number}` }, {
      segment: position,
    });
  }

  #otherKey(
    { id, meter }: Location,
    { product, values }: Channel,
    what: string,
    unit: string,
    hasReadings = false,
  ): OtherKey {
    const name = [what, product.code].filter(Boolean).join(" ");
    const label = [name, meter && `of meter ${meter}`, unit && `(${unit})`].filter(Boolean).join(" ");
    if (hasReadings) return { kind: "other", id, label, hasReadings };
    const expected = "remedy" in product ? product.remedy : undefined;
    const warning = { segment: values.positions[0], field: "QTY", message: `${name}: counted, but not settled` };
    this.#context.problems.warnOnce(name, expected === undefined ? warning : { ...warning, expected });
    return { kind: "other", id, label };
  }

  #add(key: SeriesKey, { starts, ends, amounts, qualities, positions }: Values): void {
    const writer = this.#context.sink.series(key, { segment: positions[0] });
    for (let index = 0; index < amounts.length; index++) {
      const amount = amounts[index] as number;
      if (Number.isNaN(amount)) continue;
      const start = quarterHourAt(starts[index] as number);
      const end = quarterHourAt(ends[index] as number);
      writer.add(start, end, amount, qualities[index] as Quality, positions[index] as number);
    }
  }
}

function otherThanEnergy({ product, unit }: Channel, location: Location): string | undefined {
  if ("other" in product) return product.other;
  if (unit.measures === "other") return "values in a unit other than energy";
  return location.isMeteringPoint ? undefined : "values of no metering point";
}

function extentOf(candidates: readonly Candidate[]): Extent {
  let start = Infinity;
  let end = -Infinity;
  for (const { values } of candidates) {
    for (let index = 0; index < values.count; index++) {
      start = Math.min(start, values.starts[index] as number);
      end = Math.max(end, values.ends[index] as number);
    }
  }
  return { start, end };
}
