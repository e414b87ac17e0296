import type { Problem } from "../intake/problems.ts";
import { type Delivered, mayDeliverFor } from "../market/delivered.ts";
import { flowOf } from "../market/master-data.ts";
import { allPeriods, pointHistory } from "../market/point-history.ts";
import type { PointData } from "../metering/point-data.ts";
import { asMetered, readingPeriods, spreadOf } from "../metering/point-readings.ts";
import { dayLayers } from "../metering/series-layers.ts";
import { absolute } from "../numbers/decimal.ts";
import { formatKwh, totalOf } from "../numbers/energy.ts";
import { overlay } from "../series/layers.ts";
import { addDays, dayNumber, daysBetween } from "../time/local-date.ts";
import type { Zone } from "../time/zone.ts";
import { type BilledEnergy, MOST_PRODUCTS_COMBINED, ROUNDING_MILLI_WH, sumsOfSubsets } from "./billed-energy.ts";

/**
 * What is to be said of billed kWh beside the stored values of that point and period. Nothing if they agree. In a
 * collective self-consumption, a grid invoice bills the metered energy and a supplier's only the supplied part.
 */
export function compareBilledEnergy(billed: BilledEnergy, point: PointData, zone: Zone): Problem | undefined {
  const registered = new Set(point.rows.map(({ content }) => flowOf(content.direction)));
  if (!billed.ofLines || !registered.has("generation")) return compareFlow(billed, point, zone);
  const asFeedIn = compareFlow({ ...billed, direction: "generation" }, point, zone);
  return asFeedIn && registered.has("consumption") ? compareFlow(billed, point, zone) : asFeedIn;
}

function compareFlow(billed: BilledEnergy, point: PointData, zone: Zone): Problem | undefined {
  const ofMetered = compareWith(billed, { ...point, readings: asMetered(point.readings) }, zone);
  const isDivided = point.readings.some(({ content }) => content.selfProducedMilliWh);
  return isDivided && !compareWith(billed, point, zone) ? undefined : ofMetered;
}

function compareWith(billed: BilledEnergy, point: PointData, zone: Zone): Problem | undefined {
  const { meteringPoint, direction, from, to, milliWh } = billed;
  const grids = allPeriods(pointHistory(point.rows)).map(({ row }) => row.content.gridOperator);
  const isFromItsGrid = ({ delivery }: Delivered<unknown>): boolean =>
    delivery.byOperator || grids.some((grid) => mayDeliverFor(delivery, grid));
  const blocks = point.blocks.filter(
    ({ content: { key } }) => key.kind === "energy" && flowOf(key.direction) === direction,
  );
  const readings = point.readings.filter(({ content }) => flowOf(content.direction) === direction);
  const pieces = readingPeriods(readings.filter(isFromItsGrid)).pieces.filter(
    (piece) => piece.from < to && from < piece.to,
  );
  const spreads = pieces.map((piece) => spreadOf(piece, daysBetween));
  const days = daysBetween(from, to);
  const { values } = overlay(
    dayLayers(blocks.filter(isFromItsGrid), spreads, billed, zone, daysBetween),
    dayNumber(from),
    days,
  );

  for (const pause of billed.pauses ?? []) values.fill(0, daysBetween(from, pause.from), daysBetween(from, pause.to));

  const claim = `${formatKwh(milliWh)} kWh are billed for ${from} to ${addDays(to, -1)}`;
  const place = { field: "MeteringPoint", value: meteringPoint };
  const covered = values.filter((value) => !Number.isNaN(value)).length;
  if (covered < days)
    return {
      ...place,
      message: `${claim}, but stored values cover ${covered} of these ${days} days, so they were not compared`,
    };
  const stored = totalOf(values);
  if (agrees(billed, stored)) return undefined;
  const isProrated = pieces.some(({ reading }) => reading.from < from || reading.to > to);
  const source = isProrated
    ? "the stored readings, which reach beyond these days, give about"
    : "the stored readings give";
  return { ...place, message: `${claim}, but ${source} ${formatKwh(stored)} kWh` };
}

/** Products can split the energy between them, as day and night rates do. */
function agrees({ milliWh, ofLines }: BilledEnergy, stored: bigint): boolean {
  const isStored = (sum: bigint): boolean => absolute(stored - sum) <= ROUNDING_MILLI_WH;
  if (isStored(milliWh)) return true;
  if (!ofLines || absolute(milliWh) > absolute(stored)) return false;
  return ofLines.isPart || sumsOfSubsets(ofLines.milliWhByProduct.slice(0, MOST_PRODUCTS_COMBINED)).some(isStored);
}
