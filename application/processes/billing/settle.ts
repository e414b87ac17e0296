import pMap from "p-map";
import { LEFT_OUT_FILE, REPORT_HEADERS, type ReportName, WARNINGS_FILE } from "../../../domain/billing/reports.ts";
import { formatEur } from "../../../domain/numbers/money.ts";
import { sortedBy, sortedUnique } from "../../../domain/ordering.ts";
import { NO_AMOUNT_CHANGES } from "../../../domain/runs/approvals.ts";
import type { PartyResult } from "../../../domain/runs/results.ts";
import { BATCHES_FILE } from "../../../storage/bills.ts";
import { partyFile, REPORTS, readResult } from "../../../storage/versions.ts";
import type { Calculation } from "../../calculation/calculation.ts";
import {
  blocked,
  COMPLETE,
  CONCURRENT_READS,
  concatenated,
  nothingToSettle,
  type Outcome,
  type Review,
  summariesOf,
  writeResult,
} from "../../calculation/calculator.ts";
import type { Standing } from "../../calculation/pins.ts";
import { type Gathered, REPORT_NAMES, rowsKey } from "./gather-bills.ts";
import { OUT_OF_TURN_FILE } from "./postings.ts";
import { ratingJobs } from "./rate-shard.ts";
import { MOST_NAMED, type RatingSummary } from "./shard-output.ts";

/** Joins the shards' rows into the reports, and states each issuer's sums. */
export async function settle(calculation: Calculation): Promise<Outcome> {
  const summaries = await summariesOf<RatingSummary>(calculation, ratingJobs(calculation));
  const leftOut = namedLeftOut(summaries);
  const stopped = whyNoVersion(calculation, summaries, leftOut);
  if (stopped) return stopped;

  const { outcome } = (await calculation.stepRecord<Review>("review")).summary;
  const read = async (item: number): Promise<Gathered & { item: number }> => {
    return { item, ...(await calculation.stepRecord<Gathered>(`merge-${item}`)).summary };
  };
  const gathered = await pMap(outcome.status === "complete" ? outcome.items : [], read, {
    concurrency: CONCURRENT_READS,
  });
  const batches = sortedBy(
    gathered.flatMap((one) => one.batches),
    ({ issuer }) => issuer,
  );
  await calculation.write(BATCHES_FILE, JSON.stringify(batches));
  await calculation.write(OUT_OF_TURN_FILE, JSON.stringify(summaries.flatMap(({ outOfTurn }) => outOfTurn)));

  const writeIssuer = async (issuer: string): Promise<PartyResult> => {
    for (const name of REPORT_NAMES) {
      const holding = gathered.filter(({ reports }) => reports.get(issuer)?.includes(name));
      const keys = holding.map(({ item }) => rowsKey(calculation, item, issuer, name));
      await joinReport(calculation, partyFile(issuer, name), name, keys, "bare");
    }
    const bills = batches.reduce((sum, batch) => sum + (batch.issuer === issuer ? batch.count : 0), 0);
    const credited = gathered.reduce((sum, one) => sum + (one.credited.get(issuer) ?? 0n), 0n);
    return resultOf(issuer, summaries, bills, credited);
  };
  const issuers = sortedUnique(summaries.flatMap((summary) => [...summary.issuers.keys()]));
  const calculated = await pMap(issuers, writeIssuer, { concurrency: CONCURRENT_READS });
  const parties = sortedBy([...calculated, ...(await carryApproved(calculation))], ({ party }) => party);
  const joinAll = (name: ReportName): Promise<void> => {
    const keys = parties.map(({ party }) => calculation.keyOf(`${REPORTS}${partyFile(party, name)}`));
    return joinReport(calculation, name, name, keys, "with-header");
  };
  await Promise.all(REPORT_NAMES.map(joinAll));
  await writeResult(calculation, {
    parties,
    participants: parties.map(({ party }) => party),
    notices: [],
    ofPartners: [...leftOut, ...namedWarnings(summaries)],
  });
  return COMPLETE;
}

