import type { OutputOf } from "../api.ts";
import { type Child, h } from "../dom.ts";
import { aligned, fine, label, localStart, plain, words } from "../format.ts";
import { redraw } from "../place.ts";
import { card, empty, facts, twoLines } from "./blocks.ts";
import { disclosure, listing, memberListing, pointListing, quarterHourListing, sourceList } from "./listings.ts";
import { column, table } from "./table.ts";

export type Explanation = OutputOf<"GET /api/runs/{run}/explanation">;

export function explanationCards(explanation: Explanation): Child {
  const { at } = explanation;
  const parts = [lines, position, valuation, aggregates, volumes, shares, residuals].map((part) => part(explanation));
  const content = parts.flat().some(Boolean) ? parts : empty("The party has no energy here.");
  const back = h("button", { onclick: () => redraw({ date: undefined, at: undefined }) }, "Whole period");
  return [
    at
      ? card(`Quarter-hour from ${localStart(at.localStart)}`, content, { aside: back })
      : card("Where it comes from", content, { note: "Choose a quarter-hour to see its points, rules and files." }),
    difference(explanation),
  ];
}

function lines({ amount }: Explanation): Child {
  const filled = amount?.lines.filter(({ quarterHours }) => quarterHours.largest.length > 0);
  return filled?.map(({ kind, eur, quarterHours, roundingEur }, index) =>
    disclosure(label(kind), `${fine(eur)} EUR`, quarterHourListing(quarterHours, roundingEur), index === 0),
  );
}

function position({ position: figures, timeZone }: Explanation): Child {
  if (!figures) return undefined;
  const { price, trades, ramp } = figures;
  const sum = facts("facts", {
    "Generation kWh": fine(figures.generationKwh),
    "− Consumption": fine(figures.consumptionKwh),
    "+ Purchases": fine(figures.purchasesKwh),
    "− Sales": fine(figures.salesKwh),
    "+ Ramp": fine(figures.rampKwh),
    "= Imbalance kWh": fine(figures.imbalanceKwh),
    "Price EUR/MWh": twoLines(fine(price.eurPerMwh), sourceList(price.sources, timeZone)),
    "Amount EUR": h("strong", {}, fine(figures.eur)),
  });
  const traded = table<(typeof trades)[number]>(
    [
      column(
        "Trade",
        ({ direction, counterparty }) => `${direction === "sale" ? "Sale to" : "Purchase from"} ${counterparty}`,
      ),
      column("File", ({ sources }) => sourceList(sources, timeZone)),
      column("kWh", ({ kwh }) => fine(kwh), "number"),
    ],
    trades,
  );
  const steps = ramp && [ramp.beforeKwh, ramp.currentKwh, ramp.afterKwh].map(fine).join(", ");
  const ramped = steps && h("small", {}, `The ramp follows from net purchases before, in and after it: ${steps} kWh.`);
  return [sum, trades.length > 0 && disclosure("Schedules", "", [traded, ramped], true)];
}

function valuation({ valuation: figures, timeZone }: Explanation): Child {
  if (!figures?.price) return undefined;
  const { price, dcpTypes } = figures;
  return [
    facts("facts", {
      "Price EUR/MWh": twoLines(fine(price.eurPerMwh), sourceList(price.sources, timeZone)),
      "Amount EUR": h("strong", {}, fine(figures.eur)),
    }),
    table<(typeof dcpTypes)[number]>(
      [
        column("DCP type", ({ dcpType }) => dcpType),
        column("Injection kWh", ({ injectionKwh }) => fine(injectionKwh), "number"),
        column("Offtake kWh", ({ offtakeKwh }) => fine(offtakeKwh), "number"),
        column("Factor", ({ factor }) => plain(factor), "number"),
        column("Scaling EUR", ({ scalingEur }) => fine(scalingEur), "number"),
        column("EUR", ({ eur }) => fine(eur), "number"),
      ],
      dcpTypes,
    ),
  ];
}

function aggregates({ aggregates: figures, profiles = [], timeZone }: Explanation): Child {
  const listed = figures?.map(
    ({ direction, gridOperator, balanceGroup, supplier, neighbourGrid, ...figure }, index) => {
      const whose = neighbourGrid ? `neighbour ${neighbourGrid}` : `${supplier} in ${balanceGroup}`;
      const parts = [
        figure.quarterHours && quarterHourListing(figure.quarterHours),
        figure.points && pointListing(figure.points, figure.roundingKwh, timeZone),
      ];
      return disclosure(
        `${label(direction)}, grid ${gridOperator}, ${whose}`,
        `${fine(figure.kwh)} kWh`,
        parts,
        index === 0,
      );
    },
  );
  const shapes = profiles.map(({ profile, sources }) =>
    disclosure(`Profile ${profile}`, "", sourceList(sources, timeZone)),
  );
  return listed?.length ? [listed, shapes] : undefined;
}

function residuals({ residuals: figures }: Explanation): Child {
  return figures?.map(({ gridOperator, kwh, localPlayer }) => {
    const taker = h("p", {}, localPlayer ? `Taken by the local player ${localPlayer}.` : "No local player takes it.");
    return disclosure(`Residual of ${gridOperator}`, `${fine(kwh)} kWh`, taker);
  });
}

function volumes({ volumes: figures, timeZone }: Explanation): Child {
  return figures?.map(({ direction, kwh, rows, members }) => {
    const delivered = listing(rows, [
      column("Delivered by", (row) => twoLines(row.gridOperator, `${row.supplier} in ${row.balanceGroup}`)),
      column("Meter and DCP type", ({ meterType, dcpType }) => `${meterType}, ${dcpType}`),
      column("File", ({ sources }) => sourceList(sources, timeZone)),
    ]);
    const title = direction === "consumption" ? "Shared offtake" : "Shared injection";
    return disclosure(title, `${fine(kwh)} kWh`, [delivered, memberListing(members, timeZone)], true);
  });
}

function shares({ shares: figures, timeZone }: Explanation): Child {
  return figures?.map(({ community, methods, direction, kwh, grossKwh, members, quarterHours }, index) =>
    disclosure(
      `${community}, ${direction} (${methods.map(words).join(", ")})`,
      `${fine(kwh)} of ${fine(grossKwh)} kWh shared`,
      [memberListing(members, timeZone), quarterHours && quarterHourListing(quarterHours)],
      index === 0,
    ),
  );
}

function difference({ difference: figures, timeZone }: Explanation): Child {
  if (!figures) return undefined;
  const { previousRun, causes, points, rounding, kwh, eur } = figures;
  const byCause = listing(
    causes,
    [column("Cause", ({ description }) => description), column("File", ({ sources }) => sourceList(sources, timeZone))],
    rounding,
  );
  const byPoint = listing(points, [
    column("Metering point", ({ meteringPoint, direction }) => twoLines(meteringPoint, direction)),
    column("Before kWh", ({ previousKwh }) => aligned(previousKwh), "number wide"),
    column("Now kWh", ({ currentKwh }) => aligned(currentKwh), "number wide"),
  ]);
  return card(`Difference to ${previousRun}`, byCause || byPoint ? [byCause, byPoint] : empty("No cause changed it."), {
    note: "Energy is generation less consumption.",
    aside: facts("figures", { Energy: `${fine(kwh)} kWh`, Amount: eur && `${fine(eur)} EUR` }),
  });
}
