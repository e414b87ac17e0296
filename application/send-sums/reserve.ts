import { hash } from "node:crypto";
import { pointHistory } from "../../domain/market/point-history.ts";
import { daysOfMonth, holdingsWithin } from "../../domain/messages/holdings.ts";
import type { Missing } from "../../domain/messages/missing.ts";
import { partiesWithRole } from "../../domain/messages/outbox-file.ts";
import { sortedBy } from "../../domain/ordering.ts";
import { emptiedCsv, reserveDocuments } from "../../domain/reserve/documents.ts";
import { type GridDays, ProviderMonth } from "../../domain/reserve/provider-month.ts";
import { Calendar } from "../../domain/runs/calendar.ts";
import { overlay } from "../../domain/series/layers.ts";
import { addMonths, type LocalDate, type Month } from "../../domain/time/local-date.ts";
import { readMarketSeries } from "../../storage/market-series.ts";
import { controlAreaOf, type LiveMarket } from "../market/live-market.ts";
import { sendIfChanged, sentDocuments } from "./revisions.ts";

/** Every registered provider, and every other that the month's series name. */
export async function readReserve(market: LiveMarket, name: Month): Promise<ProviderMonth[]> {
  const { platform, accepted, zone, parties } = market;
  const month = zone.month(name);
  const providers = new Map<string, ProviderMonth>();
  const providerOf = (id: string): ProviderMonth => {
    const provider = providers.get(id) ?? new ProviderMonth(id, month);
    providers.set(id, provider);
    return provider;
  };
  const grids = new Map<string, GridDays[]>();
  const gridsOf = async (id: string): Promise<GridDays[]> => {
    grids.set(id, grids.get(id) ?? (await readGrids(market, id, name)));
    return grids.get(id) as GridDays[];
  };
  for (const id of partiesWithRole(parties, "reserve_provider")) providerOf(id);
  for await (const { key, blocks } of readMarketSeries(platform.table, "reserve", [name], accepted)) {
    const { values } = overlay(blocks, month.start, month.length);
    if (key.meteringPoint === "") providerOf(key.provider).setSum(key, values);
    else providerOf(key.provider).addPoint(key, values, await gridsOf(key.meteringPoint));
  }
  for await (const { key } of readMarketSeries(platform.table, "reserve", [addMonths(name, -1)], accepted)) {
    if (key.meteringPoint !== "")
      providers.get(key.provider)?.expectPoint(key.meteringPoint, await gridsOf(key.meteringPoint));
  }
  return sortedBy(providers.values(), ({ provider }) => provider);
}

export function missingReserve(market: LiveMarket, providers: readonly ProviderMonth[]): Missing[] {
  return providers.flatMap((provider) => [
    ...controlAreaOf(market).flatMap((party) => provider.missingOfControlArea(party)),
    ...provider.missingOfProvider(),
  ]);
}

export async function sendReserve(
  market: LiveMarket,
  providers: readonly ProviderMonth[],
  month: Month,
  today: LocalDate,
): Promise<void> {
  const calendar = new Calendar(market.config);
  const isDue = (event: "control_area_due" | "provider_due" | "grid_operator_due"): boolean =>
    today >= calendar.reserveDeadlines(month)[event];
  const occasion = {
    month: market.zone.month(month),
    controlAreaOperators: controlAreaOf(market),
    isActivatedDue: isDue("control_area_due"),
    isProviderDue: isDue("provider_due"),
    areSumsDue: isDue("grid_operator_due"),
  };
  const send = (subject: string, recipients: readonly string[], content: string): Promise<void> => {
    const digest = hash("sha256", `${recipients.join()}\n${content}`);
    return sendIfChanged(market.platform, { subject, digest, recipients }, ({ number }) =>
      recipients.map((party) => ({ party, name: `${subject}.v${number}.csv`, content })),
    );
  };
  // What has been sent is corrected at once, even if it is no longer complete.
  const sent = await sentDocuments(market.platform, `reserve/${month}/`);
  for (const provider of providers) {
    for (const { name, recipients, csv, isReady } of reserveDocuments(provider, occasion)) {
      if (isReady || sent.has(name)) await send(name, recipients, csv);
      sent.delete(name);
    }
  }
  for (const [name, recipients] of sent) await send(name, recipients, emptiedCsv(name));
}

/** A point's directions lie in one grid, so each stretch of days is taken once. */
async function readGrids({ points }: LiveMarket, meteringPoint: string, month: Month): Promise<GridDays[]> {
  const { rows } = points.dataOf(await points.get(meteringPoint, []));
  const holdings = holdingsWithin(pointHistory(rows), daysOfMonth(month));
  return holdings
    .filter(({ from }, index) => from !== holdings[index - 1]?.from)
    .map(({ from, to, row }) => ({ from, to, gridOperator: row.content.gridOperator }));
}
