import { en } from "../locales/en.ts";
import type { DataQuality, RunResult } from "./results.ts";

/** A party's own, or the market's if none is given. Undefined if the version states none for it. */
export function dataQualityFor(
  party: string | undefined,
  result: Pick<RunResult, "dataQuality" | "dataQualityByParty">,
): DataQuality | undefined {
  return party === undefined ? result.dataQuality : result.dataQualityByParty?.find((one) => one.party === party);
}

export function describeCoverage({ kwh, filledKwh, filledPercent, missingPercent }: DataQuality): string {
  const { filledIn, missing } = en.statement;
  return `${filledIn(filledPercent, filledKwh, kwh)} ${missing(missingPercent)}`;
}
