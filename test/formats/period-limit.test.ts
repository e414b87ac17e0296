import { expect, test } from "vitest";
import { readFile } from "../../domain/formats/read-file.ts";
import { describeProblem } from "../../domain/intake/problems.ts";
import { readWith } from "../support/reading.ts";
import { at, data, position, record } from "./consumption-record/records.ts";
import { profile, value } from "./mscons/interchanges.ts";
import { a44, price, timeSeries } from "./prices/prices.ts";
import { flow } from "./r15/flows.ts";
import { schedule, series } from "./schedules/schedules.ts";

/** One value from October 2024 to the same time of a later year. */
const FILES = {
  "an energy table": (year) =>
    `metering_point,direction,start,end,kwh\nP1,consumption,${at("00:00")},${year}-10-01T00:00:00+02:00,1\n`,
  "a price table": (year) => `start,end,eur_per_mwh\n${at("00:00")},${year}-10-01T00:00:00+02:00,1\n`,
  MSCONS: (year) => profile(value("220:1", "0000", `${year}10010000?+02:303`)),
  ConsumptionRecord: (year) =>
    record([data("1.9.0 P.01", position(1, { DTT: `${year}-10-01T00:00:00+02:00` }))], { interval: "V" }),
  R15: (year) => flow(undefined, { Date_Releve: `${year}-10-01T00:00:00+02:00` }),
  "a price document": (year) => a44(timeSeries([price(1, 5)])).replace("<end>2024", `<end>${year}`),
  "a schedule": (year) => schedule([series({ curveType: "A03" }, [1])]).replaceAll("/2024", `/${year}`),
};

test.each(Object.entries(FILES))("in %s one value may last four years, but not six", async (_, fileUntil) => {
  const hints = { priceKind: "imbalance" };
  const read = (year) => readWith(readFile, fileUntil(year), /eur_per|A44/.test(fileUntil(year)) ? { hints } : {});
  expect((await read(2028)).errors).toEqual([]);
  const { errors, series } = await read(2030);
  expect(errors.map(describeProblem).join()).toMatch(/too long.*at most 1830 days/);
  expect(series).toEqual([]);
});
