import { PROCESSES } from "../../application/processes/registry.ts";
import { DEFAULT_CONFIG } from "../../domain/market/config.ts";
import { sortedBy } from "../../domain/ordering.ts";
import { Calendar } from "../../domain/runs/calendar.ts";
import type { Period } from "../../domain/time/period.ts";
import { readConfig } from "../../storage/registers.ts";
import type { Invocation, Outcome } from "../invocation.ts";
import { saveFile } from "../local-files.ts";
import { table } from "../text/layout.ts";

export async function action(cli: Invocation, period: Period, { ics }: { ics?: string }): Promise<Outcome> {
  const market = await cli.existingMarket();
  const config = market ? await readConfig(market.platform.table) : DEFAULT_CONFIG;
  const events = sortedBy(new Calendar(config).events(PROCESSES, period), ({ date }) => date);
  if (ics !== undefined) await saveFile(ics, (await import("../../domain/documents/ics.ts")).icsOf(events));
  return {
    json: events,
    text: table(
      ["date", "process", "event"],
      events.map((one) => [
        one.date,
        one.process,
        one.period === period ? one.event : `${one.event} for ${one.period}`,
      ]),
    ),
  };
}
