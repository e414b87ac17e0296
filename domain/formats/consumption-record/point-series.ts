import { LIMITS } from "../../intake/limits.ts";
import { UnreadableFile } from "../../intake/problems.ts";
import type { RecordSink, SeriesWriter } from "../../intake/reader.ts";
import type { Flow } from "../../market/master-data.ts";
import type { Quality, SeriesKey } from "../../market/records.ts";
import type { Measure } from "../../series/point-series.ts";
import type { Span } from "../../time/quarter-hour.ts";
import type { Header } from "./header.ts";
import { isCommunityCode, type Meaning } from "./meter-codes.ts";

const CONSUMER_MEASURES: readonly Measure[] = ["measured", "participating", "offered", "covered"];

/** One `EnergyData` block. */
export interface Channel {
  readonly code: string;
  /** Names it on the receipt if it is not settled. */
  readonly label: string;
  readonly meaning: Meaning | undefined;
}

export interface Value extends Span {
  /** In milliWh if the channel has a meaning, else in millionths of its unit. */
  readonly amount: number;
  readonly quality: Quality;
  readonly line: number;
}

interface Held {
  readonly channel: Channel;
  readonly direction: Flow;
  readonly value: Value;
}

interface Output {
  readonly writer: SeriesWriter;
  /** From its first value to its last. */
  readonly extent: { start: number; end: number };
}

/** Sorts the values of one metering point into series. Those that depend on codes still to come wait until the end. */
export class PointSeries {
  readonly #header: Header;
  readonly #sink: RecordSink;
  readonly #outputs = new Map<string, Output>();
  readonly #profiles: Held[] = [];
  readonly #tariffs: Held[] = [];
  #isMember: boolean;

  constructor(header: Header, sink: RecordSink) {
    this.#header = header;
    this.#sink = sink;
    this.#isMember = header.community !== "";
    sink.document({ createdAt: header.createdAt });
  }

  add(channel: Channel, value: Value): void {
    const { meaning } = channel;
    if (meaning === undefined || this.#header.isSimulation) {
      this.#list(channel, value);
    } else if (meaning.role === "profile" || meaning.role === "tariff") {
      this.#hold(meaning.role === "profile" ? this.#profiles : this.#tariffs, {
        channel,
        direction: meaning.direction,
        value,
      });
    } else {
      this.#isMember ||= isCommunityCode(channel.code);
      this.#settle(meaning.role, meaning.direction, value);
    }
  }

  finish(): void {
    const profiles = this.#profiles.map((held) => ({ ...held, measure: this.#measureOfProfile(held) }));
    for (const { channel, direction, value, measure } of profiles) {
      if (measure) this.#settle(measure, direction, value);
      else this.#list(channel, value);
    }
    for (const { channel, value } of this.#tariffs) this.#list(channel, value);
    const withoutTotal = this.#tariffs.filter(({ direction, value }) => !this.#has("measured", direction, value));
    const intervals = Map.groupBy(withoutTotal, ({ direction, value }) => `${direction} ${value.start} ${value.end}`);
    for (const tariffs of intervals.values()) this.#settle("measured", (tariffs[0] as Held).direction, sumOf(tariffs));
  }

  /** For a member, P.01 is what is left after sharing. It yields to P.01T, which heeds the participation factor. */
  #measureOfProfile({ direction, value }: Held): Measure | undefined {
    if (!this.#isMember) return "measured";
    if (direction === "consumption") {
      return CONSUMER_MEASURES.some((measure) => this.#has(measure, direction, value)) ? undefined : "measured";
    }
    return this.#has("surplus", direction, value) ? undefined : "surplus";
  }

  #has(measure: Measure, direction: Flow, { start, end }: Span): boolean {
    const extent = this.#outputs.get(`${measure} ${direction}`)?.extent;
    return extent !== undefined && start < extent.end && extent.start < end;
  }

  #hold(held: Held[], one: Held): void {
    if (held.push(one) <= LIMITS.recordsPerFile) return;
    const message = `the record holds more than ${LIMITS.recordsPerFile} values for one point`;
    throw new UnreadableFile({ line: one.value.line, message, expected: "several smaller files" });
  }

  #settle(measure: Measure, direction: Flow, value: Value): void {
    const { meteringPoint, community } = this.#header;
    const key: SeriesKey =
      measure === "measured"
        ? { kind: "energy", meteringPoint, direction }
        : { kind: "community", meteringPoint, direction, measure, community };
    this.#write(`${measure} ${direction}`, key, value);
  }

  #list(channel: Channel, value: Value): void {
    const label = this.#header.isSimulation ? `simulated ${channel.label}` : channel.label;
    this.#write(label, { kind: "other", id: this.#header.meteringPoint, label }, value);
  }

  #write(name: string, key: SeriesKey, { start, end, amount, quality, line }: Value): void {
    let output = this.#outputs.get(name);
    if (!output) {
      output = { writer: this.#sink.series(key, { line: this.#header.line }), extent: { start, end } };
      this.#outputs.set(name, output);
    }
    output.extent.start = Math.min(output.extent.start, start);
    output.extent.end = Math.max(output.extent.end, end);
    output.writer.add(start, end, amount, quality, line);
  }
}

/** The total of an interval's tariffs, each counted once, is as trustworthy as the worst of them. */
function sumOf(tariffs: readonly Held[]): Value {
  const values = [...new Map(tariffs.map(({ channel, value }) => [channel.code, value])).values()];
  const amount = values.reduce((sum, value) => sum + value.amount, 0);
  const quality = values.reduce<number>((worst, value) => Math.max(worst, value.quality), 0) as Quality;
  return { ...(values[0] as Value), amount, quality };
}
