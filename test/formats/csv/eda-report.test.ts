import { describe, expect, it } from "vitest";
import { readFile } from "../../../domain/formats/read-file.ts";
import { Quality } from "../../../domain/market/records.ts";
import { accepted, kwhOf, lines, POINT, refusal, totals, workbookOf } from "./reading.ts";

const MEASURED = "Gesamtverbrauch lt. Messung (bei Teilnahme gem. Erzeugung)";
const SURPLUS = "Gesamt/Überschusserzeugung, Gemeinschaftsüberschuss";
const REST = "Restüberschuss bei EG und je ZP";
const consumer = (code, ...values) => ({ id: POINT, direction: "CONSUMPTION", code, values });
const producer = (code, ...values) => ({ id: "Q", direction: "GENERATION", code, values });

/** The sheet Energiedaten, with a quality column behind each value column if there are qualities. */
function energyData(columns, times, qualities) {
  const all = [...columns, { ...columns[0], id: "TOTAL", direction: "" }];
  const row = (label, cellOf, beside = "") => [
    label,
    ...all.flatMap((one) => (qualities && one.id !== "TOTAL" ? [cellOf(one), beside] : [cellOf(one)])),
  ];
  return [
    ["Ohne Gewähr"],
    row("MeteringPointId", ({ id }) => id, "MM"),
    row("Energydirection", ({ direction }) => direction),
    row("Metering Interval", ({ interval = "QH (viertelstündlich)" }) => interval),
    row("MeterCode", ({ code }) => `${code} [KWH]`),
    row("Data Completeness", () => "Vollständig"),
    row("Spaltensumme / minimale Qualität", () => 99, "L3"),
    ...times.map((time, index) => row(time, ({ values }) => values[index] ?? "", qualities?.[index])),
  ];
}
const asCsv = (rows) => lines(rows.map((cells) => cells.join(";")));
const TIMES = ["14.05.2024 08:00:00", "14.05.2024 08:15:00"];

describe("the EDA portal's report", () => {
  it("gives measured values and the community's results, without its sums", async () => {
    const columns = [
      consumer(MEASURED, 9, 0.5),
      consumer("Verbrauch lt. Messung entsprechend dem Teilnahmefaktor je ZP und EC-ID", 8),
      consumer("Anteil gemeinschaftliche Erzeugung", 7),
      consumer("Eigendeckung gemeinschaftliche Erzeugung", 6),
      consumer("Eigendeckung aus erneuerbarer Energie", 5),
      producer("Gesamte gemeinschaftliche Erzeugung", 4),
      producer("Erzeugung lt. Messung entsprechend dem Teilnahmefaktor und EC-ID", 3),
      producer(SURPLUS, 2, 0.25),
      producer(REST, 1),
    ];
    const content = await workbookOf({
      Übersicht: [`Zählpunkt;Beginn;Ende;${MEASURED} [KWH]`, `${POINT};14.05.2024;15.05.2024;9,5`],
      Energiedaten: energyData(columns, [new Date("2024-05-14T08:00Z"), new Date("2024-05-14T08:15Z")], ["L1", "L2"]),
    });
    const result = await accepted(content, {}, readFile);
    expect(totals(result).sort()).toEqual([
      "community P covered consumption 6",
      "community P offered consumption 7",
      "community P participating consumption 8",
      "community P renewable consumption 5",
      "community Q participating generation 3",
      "community Q surplus generation 1.25",
      "energy P consumption 9.5",
      "energy Q generation 4",
      `other Q ${SURPLUS} [KWH] 2`,
    ]);
    expect([result.format.format, result.series[0].start]).toEqual(["eda-report-xlsx", "2024-05-14T06:00:00Z"]);
    expect([...result.blocks[0].quality]).toEqual([Quality.measured, Quality.substitute]);
  });

  it("takes the surplus from P.01 until the participation factor came", async () => {
    const columns = [producer(SURPLUS, 5, 3), producer(REST, 0, 2)];
    const result = await accepted(asCsv(energyData(columns, ["07.04.2024 23:45", "08.04.2024 00:00"])));
    expect(totals(result)).toContain("community Q surplus generation 7");
  });

  it("warns of a point without measured energy", async () => {
    const { said } = await accepted(asCsv(energyData([consumer(MEASURED, 1, 1), producer(REST, 1, 1)], TIMES)));
    expect(said).toMatch(/^[^\n]*nothing to settle: "Q"[^\n]*$/);
  });

  it("repeats the autumn hour in sequence, also for a member who joins within it", async () => {
    const times = ["02:30", "02:45", "02:00", "02:15", "02:30"].map((time) => `27.10.2024 ${time}`);
    const columns = [consumer(MEASURED, 1, 2, 3, 4, 5), { ...consumer(MEASURED, "", "", "", "", 6), id: "Q" }];
    const { blocks, series } = await accepted(asCsv(energyData(columns, times)));
    expect([kwhOf(blocks[0]), series[1].start]).toEqual([[1, 2, 3, 4, 5], "2024-10-27T01:30:00Z"]);
  });

  it("may have hundreds of members, some with daily values", async () => {
    const columns = Array.from({ length: 300 }, (_, member) => ({
      ...consumer(MEASURED, 1, 0),
      id: `M${member}`,
      interval: "D",
    }));
    const { series } = await accepted(
      asCsv(energyData(columns, ["14.05.2024 00:00", "14.05.2024 00:15"], ["L1", "L1"])),
    );
    expect([series.length, series.at(-1)]).toMatchObject([
      300,
      { id: "M299", end: "2024-05-14T22:00:00Z", total: "1" },
    ]);
  });

  it("lists a meter code that it does not know", async () => {
    const result = await accepted(asCsv(energyData([consumer("Speicherbezug", 1)], TIMES)));
    expect([totals(result), result.said]).toEqual([
      ["other P Speicherbezug [KWH] 1"],
      expect.stringContaining("not a known meter code"),
    ]);
  });

  it.each([
    [energyData([producer(MEASURED, 1)], TIMES), /line 3, column 2: the direction contradicts/],
    [energyData([{ ...consumer(MEASURED, 1), interval: "D" }], TIMES), /a day's value is not in its first row/],
    [energyData([consumer(MEASURED, 1)], TIMES).toSpliced(1, 1), /no row is labelled MeteringpointID/],
    [energyData([consumer(MEASURED, 1, 1)], [TIMES[0], "morgen"]), /line 9, MeterCode: not a date/],
  ])("is refused with its cause (%#)", async (rows, cause) => {
    expect(await refusal(asCsv(rows))).toMatch(cause);
  });
});
