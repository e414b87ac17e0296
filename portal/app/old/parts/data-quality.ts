import type { Me, RunDetail } from "../api.ts";
import type { Child } from "../dom.ts";
import { eur, kwh, label, plain } from "../format.ts";
import { card, empty, facts } from "./blocks.ts";
import { column, table } from "./table.ts";

type Weight = NonNullable<RunDetail["dataQuality"]>["findings"][number];

export function dataQualityCard({ dataQuality }: RunDetail, me: Me): Child {
  if (!dataQuality) return undefined;
  const { findings, filledPercent, missingPercent } = dataQuality;
  const weights = table<Weight>(
    [
      column("Finding", ({ kind }) => label(kind)),
      column("Count", ({ count }) => plain(count), "number"),
      column("At stake kWh", (weight) => weight.kwh && kwh(weight.kwh), "number"),
      column("About EUR", (weight) => weight.eur && eur(weight.eur), "number wide"),
    ],
    findings,
  );
  const scope = me.party === undefined ? "The report completeness.csv lists each." : "Only those on your own data.";
  return card("Gaps and findings", findings.length > 0 ? weights : empty("Nothing was found at odds."), {
    note: `Heaviest first. ${scope}`,
    aside: facts("figures", {
      "Energy filled in": `${filledPercent} %`,
      "Quarter-hours missing": `${missingPercent} %`,
    }),
  });
}
