import { call, type Me, type OutputOf } from "../api.ts";
import type { Child } from "../dom.ts";
import { addMonths, day, fromToday, label, quarterOf, weekday } from "../format.ts";
import { badge, card, columns, heading, twoLines } from "../parts/blocks.ts";
import { monthStepper } from "../parts/controls.ts";
import { runName } from "../parts/run-wording.ts";
import { column, table } from "../parts/table.ts";
import type { Query } from "../place.ts";

type Planned = OutputOf<"GET /api/calendar/{period}">["events"][number];

export async function calendarPage({ today }: Me, { month = addMonths(today, -1) }: Query): Promise<Child> {
  const periods = [month, quarterOf(month)];
  const answers = await Promise.all(periods.map((period) => call("GET /api/calendar/{period}", { period })));
  // The quarter repeats what is due for this month, and adds the same for its other months.
  const events = answers.flatMap((answer, index) => answer.events.filter(({ period }) => period === periods[index]));
  const nextDate = events
    .map(({ date }) => date)
    .sort()
    .find((date) => date >= today);
  const dates = [
    column<Planned>("Event", ({ event, date }) => [label(event), " ", date === nextDate && badge("Next", "info")]),
    column<Planned>("Date", ({ date }) => twoLines(day(date), `${weekday(date)}, ${fromToday(date, today)}`), "number"),
  ];
  const cards = [...Map.groupBy(events, runName)].map(([title, own]) => card(title, table(dates, own)));
  const below = "The planned dates for settling a month. A run that is published late shows its own.";
  return [heading("Calendar", { below, aside: monthStepper(month) }), columns(cards)];
}
