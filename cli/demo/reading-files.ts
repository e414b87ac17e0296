import { strToU8, zipSync } from "fflate";
import { type R15Reading, writeR15 } from "../../domain/formats/r15/write-r15.ts";
import { addDays, type LocalDate } from "../../domain/time/local-date.ts";
import { ALM_GRID, HOUSEHOLDS, type Point } from "./cast.ts";
import { around, seeded } from "./random.ts";
import { ZONE } from "./shapes.ts";

const FIRST_YEAR = 2024;
const READ_YEARLY = HOUSEHOLDS.filter(({ metering }) => metering === "annual");

/** The meter reader comes by between June and August. */
function readingOf({ id, annualKwh = 0 }: Point, year: number): R15Reading & { kwh: number } {
  const daysIntoRound = Math.floor(seeded(`route ${id}`)() * 75);
  const readOn = (inYear: number): LocalDate => addDays(`${inYear}-06-01` as LocalDate, daysIntoRound);
  const kwhIn = (inYear: number): number => Math.round(annualKwh * around(seeded(`${id} ${inYear}`), 0.2));
  let previousIndex = 0;
  for (let earlier = FIRST_YEAR; earlier < year; earlier++) previousIndex += kwhIn(earlier);
  return {
    meteringPoint: id,
    readingId: `${year}-${id}`,
    from: readOn(year - 1),
    to: readOn(year),
    kwh: kwhIn(year),
    previousIndex,
  };
}

export function yearlyReadings(year: number): R15Reading[] {
  return READ_YEARLY.map((point) => readingOf(point, year));
}

/** Three meters were misread by 2,000 kWh. */
export function rectifications(year: number): R15Reading[] {
  return READ_YEARLY.slice(0, 3).flatMap((point): R15Reading[] => {
    const wrong = readingOf(point, year);
    return [
      { ...wrong, status: "cancelled" },
      { ...wrong, status: "rectified", readingId: `${wrong.readingId}-R`, kwh: wrong.kwh + 2_000 },
    ];
  });
}

/** The archive by its name. */
export function r15Archive(
  number: number,
  createdOn: string,
  readings: readonly R15Reading[],
): Record<string, Uint8Array> {
  const header = {
    sender: ALM_GRID,
    receiver: "CLEARING",
    contract: "GRD-F001",
    createdAt: Date.parse(createdOn),
    zone: ZONE,
  };
  const flow = `${header.sender}_R15_${header.receiver}_${header.contract}_${String(number).padStart(5, "0")}`;
  const member = strToU8(writeR15(header, readings));
  const zip = zipSync({ [`${flow}_00001_00001.xml`]: member }, { mtime: `${createdOn}T03:00:00` });
  return { [`${flow}_${createdOn.replaceAll("-", "")}030000.zip`]: zip };
}
