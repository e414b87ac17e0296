import { UnreadableFile } from "../../intake/problems.ts";
import type { ReadContext } from "../../intake/reader.ts";
import { Quality } from "../../market/records.ts";
import { hasMoreDecimals } from "../../numbers/decimal.ts";
import { decimalAt, decimalText, plainDecimalAt } from "../edifact/numbers.ts";
import type { Segment } from "../edifact/segment.ts";
import type { Bound } from "../edifact/usual-bound.ts";
import { type Channel, type Location, type Period, Values } from "./channel.ts";
import { ESTIMATED, otherUnit, type Status, UNITS, type Unit } from "./codes.ts";
import type { MessageClock } from "./message-clock.ts";
import { type Product, productOf } from "./products.ts";

/** A location is held whole, since its channels depend on each other. */
export const MOST_PER_LOCATION = { values: 2_000_000, channels: 50_000 } as const;

/** How the values that follow are read, for as long as their qualifier and unit stay the same. */
interface Reading {
  readonly qualifier: string;
  readonly unitCode: string;
  readonly status: Status;
  readonly unit: Unit;
  readonly channel: Channel;
}

/** One LIN: gathers its QTY segments into the channels of its location. */
export class Line {
  readonly period: Period;
  code = "";
  codeList = "";
  /** From MEA, for values that state none. */
  unitCode = "";
  readonly #location: Location;
  readonly #statuses: ReadonlyMap<string, Status>;
  readonly #context: ReadContext;
  #reading: Reading | undefined;
  #count = 0;

  constructor(location: Location, statuses: ReadonlyMap<string, Status>, context: ReadContext) {
    this.period = { ...location.period };
    this.#location = location;
    this.#statuses = statuses;
    this.#context = context;
  }

  get hasValues(): boolean {
    return this.#count > 0;
  }

  addQuantity(segment: Segment): void {
    const qualifier = segment.code(1, 0);
    const unitCode = segment.code(1, 2);
    let reading = this.#reading;
    if (reading?.qualifier !== qualifier || reading.unitCode !== unitCode) {
      reading = this.#readingFor(qualifier, unitCode, segment);
      this.#reading = reading;
    }
    const { status, unit, channel } = reading;
    const amount = status.isUnusable ? this.#gap(segment) : this.#amountOf(segment, unit);
    channel.values.add(Number.NaN, Number.NaN, amount, status.quality, segment.position);
    this.#count++;
    if (++this.#location.valueCount > MOST_PER_LOCATION.values) throw tooMany("values", segment);
  }

  takeBound(bound: Bound, epochMs: number): boolean {
    const values = this.#reading?.channel.values;
    if (values === undefined) return false;
    const column = bound === "start" ? values.starts : values.ends;
    const isFirst = Number.isNaN(column[column.length - 1]);
    if (isFirst) column[column.length - 1] = epochMs;
    return isFirst;
  }

  /** A DTM after a QTY. */
  readTime(segment: Segment, clock: MessageClock): void {
    const { starts, ends, count } = (this.#reading as Reading).channel.values;
    const last = count - 1;
    const start = starts[last] as number;
    const end = ends[last] as number;
    const previousEnd = ends[last - 1] ?? Number.NaN;
    const qualifier = segment.code(1);
    if (!Number.isNaN(end) && (qualifier === "164" || qualifier === "324")) {
      const fault = { message: "one value has two intervals", expected: "a QTY before each interval" };
      this.#context.problems.error({ ...segment.place, ...fault });
    }
    // A reading has a moment instead of an interval: when it is valid (7), or else when it was taken (9).
    const isMoment = Number.isNaN(end) && (qualifier === "7" || (qualifier === "9" && Number.isNaN(start)));
    if (qualifier === "163") starts[last] = clock.start(segment, previousEnd);
    else if (qualifier === "164") ends[last] = clock.end(segment, start);
    else if (qualifier === "324") [starts[last], ends[last]] = clock.period(segment, previousEnd);
    else if (qualifier === "672" && Number.isNaN(end)) ends[last] = start + clock.step(segment);
    else if (isMoment) starts[last] = clock.moment(clock.optionalStamp(segment)) ?? Number.NaN;
  }

  markSubstitute(): void {
    const qualities = this.#reading?.channel.values.qualities;
    if (qualities?.at(-1) === Quality.measured) qualities[qualities.length - 1] = Quality.substitute;
  }

  #amountOf(segment: Segment, { decimals, symbol }: Unit): number {
    const plain = plainDecimalAt(segment, 1, 1, decimals);
    if (!Number.isNaN(plain)) return plain;
    const { problems } = this.#context;
    const amount = decimalAt(segment, 1, 1, decimals);
    const found = { ...segment.place, value: segment.text(1, 1) };
    if (Number.isNaN(amount)) {
      problems.error({
        ...found,
        message: "not a usable number",
        expected: "a decimal such as 1.415, with no thousands mark",
      });
    } else if (hasMoreDecimals(decimalText(segment, 1, 1), decimals)) {
      problems.warnOnce("rounded", {
        ...found,
        message: `values are rounded to ${decimals} decimals ${symbol}`.trim(),
      });
    }
    if (amount < 0) problems.warnOnce("negative", { ...found, message: "negative values are taken as they are" });
    return amount;
  }

  #gap(segment: Segment): number {
    const message = `values of ${this.#location.id} that the sender marks as unusable are left as gaps`;
    this.#context.problems.warnOnce(message, { ...segment.place, message });
    return Number.NaN;
  }

