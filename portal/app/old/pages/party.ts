import { call, type Me, type RunDetail } from "../api.ts";
import { type Child, h } from "../dom.ts";
import { day, eur, fine, kwh, label, plain, signOf, weekday, words } from "../format.ts";
import { card, facts, heading, later, link } from "../parts/blocks.ts";
import { explanationCards } from "../parts/explanation.ts";
import { dayCharts, quarterHourCharts } from "../parts/party-charts.ts";
import { reportsCard } from "../parts/reports.ts";
import { runLink, statusBadge } from "../parts/run-wording.ts";
import { column, table } from "../parts/table.ts";
import { addressOf, type Query, redraw } from "../place.ts";

type Amounts = RunDetail["parties"][number];

/** From a party's amount to its days, to a day's quarter-hours, to one quarter-hour's points and files. */
export async function partyPage(me: Me, { run: id = "", party = "", date, at, version }: Query): Promise<Child> {
  const run = await call("GET /api/runs/{run}", { run: id, party });
  const [participant] = run.participants;
  if (!participant) throw new Error(`${party} has no part in ${id}.`);
  const [amounts] = run.parties;
  const chooseDay = (chosen: string): void => redraw({ date: chosen, at: undefined });
  const chooseStart = (start: string): void => redraw({ at: start });
  const [days, quarterHours] = await Promise.all([
    amounts && dayCharts(run, party, date, chooseDay),
    amounts && date && quarterHourCharts(run, { party, date, at, timeZone: me.timeZone }, chooseStart),
  ]);
  const explanation = later(async () =>
    explanationCards(await call("GET /api/runs/{run}/explanation", { run: id, party, at, version: run.version })),
  );
  return [
    heading(participant.name ?? party, {
      above: [link(addressOf("runs"), "Runs"), " / ", runLink(run), ` / ${party}`],
      below: [statusBadge(run), ` Version ${run.version}`],
    }),
    amounts && linesCard(amounts),
    days && card("Day by day", days, { note: "Without fees. Choose a day to see its quarter-hours." }),
    date &&
      quarterHours &&
      card(`${weekday(date)}, ${day(date)}`, quarterHours, {
        note: "Choose a quarter-hour to see where it comes from.",
      }),
    explanation,
    reportsCard(run, party, version),
  ];
}

function linesCard({ lines, quality = {}, totalEur, previousEur, billedEur }: Amounts): Child {
  const isLater = lines.some((line) => signOf(line.previousEur) !== 0 || signOf(line.previousKwh) !== 0);
  const list = table<Amounts["lines"][number]>(
    [
      column("Line", ({ kind }) => label(kind)),
      column("kWh", (line) => kwh(line.kwh), "number"),
      column("EUR/MWh", ({ eurPerMwh }) => (eurPerMwh ? fine(eurPerMwh) : "per quarter-hour"), "number wide"),
      column("EUR", (line) => eur(line.eur), "number"),
      isLater && column("Billed before EUR", (line) => eur(line.previousEur), "number"),
    ],
    lines,
    [["Total", "", "", eur(totalEur), eur(previousEur)]],
  );
  const qualities = Object.entries(quality).flatMap(([name, count]) =>
    count > 0 ? [`${plain(count)} ${words(name)}`] : [],
  );
  const direction = signOf(billedEur) < 0 ? "Receives" : "Pays";
  return card(
    "Amount",
    [list, qualities.length > 0 && h("small", {}, `Metered quarter-hours: ${qualities.join(", ")}.`)],
    {
      note: "Before VAT. The party pays a positive amount.",
      aside: facts("figures", { [`${direction} in this run`]: `${eur(billedEur.replace("-", ""))} EUR` }),
    },
  );
}
