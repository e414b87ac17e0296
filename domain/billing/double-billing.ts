import { laterOf } from "../time/local-date.ts";
import type { Contract } from "./contracts.ts";

/** One issuer bills a point twice if two contracts share a day, and have the same tariff or different payers. */
export function doubleBilling(contract: Contract, ofSamePoint: readonly Contract[]): string | undefined {
  const rivals = ofSamePoint.filter((one) => one.issuer === contract.issuer && one.direction === contract.direction);
  for (const rival of rivals) {
    for (const { from, to, row } of contract.rows) {
      const same = rival.rows.find((other) => {
        const isAlike = rival.payer !== contract.payer || other.row.content.tariff === row.content.tariff;
        return isAlike && other.from < to && from < other.to;
      });
      if (!same) continue;
      const other = `contract ${rival.contract} (${rival.payer}, tariff ${same.row.content.tariff})`;
      return `the point is billed twice from ${laterOf(from, same.from)}: ${other} has it too`;
    }
  }
  return undefined;
}