/** A run that has published before always gets its version, which may take back all its drafts. */
function whyNoVersion(
  { pins }: Calculation,
  summaries: readonly RatingSummary[],
  leftOut: string[],
): Outcome | undefined {
  if (pins.version > 1) return undefined;
  if (pins.standing?.parts.some(({ month }) => month === pins.period)) {
    if (pins.isPreview || summaries.some(({ changesAmounts }) => changesAmounts)) return undefined;
    return nothingToSettle([NO_AMOUNT_CHANGES, ...leftOut].join(" "));
  }
  if (summaries.some(({ issuers }) => issuers.values().some(({ contracts }) => contracts > 0))) return undefined;
  return leftOut.length > 0 ? blocked(leftOut) : nothingToSettle(`no contract is to be billed for ${pins.period}`);
}

function namedLeftOut(summaries: readonly RatingSummary[]): string[] {
  const count = summaries.flatMap(({ issuers }) => [...issuers.values()]).reduce((sum, one) => sum + one.leftOut, 0);
  const named = sortedUnique(summaries.flatMap(({ leftOut }) => leftOut)).slice(0, MOST_NAMED);
  const more = count - named.length;
  return more > 0 ? [...named, `${more} more contracts are left out; ${LEFT_OUT_FILE} of a version names all.`] : named;
}

function namedWarnings(summaries: readonly RatingSummary[]): string[] {
  const all = summaries.flatMap(({ warnings }) => warnings).sort();
  const named = all.slice(0, MOST_NAMED);
  const more = summaries.reduce((sum, { warningCount }) => sum + warningCount, 0) - named.length;
  return more > 0 ? [...named, `There are ${more} more warnings; ${WARNINGS_FILE} has all.`] : named;
}

function joinReport(
  calculation: Calculation,
  path: string,
  name: ReportName,
  keys: readonly string[],
  own: "with-header" | "bare",
): Promise<void> {
  return calculation.writeReport(path, concatenated(calculation, REPORT_HEADERS[name], keys, own));
}

function resultOf(issuer: string, summaries: readonly RatingSummary[], bills: number, credited: bigint): PartyResult {
  const sums = summaries.flatMap(({ issuers }) => issuers.get(issuer) ?? []);
  const eur = formatEur(sums.reduce((sum, { cents }) => sum + cents, 0n));
  const previousEur = formatEur(sums.reduce((sum, { previousCents }) => sum + previousCents, 0n));
  const contracts = sums.reduce((sum, one) => sum + one.contracts, 0);
  const leftOut = sums.reduce((sum, one) => sum + one.leftOut, 0);
  const line = { kind: "charges", kwh: "0.000", previousKwh: "0.000", eur, previousEur };
  const creditedEur = credited > 0n ? formatEur(credited) : undefined;
  return { party: issuer, lines: [line], drafts: { bills, contracts, leftOut, creditedEur } };
}

/** An issuer that has approved an earlier version keeps that version's reports and sums. */
async function carryApproved(calculation: Calculation): Promise<PartyResult[]> {
  const { reports } = calculation.platform;
  const { approved } = calculation.pins.standing as Standing;
  const carried: PartyResult[] = [];
  for (const [folder, issuers] of Map.groupBy(approved, ({ folder }) => folder)) {
    const { parties } = await readResult(reports, { folder });
    carried.push(...parties.filter(({ party }) => issuers.some(({ issuer }) => issuer === party)));
    const paths = issuers.flatMap(({ issuer }) => REPORT_NAMES.map((name) => partyFile(issuer, name)));
    const copy = (path: string): Promise<void> =>
      calculation.writeReport(path, reports.stream(`${folder}${REPORTS}${path}`));
    await pMap(paths, copy, { concurrency: CONCURRENT_READS });
  }
  return carried;
}
