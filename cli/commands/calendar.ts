import { Calendar, type Period } from "../../domain/calendar/calendar.ts";
import { DEFAULT_CONFIG } from "../../domain/market/config.ts";
import { sortedBy } from "../../domain/ordering.ts";
import { readConfig } from "../../storage/registers.ts";
import type { Invocation, Outcome } from "../invocation.ts";
import { saveFile } from "../local-files.ts";
import { table } from "../text/layout.ts";

export async function action(cli: Invocation, period: Period, { ics }: { ics?: string }): Promise<Outcome> {
  const market = await cli.existingMarket();
  const config = market ? await readConfig(market.platform.table) : DEFAULT_CONFIG;
  const events = sortedBy(new Calendar(config).events(period), ({ date }) => date);
  if (ics !== undefined) await saveFile(ics, (await import("../../domain/calendar/ics.ts")).icsOf(events));
  return {
    json: events,
    text: table(
      ["date", "process", "event"],
      events.map(({ date, process, event }) => [date, process, event]),
    ),
  };
}
