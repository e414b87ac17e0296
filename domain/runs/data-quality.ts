import type { DataQuality, RunResult } from "./results.ts";

/** A party's own, or the market's if none is given. Undefined if the version states none for it. */
export function dataQualityFor(
  party: string | undefined,
  result: Pick<RunResult, "dataQuality" | "dataQualityByParty">,
): DataQuality | undefined {
  return party === undefined ? result.dataQuality : result.dataQualityByParty?.find((one) => one.party === party);
}

export function describeCoverage(
  { kwh, filledKwh, filledPercent, missingPercent }: DataQuality,
  write: (kwh: string) => string = String,
): string {
  const filled = `Filled in: ${filledPercent} % of the energy (${write(filledKwh)} of ${write(kwh)} kWh).`;
  return `${filled} Missing, counted as zero: ${missingPercent} % of the quarter-hours.`;
}
