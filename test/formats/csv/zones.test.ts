import { expect, it } from "vitest";
import { accepted, lines } from "./reading.ts";

const ROW = "14.05.2024 08:00;14.05.2024 08:15;2";

it.each([
  ["Zeitzone;UTC", "08:00"],
  ["Time zone: Europe/Lisbon", "07:00"],
  ["Zeitzone;UTC+3", "05:00"],
  ["Zeitzone;MEZ/MESZ (UTC+1/UTC+2)", "06:00"],
  ["Zeiten in Ortszeit, nicht UTC", "06:00"],
  ["Sämtliche Zeiten in UTC angegeben", "08:00"],
  ["Zeitpunkt des Exports 15.05.2024 09:00 UTC", "06:00"],
])("reads 08:00 under %j as %s UTC", async (above, time) => {
  const { series } = await accepted(lines(above, "Datum von;Datum bis;Bezug (kWh)", ROW));
  expect(series[0].start).toBe(`2024-05-14T${time}:00Z`);
});

it.each(["Bordzeit", "(UTC+01:00) Bern, Rom"])("warns that the zone %j is not known", async (zone) => {
  const { series, said } = await accepted(lines(`Zeitzone;${zone}`, "Beginn;Ende;Bezug (kWh)", ROW));
  expect([series[0].start, said]).toEqual(["2024-05-14T06:00:00Z", expect.stringContaining("not known")]);
});

it.each([
  ["EET", "05:00"],
  ["WET", "07:00"],
])("takes %s from the headings, before the lines above", async (zone, time) => {
  const { series } = await accepted(lines("Time zone;UTC", `Start (${zone});End (${zone});Spot (EUR/MWh)`, ROW));
  expect(series[0].start).toBe(`2024-05-14T${time}:00Z`);
});

it.each(["1715673600;1715677200", "1715673600000;1715677200000"])("reads the Unix times %s", async (times) => {
  const { series } = await accepted(lines("start;end;Spot (EUR/MWh)", `${times};2`));
  expect(series).toMatchObject([{ start: "2024-05-14T08:00:00Z", count: 4, total: "8" }]);
});
