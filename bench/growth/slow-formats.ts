import { unzipSync } from "fflate";
import writeExcelFile from "write-excel-file/node";
import { writeConsumptionRecord } from "../../domain/formats/consumption-record/write-consumption-record.ts";
import { LIMITS } from "../../domain/intake/limits.ts";
import { Quality } from "../../domain/market/records.ts";
import { type QuarterHour, shift } from "../../domain/time/quarter-hour.ts";
import { FUNCTIONS, OPERATOR } from "../../storage/platform/resources.ts";
import { interchange } from "../contests/mscons.ts";
import { flow } from "../contests/r15.ts";
import { energyByMeter, MONTH, type Point, pointsOf, STARTS, standingFiles, ZONE } from "../market.ts";
import { rounded } from "../report.ts";
import { scratch } from "../scratch.ts";
import { NOW, openMarket, upload } from "../settling.ts";
import type { Measured } from "./measured.ts";
import { Usage } from "./usage.ts";

/* Whether the limits keep one file within one invocation: samples of the slowest kinds, scaled up to the limits. */

interface Sample {
  readonly content: string | Uint8Array;
  /** How many times larger it may be before a limit refuses it. */
  readonly room: number;
}

const CELLS_PER_ROW = 4;

const textOf = (chunks: Iterable<string>): string => [...chunks].join("");
const bySize = (content: string | Uint8Array): Sample => ({ content, room: LIMITS.fileBytes / content.length });

const SAMPLES: Readonly<Record<string, () => Sample | Promise<Sample>>> = {
  "CSV, short rows in local time": () => ({
    content: localCsv(pointsOf(200)),
    room: LIMITS.tableCellsPerFile / (200 * MONTH.length * CELLS_PER_ROW),
  }),
  "CSV, every cell quoted": () => bySize(textOf(energyByMeter(pointsOf(150))).replace(/[^,\n]+/g, '"$&"')),
  "CSV, a block for each row": () => ({ content: scatteredCsv(100_000), room: LIMITS.blocksPerFile / 100_000 }),
  "CSV, master data": () => ({
    content: standingFiles(pointsOf(100_000))["points.csv"] as string,
    room: LIMITS.recordsPerFile / 100_000,
  }),
  workbook: () => workbook(pointsOf(30)),
  MSCONS: () => bySize(interchange()),
  R15: () => bySize(flow()),
  ConsumptionRecord: () => bySize(consumptionRecord(100_000)),
};

export async function slowFormats(): Promise<Measured> {
  const rows: Record<string, { seconds: number; cpuSeconds: number; secondsAtLimit: number }> = {};
  for (const [name, make] of Object.entries(SAMPLES)) {
    const { content, room } = await make();
    await using folder = await scratch();
    await using market = await openMarket(folder.pathOf("market"));
    const file = { sender: OPERATOR, name: "sample", open: () => content };
    const { seconds, cpuSeconds } = await new Usage().of(() => upload(market, [file]));
    // A Lambda has one core for what the garbage collector does here on another.
    rows[name] = { seconds, cpuSeconds, secondsAtLimit: rounded(Math.max(seconds, cpuSeconds) * room) };
  }
  const measured = Math.max(...Object.values(rows).map(({ secondsAtLimit }) => secondsAtLimit));
  return {
    tables: { "Ingesting the slowest files": rows },
    bounds: { "seconds for the slowest file that is not refused": { measured, most: FUNCTIONS.ingest.timeoutSeconds } },
  };
}

function localCsv(meters: readonly Point[]): string {
  const times = STARTS.map((_, offset) => ZONE.format(shift(MONTH.start, offset)).slice(0, 16).replace("T", " "));
  const rowsOf = (_: Point, index: number): string => times.map((time) => `P${index};consumption;${time};1\n`).join("");
  return `metering_point;direction;start;kwh\n${meters.map(rowsOf).join("")}`;
}

/** One value for each meter and month. */
function scatteredCsv(rowCount: number): string {
  const rowAt = (row: number): string =>
    `P${Math.floor(row / 10)},consumption,${2010 + (row % 10)}-10-01T00:00:00Z,1\n`;
  return `metering_point,direction,start,kwh\n${Array.from({ length: rowCount }, (_, row) => rowAt(row)).join("")}`;
}

async function workbook(meters: readonly Point[]): Promise<Sample> {
  const lines = textOf(energyByMeter(meters)).trimEnd().split("\n");
  const content = await writeExcelFile(lines.map((line) => line.split(",").map((value) => ({ value })))).toBuffer();
  const unpackedBytes = Object.values(unzipSync(content)).reduce((sum, { length }) => sum + length, 0);
  return { content, room: LIMITS.unpackedBytes / unpackedBytes };
}

function consumptionRecord(valueCount: number): string {
  const valueAt = (start: QuarterHour) => ({ start, end: shift(start, 1), milliWh: 1_000, quality: Quality.measured });
  const values = Array.from({ length: valueCount }, (_, offset) => valueAt(shift(MONTH.start, -offset))).reverse();
  return writeConsumptionRecord({
    sender: "AT009999",
    receiver: "AT009998",
    meteringPoint: "AT0099990000000000000000000000001",
    messageId: "1",
    createdAt: Date.parse(NOW),
    zone: ZONE,
    series: [{ measure: "measured", direction: "consumption", values }],
  });
}
