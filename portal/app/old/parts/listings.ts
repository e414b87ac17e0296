import { type Child, h } from "../dom.ts";
import { aligned, fine, localStart, moment, plain, signOf, words } from "../format.ts";
import { redraw } from "../place.ts";
import { twoLines } from "./blocks.ts";
import type { Explanation } from "./explanation.ts";
import { type Columns, column, table } from "./table.ts";

/* The tables of an explanation: a figure's largest parts, and what the others and rounding add. */

type Aggregate = NonNullable<Explanation["aggregates"]>[number];
type Points = NonNullable<Aggregate["points"]>;
type Origin = Points["largest"][number]["origin"];
type Members = NonNullable<Explanation["shares"]>[number]["members"];

interface Effect {
  readonly kwh?: string;
  readonly eur?: string;
}

export function disclosure(title: string, figure: string, content: Child, open = false): HTMLElement {
  return h(
    "details",
    { open },
    h("summary", {}, title, h("span", { class: "figure" }, figure)),
    h("div", { class: "stack" }, content),
  );
}

export function sourceList(sources: Origin["sources"], timeZone: string): Child {
  return sources.map(({ file, sender, receivedAt }) =>
    h("div", {}, twoLines(file, `from ${sender}, ${moment(receivedAt, timeZone)}`)),
  );
}

/** Columns for the energy, and for the amount if there is one, are added to those given. */
export function listing<Part extends Effect>(
  { largest, rest }: { largest: readonly Part[]; rest: Effect & { count: number } },
  leading: Columns<NoInfer<Part>>,
  rounding: Effect = {},
): Child {
  if (largest.length === 0) return undefined;
  const cells = ({ kwh, eur }: Effect): Child[] => [kwh && aligned(kwh), eur && aligned(eur)];
  const below = (title: string, effect: Effect): Child[] => [
    title,
    ...leading
      .filter(Boolean)
      .slice(1)
      .map(() => ""),
    ...cells(effect),
  ];
  const totals = [
    rest.count > 0 && below(`${plain(rest.count)} more`, rest),
    [rounding.kwh, rounding.eur].some((value) => value && signOf(value) !== 0) && below("Rounding", rounding),
  ];
  return table<Part>(
    [
      ...leading,
      column("kWh", (part) => cells(part)[0], "number"),
      largest.some(({ eur }) => eur) && column("EUR", (part) => cells(part)[1], "number"),
    ],
    largest,
    totals.filter((row) => row !== false),
  );
}

export function quarterHourListing(figures: NonNullable<Aggregate["quarterHours"]>, roundingEur?: string): Child {
  const opener = ({ start, localStart: local }: { start: string; localStart: string }): Child =>
    h("button", { class: "link", onclick: () => redraw({ date: local.slice(0, 10), at: start }) }, localStart(local));
  return listing(
    figures,
    [
      column("Largest quarter-hours", opener),
      figures.largest.some(({ eurPerMwh }) => eurPerMwh) &&
        column("EUR/MWh", ({ eurPerMwh }) => eurPerMwh && fine(eurPerMwh), "number wide"),
    ],
    { eur: roundingEur },
  );
}

export function pointListing(points: Points, roundingKwh: string | undefined, timeZone: string): Child {
  const rule = ({ origin, netted, grossKwh }: Points["largest"][number]): Child => {
    const less = netted.map(({ kwh, community }) => `${fine(kwh)} kWh shared in ${community || "a community"}`);
    return [ruleOf(origin), less.length > 0 && h("small", {}, `${fine(grossKwh)} kWh, less ${less.join(" and ")}`)];
  };
  return listing(
    points,
    [
      column("Metering point", ({ meteringPoint }) => h("code", {}, meteringPoint)),
      column("Rule", rule),
      column("File", ({ origin }) => filesOf(origin, timeZone)),
    ],
    { kwh: roundingKwh },
  );
}

export function memberListing(members: Members, timeZone: string): Child {
  const rule = ({ terms, origin }: Members["largest"][number]): Child => {
    const parts = terms && [
      terms.isDelivered ? "the grid operator's result" : words(terms.method),
      terms.keyPercent && `key ${plain(terms.keyPercent)} %`,
      `${fine(terms.participatingKwh)} kWh take part`,
      `${fine(terms.offeredKwh)} kWh offered`,
    ];
    return [origin && ruleOf(origin), parts && h("small", {}, `Sharing: ${parts.filter(Boolean).join(", ")}`)];
  };
  const isDetailed = members.largest.some(({ terms, origin }) => terms ?? origin);
  return listing(members, [
    column("Member", ({ meteringPoint, community }) => twoLines(h("code", {}, meteringPoint), community)),
    isDetailed && column("Rule", rule),
    isDetailed && column("File", ({ origin }) => origin && filesOf(origin, timeZone)),
    column("Gross kWh", ({ grossKwh }) => aligned(grossKwh), "number wide"),
  ]);
}

function ruleOf({ description, quality }: Origin): Child {
  return twoLines(description, `Quality: ${words(quality)}`);
}

function filesOf({ sources, masterData }: Origin, timeZone: string): Child {
  return sourceList(sources.length > 0 ? sources : [masterData], timeZone);
}
