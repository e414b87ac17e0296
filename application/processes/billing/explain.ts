import { centsOfAll } from "../../../domain/billing/differences.ts";
import { parseAccount } from "../../../domain/billing/payers.ts";
import { CONTRACTS_FILE, LEFT_OUT_FILE } from "../../../domain/billing/reports.ts";
import {
  billLineFigure,
  type ContractFigure,
  type NamedContract,
  readingFigures,
} from "../../../domain/explain/contracts.ts";
import { assertAddsUp } from "../../../domain/explain/energy-and-money.ts";
import { memoize } from "../../../domain/memoize.ts";
import { absolute } from "../../../domain/numbers/decimal.ts";
import { formatEur, parseEur } from "../../../domain/numbers/money.ts";
import { NotFound, Refusal } from "../../../domain/refusal.ts";
import type { Layer } from "../../../domain/series/layers.ts";
import { type LocalDate, type Month, monthsBetween } from "../../../domain/time/local-date.ts";
import { ContractStore } from "../../../storage/contracts.ts";
import { PayerStore } from "../../../storage/payers.ts";
import { readParties } from "../../../storage/registers.ts";
import { Calculation } from "../../calculation/calculation.ts";
import { readProfiles } from "../../calculation/metering.ts";
import type { Published, Row } from "../../explanation/published.ts";
import type { Question, Sections } from "../../explanation/question.ts";
import { ContractRater } from "./contract-rater.ts";

const VERSIONS_MEMOIZED = 10;

/** A party sees the contracts that it issues and those that it pays. */
export async function explainBilling(published: Published, question: Question): Promise<Sections> {
  const { party, limit, contract, charge } = question;
  const { calculation, result } = published;
  const isOwn = await ownRows(calculation, party);
  const isAsked = (row: Row): boolean => isOwn(row) && (contract === undefined || row.contract === contract);
  const rowsOf = (report: string): AsyncIterable<Row[]> => published.rows(report, contract || parseAccount(party).id);
  const billed = await largest(rowsOf(CONTRACTS_FILE), isAsked, limit);
  const leftOut = await largest(rowsOf(LEFT_OUT_FILE), isAsked, limit);
  if (billed.count + leftOut.count === 0) {
    const what = contract === undefined ? "no part" : `no contract ${contract}`;
    throw new NotFound(`${party} has ${what} in version ${result.version} of ${result.run}.`);
  }

  const explainerOf = memoize(async (folder: string | undefined) => {
    return contractExplainer(folder ? await Calculation.open(calculation.platform, folder) : calculation, question);
  }, VERSIONS_MEMOIZED);
  const contracts: ContractFigure[] = [];
  const count = question.progress.begin("contracts", billed.rows.length);
  for (const row of billed.rows) {
    const approved = calculation.pins.standing?.approved.find(({ issuer }) => issuer === row.issuer);
    contracts.push(await (await explainerOf(approved?.folder))(row));
    count();
  }
  if (charge !== undefined && contracts.every(({ lines }) => lines.length === 0)) {
    throw new NotFound(`None of the ${contracts.length} contracts explained has such a line of charge ${charge}.`);
  }
  const shown = contracts.reduce((sum, { billedEur }) => sum + parseEur(billedEur), 0n);
  const rest = { count: billed.count - contracts.length, billedEur: formatEur(billed.cents - shown) };
  const moreLeftOut = leftOut.count - leftOut.rows.length;
  return { billing: { contracts, rest, leftOut: leftOut.rows.map(namedContract), moreLeftOut } };
}

/** An issuer's own customer is `<issuer>~<id>`. Its id alone serves as long as it means nobody else. */
async function ownRows({ platform, pinned }: Calculation, party: string): Promise<(row: Row) => boolean> {
  const isRegistered = (await readParties(platform.table, pinned)).has(party);
  const accounts = new Set<string>();
  return ({ issuer, payer, account }) => {
    if (issuer === party || (account !== party && (isRegistered || payer !== party))) return issuer === party;
    if (account) accounts.add(account);
    if (accounts.size > 1) throw new Refusal(`Several issuers have a customer ${party}. Name one as ISSUER~${party}.`);
    return true;
  };
}

/** It holds no more than a batch of the report beside those that it keeps. */
async function largest(
  batches: AsyncIterable<Row[]>,
  isAsked: (row: Row) => boolean,
  limit: number,
): Promise<{ rows: Row[]; count: number; cents: bigint }> {
  const centsOf = (row: Row): bigint => parseEur(row.billed_eur ?? "0");
  const found = { rows: [] as Row[], count: 0, cents: 0n };
  for await (const batch of batches) {
    const asked = batch.filter(isAsked);
    found.count += asked.length;
    found.cents += asked.reduce((sum, row) => sum + centsOf(row), 0n);
    found.rows = [...found.rows, ...asked]
      .sort((left, right) => Number(absolute(centsOf(right)) - absolute(centsOf(left))))
      .slice(0, limit);
  }
  return found;
}

function namedContract({ issuer = "", payer = "", contract = "", reason = "", ...row }: Row): NamedContract {
  const days = { from: row.from as LocalDate, to: row.to as LocalDate };
  return { issuer, payer, contract, meteringPoint: row.metering_point || undefined, ...days, reason };
}

/** Rates a published contract again under the version's pins. */
async function contractExplainer(
  calculation: Calculation,
  question: Question,
): Promise<(row: Row) => Promise<ContractFigure>> {
  const { platform, pins, pinned, zone } = calculation;
  const { table } = platform;
  const [profiles, parties] = await Promise.all([readProfiles(calculation), readParties(table, pinned)]);
  const rater = new ContractRater({ table, filter: pinned, metering: calculation, profiles, parties });
  const contracts = new ContractStore(table, pins.shards, pinned);
  const payers = new PayerStore(table, pins.shards, pinned, parties);
  return async (row) => {
    const named = namedContract(row);
    const { net_eur: netEur = "", billed_before_eur: billedBeforeEur = "", billed_eur: billedEur = "" } = row;
    const stated = { ...named, netEur, billedBeforeEur, billedEur };
    const contract = named.reason === "reversal" ? undefined : await contracts.get(named);
    if (!contract) return { ...stated, lines: [], readings: [] };
    const { from, to } = named;
    const { lines, usage } = await rater.rate(contract, { from, to }, await payers.get(named.issuer, named.payer));
    assertAddsUp(centsOfAll(lines.map(({ line }) => line)) === parseEur(netEur), `contract ${named.contract}`);

    const referencePrices = new Map<Month, readonly Layer[]>();
    for (const month of lines.some(({ line }) => line.isAveragePrice) ? monthsBetween(from, to) : []) {
      referencePrices.set(month, (await rater.referencePrices(month)).layers);
    }
    const asked = {
      ...question,
      usage,
      zone,
      referencePrices,
      rulesOf: (month: Month) => rater.meteringOf(month).rules,
    };
    const chosen = lines.filter(({ line }) => line.charge === (question.charge ?? line.charge));
    const figures = chosen.flatMap((line) => billLineFigure(line, asked) ?? []);
    return { ...stated, lines: figures, readings: usage ? readingFigures(usage, lines) : [] };
  };
}
