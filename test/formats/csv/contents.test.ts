import { expect, it } from "vitest";
import { accepted, lines, POINT, refusal, totals } from "./reading.ts";

const FIRST = "14.05.2024 08:00;14.05.2024 08:15";
const SECOND = "14.05.2024 08:15;14.05.2024 08:30";

it.each([
  ["Zählpunkt;Datum;Jahresverbrauch (kWh)", `${POINT};14.05.2024;2800`, "no energy per interval"],
  ["Datum von;Datum bis;Ertrag (kWh/m²)", `${FIRST};2`, "no energy per interval"],
  ["Datum von;Datum bis;Ladezustand (kWh)", `${FIRST};2`, "no energy per interval"],
  ["Datum von;Datum bis;Wärmepumpe (kWh)", `${FIRST};2`, "--direction"],
  ["Beginn;Ende;Tarif;Verbrauch (kWh)", `${FIRST};Einspeisung;2`, "--direction"],
])("does not take %j for consumption", async (header, row, cause) => {
  expect(await refusal(lines(header, row))).toContain(cause);
});

it("reads a year's consumption that comes with its period", async () => {
  const content = lines("Zählpunkt;Von;Bis;Jahresverbrauch (kWh)", `${POINT};01.01.2023;01.01.2024;2800`);
  expect(totals(await accepted(content))).toEqual(["energy P consumption 2800"]);
});

it("takes a point's direction from a remark in its first row", async () => {
  const header = "Zählpunkt;Tarif;Messzeitraum Beginn;Messzeitraum Ende;kWh";
  const content = lines(header, `${POINT};Einspeisung;${FIRST};2`, `;;${SECOND};3`, `Q;Basis;${FIRST};4`);
  expect(totals(await accepted(content))).toEqual(["energy P generation 5", "energy Q consumption 4"]);
});

it("prefers a block of gross energy to one of what sharing left", async () => {
  const block = (code, kwh) => [`Zählpunkt;${POINT}`, `Kennzahl;1-1:${code}`, "Beginn;Ende;kWh", `${FIRST};${kwh}`];
  const result = await accepted(lines(block("1.9.0 P.01", 4), block("1.9.0 G.01", 7), block("2.9.0 G.03", 3)));
  expect(totals(result)).toEqual(["energy P consumption 7", "community P covered consumption 3"]);
  expect(result.said).toMatch(/not read.*P\.01/);
});

it("says that a second auction alone is nothing to settle", async () => {
  const header = "MTU (UTC),Sequence,Day-ahead Price (EUR/MWh)";
  const { said } = await accepted(lines(header, "14/05/2024 08:00 - 14/05/2024 09:00,Sequence 2,7"));
  expect(said).toContain("nothing to settle");
});

it.each([
  ["Slot;SpotPriceEUR", {}],
  ["Slot;Zone", { priceKind: "reference" }],
])("shows the price layout for %j with %j", async (header, hints) => {
  expect(await refusal(lines(header, "1;2"), { hints })).toContain("kind,start,end,eur_per_mwh");
});

it("warns once of a single row for the repeated hour", async () => {
  const content = lines("Beginn;Ende;Bezug (kWh);Einspeisung (kWh)", "27.10.2024 02:00;27.10.2024 03:00;8;4");
  const { warnings } = await accepted(content);
  expect(warnings.map(({ message }) => message)).toEqual([expect.stringContaining("spread over both")]);
});
