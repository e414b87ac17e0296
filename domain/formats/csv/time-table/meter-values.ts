import { Quality, type SeriesKey } from "../../../market/records.ts";
import type { Fields } from "../fields.ts";
import type { Column } from "../layout.ts";
import { markShownBy } from "../number-text.ts";
import { isNegative, NO_VALUE, qualityOf, warnOfNegative } from "../quantity.ts";
import { KWH, type Unit, unitIn } from "../units.ts";
import type { Block } from "./blocks.ts";
import { type Channel, channelsOf } from "./channels.ts";
import { isPriceColumn } from "./price-values.ts";
import type { Value, ValueReader } from "./samples.ts";
import { SeriesNames } from "./series-names.ts";
import { unitReaderOf, wantedColumnsOf } from "./value-columns.ts";

/** Enedis's natures: raw, real, corrected and estimated. */
const NATURES = new Map<string, Quality>([
  ["B", Quality.measured],
  ["R", Quality.measured],
  ["C", Quality.substitute],
  ["E", Quality.estimated],
]);

export function meterValues(block: Block): ValueReader {
  const { context, header } = block.sheet;
  const wanted = wantedColumnsOf(block.sheet);
  const prices = wanted.filter((column) => isPriceColumn(column, block));
  for (const { heading: field } of prices) {
    const message = "prices beside a meter's energy are not read";
    context.problems.warn({ line: header.line, field, message, expected: "--kind, to read the prices instead" });
  }
  const channels = channelsOf(
    block.sheet,
    wanted.filter((column) => !prices.includes(column)),
  );
  const names = new SeriesNames(block, channels);
  const readerOf = (channel: Channel): ((fields: Fields) => Value) => {
    const { column, content } = channel;
    const ownUnit = unitIn(column.heading) ?? KWH;
    const unitOf = content.kind === "other" ? (): Unit => ownUnit : unitReaderOf(column, block, KWH);
    const standIn = channel.standIn && readerOf(channel.standIn);
    return (fields) => {
      if (standIn && needsStandIn(fields, channel, channels)) return standIn(fields);
      const unit = unitOf(fields);
      const key = names.keyOf(channel, unit, fields);
      const register = fields.text("register") || (channel.register ?? block.description.register ?? "");
      return { key, register, unit: key.kind === "other" ? KWH : unit, ...readingOf(fields, channel, key) };
    };
  };
  const readers = channels.map(readerOf);
  return (fields) => readers.map((read) => read(fields));
}

/** Before a point joins a community, the export has only the remainder's column, and that is all the energy. */
function needsStandIn(fields: Fields, { column, standIn }: Channel, channels: readonly Channel[]): boolean {
  const isBlank = (one: Column): boolean => NO_VALUE.test(fields.text(one));
  const hasShare = (other: Channel): boolean =>
    other.content.kind === "community" && /[1-9]/.test(fields.text(other.column));
  return isBlank(column) && standIn !== undefined && !isBlank(standIn.column) && !channels.some(hasShare);
}

function readingOf(fields: Fields, channel: Channel, key: SeriesKey): Pick<Value, "number" | "quality"> {
  const { column, status, substitute } = channel;
  const isSubstitute = substitute !== undefined && !/^(|nein|no|false|0)$/i.test(fields.text(substitute));
  const isBlank = NO_VALUE.test(fields.text(column));
  // A substitute may stand in its own column, in place of the measured value.
  const source = isBlank && isSubstitute && markShownBy(fields.text(substitute)) ? substitute : column;
  if (isBlank && source === column) {
    if (key.kind === "energy") fields.warnOnce(column, "rows without a value are left as gaps");
    return { quality: Quality.missing };
  }
  const number = fields.number(source);
  if (key.kind !== "other" && isNegative(number)) warnOfNegative(fields, source);
  if (isSubstitute) return { number, quality: Quality.substitute };
  if (status === undefined) return { number, quality: Quality.measured };
  const nature = status.words.startsWith("nature") ? NATURES.get(fields.text(status).toUpperCase()) : undefined;
  return { number, quality: nature ?? qualityOf(fields, status) };
}
