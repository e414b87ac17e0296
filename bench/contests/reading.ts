import { readDelivery } from "../../domain/formats/read-delivery.ts";
import { describeProblem } from "../../domain/intake/problems.ts";
import { fileOfBytes } from "../../domain/intake/source-file.ts";
import { parseDecimal } from "../../domain/numbers/decimal.ts";
import { KWH_DECIMALS } from "../../domain/numbers/energy.ts";
import type { Zone } from "../../domain/time/zone.ts";
import { type Lap, timed } from "../contest.ts";

/** Reads a file as ingestion does, short of storing it. The answer is each metering point's milliWh. */
export async function readAndValidate(name: string, bytes: Uint8Array, zone: Zone): Promise<Lap> {
  const { seconds, value: read } = await timed(() => readDelivery(fileOfBytes(name, bytes), { zone }));
  const [error] = read.problems.errors;
  if (error) throw new Error(describeProblem(error));
  return { seconds, answer: new Map(read.summary.series().map(({ id, total }) => [id, milliWhIn(total)])) };
}

export function milliWhIn(kwh: string): number {
  return parseDecimal(kwh, KWH_DECIMALS) ?? Number.NaN;
}
