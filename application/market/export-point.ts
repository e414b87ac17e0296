import {
  consumptionRecordFault,
  writeConsumptionRecord,
} from "../../domain/formats/consumption-record/write-consumption-record.ts";
import { LIMITS } from "../../domain/intake/limits.ts";
import { identifierFault } from "../../domain/market/identifiers.ts";
import { flowOf, type MeteringPointRow } from "../../domain/market/master-data.ts";
import { ENERGY_HEADER, energyRows } from "../../domain/message-files/write-record.ts";
import { type CustomerSeries, customerRegisters, customerValues } from "../../domain/messages/customer-values.ts";
import { monthByMonth, overlapOf } from "../../domain/messages/holdings.ts";
import { type DividedValues, isDivided, seriesWithParts } from "../../domain/messages/self-consumption.ts";
import type { PointData } from "../../domain/metering/point-data.ts";
import { asMetered, readingPeriods } from "../../domain/metering/point-readings.ts";
import { REGISTERS_HEADER, type RegisterLine, registerRow } from "../../domain/metering/register-lines.ts";
import type { Days } from "../../domain/metering/series-layers.ts";
import { formatKwh, totalOf } from "../../domain/numbers/energy.ts";
import { type ProfileBook, ProfileMissing } from "../../domain/profiles/profile-book.ts";
import { NotFound, Refusal } from "../../domain/refusal.ts";
import type { RecordValue } from "../../domain/series/point-series.ts";
import { daysBetween, monthOf } from "../../domain/time/local-date.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { LiveMarket } from "./live-market.ts";

/** An end customer has no address in the market. */
const CUSTOMER = "customer";

export interface ExportOrder extends Days {
  readonly meteringPoint: string;
  readonly format: "csv" | "xml";
}

export interface PointExport {
  readonly content: string;
  readonly series: readonly { readonly direction: string; readonly count: number; readonly kwh: string }[];
}

/** One direction's values. They differ only in a collective self-consumption. */
interface DividedSeries extends DividedValues {
  readonly row: MeteringPointRow;
}

/** One point's values as they were metered and now stand, for its end customer. Gaps stay gaps. */
export async function exportPoint(platform: Platform, order: ExportOrder): Promise<PointExport> {
  const { meteringPoint, from, to } = order;
  const market = await LiveMarket.open(platform);
  const all = await withPoint(market, order, (data, profiles) => {
    const valuesOf = (readings: PointData["readings"]): CustomerSeries[] =>
      byDirection(customerValues({ ...data, readings }, order, market.zone, profiles));
    const metered = valuesOf(asMetered(data.readings));
    const isShared = data.readings.some(({ content }) => content.selfProducedMilliWh);
    const supplied = isShared ? valuesOf(data.readings) : metered;
    return metered.map(({ row, values }, index) => ({ row, metered: values, supplied: supplied[index]?.values ?? [] }));
  });
  if (all.length === 0) throw new Refusal(`${meteringPoint} has no values from ${from} until ${to}.`);
  const series = all.map(({ row, metered }) => ({
    direction: row.direction,
    count: metered.length,
    kwh: formatKwh(totalOf(metered.map((one) => one.milliWh))),
  }));
  return { content: order.format === "xml" ? recordOf(market, order, all) : tableOf(all), series };
}

/** One point's readings per meter and register, as they now stand. */
export async function exportRegisters(
  platform: Platform,
  order: Omit<ExportOrder, "format">,
): Promise<{ content: string; registers: RegisterLine[] }> {
  const { meteringPoint, from, to } = order;
  const market = await LiveMarket.open(platform);
  const registers = await withPoint(market, order, (data, profiles) => {
    const pieces = [...Map.groupBy(data.readings, ({ content }) => content.direction).values()]
      .flatMap((readings) => readingPeriods(readings).pieces)
      .filter((piece) => overlapOf(piece, order));
    if (pieces.some(({ reading }) => reading.readingId !== undefined && !reading.registers))
      throw new Refusal(
        `${meteringPoint} has R15 readings that are stored without registers. Run "gridsettle reread".`,
      );
    return customerRegisters(data, order, profiles);
  });
  if (registers.length === 0) throw new Refusal(`${meteringPoint} has no register readings from ${from} until ${to}.`);
  return { content: REGISTERS_HEADER + registers.map(registerRow).join(""), registers };
}

async function withPoint<Result>(
  market: LiveMarket,
  order: Omit<ExportOrder, "format">,
  use: (data: PointData, profiles: ProfileBook) => Result,
): Promise<Result> {
  const { meteringPoint, from, to } = order;
  if (from >= to) throw new Refusal(`The end, ${to}, must be after the first day, ${from}; it is not included.`);
  if (daysBetween(from, to) > LIMITS.periodDays)
    throw new Refusal(`One export holds at most ${LIMITS.periodDays} days.`);
  const { points } = market;
  const months = monthByMonth(order).map(({ from }) => monthOf(from));
  const data = identifierFault(meteringPoint) ? undefined : points.dataOf(await points.get(meteringPoint, months));
  if (!data?.rows.length) throw new NotFound(`There is no metering point "${meteringPoint}".`);
  try {
    return use(data, data.readings.length > 0 ? await market.readProfiles() : market.noProfiles());
  } catch (error) {
    if (!(error instanceof ProfileMissing)) throw error;
    throw new Refusal(
      `A reading must be split at these days, but ${error.message}. Upload it, or export whole readings.`,
    );
  }
}

function byDirection(all: readonly CustomerSeries[]): CustomerSeries[] {
  const given = all.filter(({ values }) => values.length > 0);
  return [...Map.groupBy(given, ({ row }) => row.direction).values()].map((parts) => ({
    row: (parts.at(-1) as CustomerSeries).row,
    values: parts.flatMap((one) => one.values),
  }));
}

/** The energy layout. With self-consumption, two more columns give the parts. */
function tableOf(all: readonly DividedSeries[]): string {
  const rowsOf = ({ row }: DividedSeries, values: readonly RecordValue[]): string =>
    energyRows([row.meteringPoint, row.direction], values);
  if (!all.some(isDivided)) return ENERGY_HEADER + all.map((one) => rowsOf(one, one.metered)).join("");
  const rows = all.flatMap((one) =>
    one.metered.map((value, index) => {
      const supplied = one.supplied[index]?.milliWh ?? 0;
      return `${rowsOf(one, [value]).trimEnd()},${formatKwh(value.milliWh - supplied)},${formatKwh(supplied)}\n`;
    }),
  );
  return `${ENERGY_HEADER.trimEnd()},self_produced_kwh,supplied_kwh\n${rows.join("")}`;
}

function recordOf({ platform, zone }: LiveMarket, order: ExportOrder, all: readonly DividedSeries[]): string {
  const { meteringPoint, from, to } = order;
  const ids = { sender: (all.at(-1) as DividedSeries).row.gridOperator, receiver: CUSTOMER, meteringPoint };
  const series = all.flatMap((one) => seriesWithParts(flowOf(one.row.direction), one));
  const sharesFlow = new Set(all.map(({ row }) => flowOf(row.direction))).size < all.length;
  const fault = sharesFlow ? "two of its directions would have the same code" : consumptionRecordFault(ids);
  if (fault) throw new Refusal(`${meteringPoint} does not fit a ConsumptionRecord: ${fault}. Export it as .csv.`);
  const createdAt = platform.clock().getTime();
  return writeConsumptionRecord({
    ...ids,
    messageId: [meteringPoint, from, to, createdAt].join("#"),
    createdAt,
    zone,
    series,
  });
}
