import {
  type Contract,
  type ContractRow,
  contractKeyOf,
  contractOf,
  differingTerms,
  TERM_COLUMNS,
} from "../../domain/billing/contracts.ts";
import { type InstalmentRow, instalmentsDue } from "../../domain/billing/instalments.ts";
import { rowsOfType } from "../../domain/billing/records.ts";
import type { Tariff } from "../../domain/billing/tariffs.ts";
import { changesOfContract, changesOfPlan } from "../../domain/intake/billing-changes.ts";
import {
  checkContract,
  checkNeedOfPoint,
  groupedRows,
  type Incoming,
  type Rows,
  termText,
} from "../../domain/intake/billing-checks.ts";
import { doubtsAboutContract } from "../../domain/intake/contract-warnings.ts";
import type { Place, Problem } from "../../domain/intake/problems.ts";
import { timelineOf } from "../../domain/market/timeline.ts";
import { addDays } from "../../domain/time/local-date.ts";
import { type BilledTerms, readBilledTerms } from "../../storage/billed-contracts.ts";
import { type BillingContext, inPortions } from "./billing-context.ts";
import type { TariffFinder } from "./incoming-tariffs.ts";

/** A contract as it will stand once the file counts, with the file's first row of it. */
export interface IncomingContract {
  readonly contract: Contract;
  readonly place: Place;
}

/** Returns the sound ones by `contractKeyOf`. */
export async function checkContracts(
  rows: readonly Incoming<ContractRow>[],
  tariffOf: TariffFinder,
  { table, shards, contracts, problems, noteChange }: BillingContext,
): Promise<Map<string, IncomingContract>> {
  const checked = new Map<string, IncomingContract>();
  for (const portion of inPortions(groupedRows(rows, contractKeyOf))) {
    const keys = portion.map(([, [{ content }]]) => content);
    const stored = await contracts.recordsOf(keys);
    const billed = await readBilledTerms(
      table,
      shards,
      keys.filter((key) => stored.has(contractKeyOf(key))),
    );
    for (const [key, own] of portion) {
      const earlier = rowsOfType("contract", stored.get(key) ?? []);
      const before = contractOf(earlier);
      const refusal = refusalOfNewTerms(own, before, billed.get(key));
      if (refusal) problems.error(refusal);
      const contract = refusal ? undefined : checkContract(own, earlier, problems);
      if (!contract) continue;
      const { place } = own[0];
      checked.set(key, { contract, place });
      const tariffs = new Map<string, Tariff>();
      for (const { row } of contract.rows) tariffs.set(row.content.tariff, await tariffOf(row.content));
      checkNeedOfPoint(own, contract, tariffs, problems);
      for (const [topic, doubt] of doubtsAboutContract(own, contract, tariffs)) problems.warnSparingly(topic, doubt);
      for (const { message, ...days } of changesOfContract(before, contract)) {
        noteChange(days);
        if (before) problems.warnSparingly("changed contract", { ...place, message });
      }
    }
  }
  return checked;
}

/** Terms that stand already may be repeated, so that a contract which a withdrawal has changed can still be ended. */
function refusalOfNewTerms(
  [{ content, place }]: Rows<ContractRow>,
  before: Contract | undefined,
  billed: BilledTerms | undefined,
): Problem | undefined {
  if (!billed || (before && differingTerms(before, content).length === 0)) return undefined;
  const [term] = differingTerms(billed, content);
  if (!term) return undefined;
  return {
    ...place,
    field: TERM_COLUMNS[term],
    value: termText(content, term),
    message: `contract ${content.contract} has been billed in ${billed.run}, so this cannot change`,
    expected: `${termText(billed, term)}; to change it, end the contract by its valid_to and start another`,
  };
}

export async function checkPlans(
  rows: readonly Incoming<InstalmentRow>[],
  ownContracts: ReadonlyMap<string, IncomingContract>,
  { contracts, problems }: BillingContext,
): Promise<void> {
  for (const portion of inPortions(groupedRows(rows, contractKeyOf))) {
    const stored = await contracts.recordsOf(portion.map(([, [{ content }]]) => content));
    for (const [key, own] of portion) {
      const records = stored.get(key) ?? [];
      const earlier = rowsOfType("instalment", records);
      const instalments = timelineOf([...earlier, ...own]);
      const contract = ownContracts.get(key)?.contract ?? contractOf(rowsOfType("contract", records));
      const [{ content, place }] = own;
      const doubt = doubtAboutPlan(own, contract && { ...contract, instalments });
      if (doubt) problems.warnSparingly("plan", doubt);
      const changes = earlier.length > 0 ? changesOfPlan(timelineOf(earlier), instalments, content.contract) : [];
      for (const { message } of changes) problems.warnSparingly("changed plan", { ...place, message });
    }
  }
}

function doubtAboutPlan(own: Rows<InstalmentRow>, contract: Contract | undefined): Problem | undefined {
  const about = { ...own[0].place, field: "contract", value: own[0].content.contract };
  if (!contract) return { ...about, message: "the contract is not registered yet; nothing is due until it is" };
  if (contract.cycle === "month") {
    return { ...about, message: "the contract is billed every month; instalments are usual for a quarter or a year" };
  }
  const idle = own.find(({ content: { validFrom: from, validTo } }) => {
    return from !== validTo && instalmentsDue(contract, { from, to: addDays(from, 1) }).length === 0;
  });
  const message = "the contract does not hold on the first due date; nothing is due on a day on which it does not";
  return idle && { ...idle.place, field: "valid_from", value: idle.content.validFrom, message };
}
