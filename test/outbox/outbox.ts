import { strFromU8, unzipSync } from "fflate";
import { listOutbox } from "../../storage/outbox.ts";
import { rowsOf, type TestMarket } from "../support/market.ts";

export async function names(market: TestMarket, party: string, prefix = ""): Promise<string[]> {
  return (await listOutbox(market.platform, party, { prefix })).files.map(({ name }) => name);
}

export function bytes(market: TestMarket, party: string, name: string): Promise<Buffer> {
  return market.platform.reports.get(`outbox/${party}/${name}`);
}

export async function rows(market: TestMarket, party: string, name: string) {
  return rowsOf((await bytes(market, party, name)).toString());
}

/** The contents of a party's zips, each row with the text of its file. */
export async function records(market: TestMarket, party: string, date = "") {
  const all = [];
  for (const name of await names(market, party, `values/${date}`)) {
    const members = unzipSync(await bytes(market, party, name));
    for (const row of rowsOf(strFromU8(members["contents.csv"])))
      all.push({ ...row, text: row.file ? strFromU8(members[row.file]) : "" });
  }
  return all;
}

/** Per meter code of a ConsumptionRecord: how many values, their sum in kWh, and their methods. */
export function seriesOf(xml: string): Record<string, string> {
  const blocks = [...xml.matchAll(/MeterCode="1-1:([^"]+)"(.*?)<\/EnergyData>/gs)].map(([, code, body]) => {
    const values = [...body.matchAll(/<MM>(\w+)<\/MM><BQ>([^<]+)</g)];
    const kwh = values.reduce((sum, [, , value]) => sum + Math.round(Number(value) * 1e6), 0) / 1e6;
    return [code, `${values.length} = ${kwh} ${[...new Set(values.map(([, method]) => method))].join(" ")}`];
  });
  return Object.fromEntries(blocks);
}

/** One line for each record, sorted. */
export async function received(market: TestMarket, party: string, date = ""): Promise<string[]> {
  const line = ({ metering_point, from, to, text, note }) =>
    `${metering_point} ${from} ${to}: ${Object.values(seriesOf(text)).join(", ") || note}`;
  return (await records(market, party, date)).map(line).sort();
}

/** Throws if the forwarding failed. */
export async function tickOn(market: TestMarket, date: string): Promise<void> {
  const { forwardingFailure } = await market.at(`${date}T05:00:00Z`).tick();
  const errors = market.logged.filter(({ level }) => level === "error").map(({ fields }) => fields.error);
  if (forwardingFailure) throw new Error(`${forwardingFailure}\n${errors.join("\n")}`);
}

export const FULL_POINTS_HEADER =
  "metering_point,direction,valid_from,grid_operator,supplier,balance_group,metering,profile,annual_kwh,neighbour_grid,daily_delivery,scheduled_plant";

/** Rows of metering points. A row may leave out the cells at its end. */
export function pointsCsv(...lines: string[]): string {
  const width = FULL_POINTS_HEADER.split(",").length;
  return [FULL_POINTS_HEADER, ...lines.map((line) => line + ",".repeat(width - line.split(",").length)), ""].join("\n");
}

/** The quarter-hours of a day in summer time. */
export function dayRows(leading: string, date: string, kwh: number): string {
  const start = Date.parse(`${date}T00:00:00+02:00`);
  return Array.from(
    { length: 96 },
    (_, cell) => `${leading},${new Date(start + cell * 900_000).toISOString()},${kwh}\n`,
  ).join("");
}

export const NO_RUNS = { "market.json": JSON.stringify({ scheduled: [], sendAggregates: false }) };
