import {
  consumptionRecordFault,
  writeConsumptionRecord,
} from "../../domain/formats/consumption-record/write-consumption-record.ts";
import { LIMITS } from "../../domain/intake/limits.ts";
import { identifierFault } from "../../domain/market/identifiers.ts";
import { flowOf } from "../../domain/market/master-data.ts";
import { ENERGY_HEADER, energyRows } from "../../domain/message-files/write-record.ts";
import { type CustomerSeries, customerValues } from "../../domain/messages/customer-values.ts";
import { monthByMonth } from "../../domain/messages/holdings.ts";
import type { Days } from "../../domain/metering/series-layers.ts";
import { formatKwh, totalOf } from "../../domain/numbers/energy.ts";
import { ProfileMissing } from "../../domain/profiles/profile-book.ts";
import { NotFound, Refusal } from "../../domain/refusal.ts";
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

/** One point's values as they were delivered and now stand, for its end customer. Gaps stay gaps. */
export async function exportPoint(platform: Platform, order: ExportOrder): Promise<PointExport> {
  const { meteringPoint, from, to } = order;
  if (from >= to) throw new Refusal(`The end, ${to}, must be after the first day, ${from}; it is not included.`);
  if (daysBetween(from, to) > LIMITS.periodDays)
    throw new Refusal(`One export holds at most ${LIMITS.periodDays} days.`);
  const market = await LiveMarket.open(platform);
  const all = (await readSeries(market, order)).filter(({ values }) => values.length > 0);
  if (all.length === 0) throw new Refusal(`${meteringPoint} has no values from ${from} until ${to}.`);
  const byDirection = [...Map.groupBy(all, ({ row }) => row.direction).values()].map(
    (parts): CustomerSeries => ({
      row: (parts.at(-1) as CustomerSeries).row,
      values: parts.flatMap((one) => one.values),
    }),
  );
  const content =
    order.format === "xml"
      ? recordOf(market, order, byDirection)
      : ENERGY_HEADER +
        byDirection.map(({ row, values }) => energyRows([meteringPoint, row.direction], values)).join("");
  const series = byDirection.map(({ row, values }) => {
    return {
      direction: row.direction,
      count: values.length,
      kwh: formatKwh(totalOf(values.map((one) => one.milliWh))),
    };
  });
  return { content, series };
}

async function readSeries(market: LiveMarket, order: ExportOrder): Promise<CustomerSeries[]> {
  const { points, zone } = market;
  const months = monthByMonth(order).map(({ from }) => monthOf(from));
  const data = identifierFault(order.meteringPoint)
    ? undefined
    : points.dataOf(await points.get(order.meteringPoint, months));
  if (!data?.rows.length) throw new NotFound(`There is no metering point "${order.meteringPoint}".`);
  try {
    return customerValues(
      data,
      order,
      zone,
      data.readings.length > 0 ? await market.readProfiles() : market.noProfiles(),
    );
  } catch (error) {
    if (!(error instanceof ProfileMissing)) throw error;
    throw new Refusal(
      `A reading must be split at these days, but ${error.message}. Upload it, or export whole readings.`,
    );
  }
}

function recordOf({ platform, zone }: LiveMarket, order: ExportOrder, all: readonly CustomerSeries[]): string {
  const { meteringPoint, from, to } = order;
  const ids = { sender: (all.at(-1) as CustomerSeries).row.gridOperator, receiver: CUSTOMER, meteringPoint };
  const series = all.map(
    ({ row, values }) => ({ measure: "measured", direction: flowOf(row.direction), values }) as const,
  );
  const sharesFlow = new Set(series.map(({ direction }) => direction)).size < series.length;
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
