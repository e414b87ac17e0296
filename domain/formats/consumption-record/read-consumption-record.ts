import type { ReadContext } from "../../intake/reader.ts";
import { Quality } from "../../market/records.ts";
import { lengthOf } from "../../time/quarter-hour.ts";
import { decimalOf } from "../xml/decimal-value.ts";
import { childrenNamed, type DocumentReader, type Element, type OpenDocument } from "../xml/element.ts";
import { ENERGY_UNITS, type EnergyUnit, milliWhOf } from "../xml/energy-units.ts";
import { placeOf, refusal } from "../xml/lookup.ts";
import { attributeOf, type Header, readHeader } from "./header.ts";
import { Intervals } from "./intervals.ts";
import { meaningOf } from "./meter-codes.ts";
import { type Channel, PointSeries } from "./point-series.ts";
import { ENERGY, ENERGY_DATA, POSITION, PROCESS, RECORD } from "./schema.ts";

const PATH = ["ConsumptionRecord", "ProcessDirectory", "Energy", "EnergyData", "EP"];
const MILLIONTHS: EnergyUnit = { decimals: 6, isPower: false };
/** Over a longer time, a power is more likely a peak than a mean. */
const LONGEST_MEAN_POWER = 4;
const QUALITIES = new Map<string, Quality>([
  ["L1", Quality.measured],
  ["01", Quality.measured],
  ["02", Quality.measured],
  ["L2", Quality.substitute],
  ["03", Quality.substitute],
  ["04", Quality.substitute],
  ["L3", Quality.estimated],
  ["05", Quality.estimated],
]);

interface OpenChannel extends Channel {
  readonly unit: EnergyUnit;
}

/** Reads an ebUtilities ConsumptionRecord, one value at a time. */
export const openConsumptionRecord: OpenDocument = (context) => new ConsumptionRecordReader(context);

class ConsumptionRecordReader implements DocumentReader {
  readonly #context: ReadContext;
  #hasValues = false;
  #header: Header | undefined;
  #series: PointSeries | undefined;
  #intervals: Intervals | undefined;
  #channel: OpenChannel | undefined;

  constructor(context: ReadContext) {
    this.#context = context;
  }

  take(element: Element): boolean {
    if (!isOnPath(element, PATH.indexOf(element.name))) return false;
    if (element.name === "EP") return this.#takePosition(element);
    if (element.name === "EnergyData") this.#closeChannel(element);
    else if (element.name === "Energy") this.#closeEnergy(element);
    else return false;
    return true;
  }

  finish(root: Element): string {
    const { problems } = this.#context;
    const process = RECORD.read(root, problems)?.ProcessDirectory;
    if (process && !this.#hasValues && readHeader(process, this.#context)) {
      problems.error({ ...placeOf(process), message: "the record holds no values", expected: "at least one EP" });
    }
    const community = process && this.#header && PROCESS.read(process, problems)?.ECID;
    if (community && community.text !== this.#header?.community) {
      throw refusal(community, "the community is named after the values", "ECID before Energy");
    }
    this.#series?.finish();
    return "consumption-record";
  }

  #takePosition(position: Element): boolean {
    const data = position.parent as Element;
    const energy = data.parent as Element;
    if (!this.#hasValues) {
      this.#hasValues = true;
      this.#header = readHeader(energy.parent as Element, this.#context);
      this.#series = this.#header && new PointSeries(this.#header, this.#context.sink);
    }
    this.#intervals ??= new Intervals(energy, this.#context);
    this.#channel ??= this.#channelOf(data);
    const waitsForNext =
      data.children.length > 0 || !position.children.some(({ name, text }) => name === "DTT" && text);
    if (this.#intervals.areVariable && waitsForNext) return false;
    this.#readPosition(position);
    return true;
  }

  #closeChannel(data: Element): void {
    const { problems } = this.#context;
    ENERGY_DATA.read(data, problems);
    if (!this.#channel)
      problems.warn({ ...placeOf(attributeOf(data, "MeterCode")), message: "the code has no values" });
    const waiting = childrenNamed(data, "EP");
    for (const [index, position] of waiting.entries()) {
      const next = waiting[index + 1];
      this.#readPosition(position, next && childrenNamed(next, "DTF")[0]);
    }
    this.#channel = undefined;
  }

  #closeEnergy(energy: Element): void {
    ENERGY.read(energy, this.#context.problems);
    this.#intervals = undefined;
  }

  #channelOf(data: Element): OpenChannel {
    const code = attributeOf(data, "MeterCode");
    const unitCode = attributeOf(data, "UOM");
    if (code.text === "") throw refusal(code, "is missing or empty in EnergyData", "a code such as 1-1:1.9.0 P.01");
    if (unitCode.text === "") throw refusal(unitCode, "is missing or empty in EnergyData", "a unit such as KWH");
    const meaning = meaningOf(code.text);
    const unit = ENERGY_UNITS.get(unitCode.text.toUpperCase());
    if (meaning && unit) return { code: code.text, label: `${code.text} (KWH)`, meaning, unit };
    const label = `${code.text} (${unitCode.text})`;
    const message = "not a known code and unit of active energy, so its values are not settled";
    this.#context.problems.warnOnce(`unsettled ${label}`, { ...placeOf(code), value: label, message });
    return { code: code.text, label, meaning: undefined, unit: MILLIONTHS };
  }

  #readPosition(position: Element, nextStart?: Element): void {
    const { problems } = this.#context;
    const channel = this.#channel as OpenChannel;
    const fields = POSITION.read(position, problems);
    if (!fields) return;
    const span = this.#intervals?.between(fields.DTF, fields.DTT ?? nextStart);
    const scaled = decimalOf(fields.BQ, channel.unit.decimals, problems);
    if (span === undefined || scaled === undefined) return;
    if (channel.unit.isPower && lengthOf(span) > LONGEST_MEAN_POWER) {
      throw refusal(fields.BQ, "a power over more than an hour gives no energy", "the energy in KWH");
    }
    const amount = milliWhOf(scaled, channel.unit, lengthOf(span));
    const { start, end } = span;
    this.#series?.add(channel, { start, end, amount, quality: this.#qualityOf(fields.MM), line: position.line });
  }

  #qualityOf(method: Element | undefined): Quality {
    if (method === undefined) return Quality.measured;
    const quality = QUALITIES.get(method.text);
    if (quality !== undefined) return quality;
    const message = "the method is not known, so the value counts as estimated";
    this.#context.problems.warnOnce(message, { ...placeOf(method), message });
    return Quality.estimated;
  }
}

function isOnPath({ name, parent }: Element, depth: number): boolean {
  return name === PATH[depth] && (parent ? isOnPath(parent, depth - 1) : depth === 0);
}