  #readingFor(qualifier: string, unitCode: string, segment: Segment): Reading {
    const status = this.#statusOf(qualifier, segment);
    const previous = this.#reading;
    const isSameProduct = previous !== undefined && previous.status.other === status.other;
    const product = isSameProduct ? previous.channel.product : this.#productOf(status);
    const unit = this.#unitOf(unitCode || this.unitCode, product, segment);
    const goesOn = isSameProduct && measureAlike(unit, previous.unit);
    return {
      qualifier,
      unitCode,
      status,
      unit,
      channel: goesOn ? previous.channel : this.#open(product, unit, segment),
    };
  }

  #statusOf(qualifier: string, segment: Segment): Status {
    const status = this.#statuses.get(qualifier);
    if (status) return status;
    const message = "values with an unknown qualifier count as estimates";
    this.#context.problems.warnOnce(`qualifier ${qualifier.slice(0, 3)}`, {
      ...segment.place,
      message,
      value: qualifier,
    });
    return ESTIMATED;
  }

  #productOf({ other }: Status): Product {
    const product = productOf(this.code, this.codeList, this.#context.hints.direction);
    return other === undefined ? product : { code: product.code, unit: product.unit, other };
  }

  #unitOf(code: string, product: Product, segment: Segment): Unit {
    const unit = code === "" ? product.unit : UNITS.get(code.toUpperCase());
    if (unit === undefined && "flow" in product) {
      const expected = "KWH, WHR, MWH, or for power KWT, WTT or MAW";
      this.#context.problems.error({ ...segment.place, message: "not a unit of energy", value: code, expected });
    }
    return unit ?? otherUnit(code);
  }

  #open(product: Product, unit: Unit, segment: Segment): Channel {
    const channel = { product, unit, period: this.period, offset: this.#count, values: new Values() };
    if (this.#location.channels.push(channel) > MOST_PER_LOCATION.channels) throw tooMany("channels", segment);
    return channel;
  }
}

function measureAlike(left: Unit, right: Unit): boolean {
  return left.measures === right.measures && (left.measures !== "other" || left.symbol === right.symbol);
}

function tooMany(what: keyof typeof MOST_PER_LOCATION, segment: Segment): UnreadableFile {
  const message = `one location has more than ${MOST_PER_LOCATION[what]} ${what}`;
  return new UnreadableFile({ ...segment.place, message, expected: "shorter periods, in messages of their own" });
}
