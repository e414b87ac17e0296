import { type Contract, type ContractRow, daysOf } from "../billing/contracts.ts";
import { within } from "../billing/cycle.ts";
import type { Tariff } from "../billing/tariffs.ts";
import type { Rows } from "./billing-checks.ts";
import type { Problem } from "./problems.ts";
import { gapsBeside, overlapsWithin } from "./tariff-warnings.ts";

/** Each with its topic. `tariffs` are the contract's, by id. */
export function doubtsAboutContract(
  own: Rows<ContractRow>,
  contract: Contract,
  tariffs: ReadonlyMap<string, Tariff>,
): [topic: string, problem: Problem][] {
  const doubts: [string, Problem][] = [];
  if (contract.payer === contract.issuer) {
    doubts.push(["own payer", { ...own[0].place, field: "payer", message: "the issuer bills itself" }]);
  }
  for (const [id, rows] of Map.groupBy(own, ({ content }) => content.tariff)) {
    const periods = contract.rows.filter(({ row }) => row.content.tariff === id);
    for (const overlap of overlapsWithin(rows, periods)) doubts.push(["overlap", overlap]);
  }
  for (const gap of gapsBeside(own, contract.rows, `contract ${contract.contract}`)) doubts.push(["gap", gap]);
  for (const { from, to, row } of contract.rows) {
    const place = own.find((one) => one === row)?.place;
    const tariff = tariffs.get(row.content.tariff) ?? [];
    if (!place || tariff.length === 0) continue;
    const about = { ...place, field: "tariff", value: row.content.tariff };
    const reached = daysOf(tariff).find((days) => days.from <= from && from < days.to)?.to ?? from;
    if (reached < to) {
      const message = `the tariff does not hold on ${reached}; the contract is left out of a run that has such a day`;
      doubts.push(["tariff's days", { ...about, message }]);
    }
    const prices = tariff.filter((one) => one.row.content.kind === "energy" && !one.row.content.index);
    if (contract.selfBilled && prices.length > 0 && prices.every((one) => Number(one.row.content.price) > 0)) {
      const message =
        "the contract is self-billed, but its payer would pay for the energy; a credit has a negative price";
      doubts.push(["sign", { ...about, message }]);
    }
  }
  return [
    ...doubts,
    ...addedEnergyTariffs(own, contract, tariffs).map((problem): [string, Problem] => ["beside", problem]),
  ];
}

/** A row with another tariff does not end the earlier one, as whoever changes a contract's tariff may expect. */
function addedEnergyTariffs(
  own: Rows<ContractRow>,
  { rows }: Contract,
  tariffs: ReadonlyMap<string, Tariff>,
): Problem[] {
  const energyOf = (held: Contract["rows"][number]): string[] =>
    within(tariffs.get(held.row.content.tariff) ?? [], held)
      .filter(({ row }) => row.content.kind === "energy")
      .map(({ row }) => row.content.basis ?? "metered");
  const billTheSame = (bases: string[], others: string[]): boolean =>
    bases.some((basis) => others.some((other) => basis === other || [basis, other].includes("metered")));
  const earlier = rows.filter(({ row }) => !own.some((one) => one === row));
  return rows.flatMap((added) => {
    const place = own.find((one) => one === added.row)?.place;
    const old = place && within(earlier, added).find((held) => billTheSame(energyOf(held), energyOf(added)));
    if (!old) return [];
    const { tariff, validFrom } = old.row.content;
    const message = `from ${old.from} the energy is billed twice: tariff ${tariff} goes on beside this one`;
    const expected = `for a change of tariff, also the row of ${tariff} from ${validFrom} with a valid_to`;
    return { ...place, field: "tariff", value: added.row.content.tariff, message, expected };
  });
}
