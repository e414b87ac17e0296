import type { PartyCounts } from "../../domain/messages/missing.ts";
import { Calendar } from "../../domain/runs/calendar.ts";
import type { LocalDate } from "../../domain/time/local-date.ts";
import { PARTITION } from "../../storage/partitions.ts";
import type { Key, Table } from "../../storage/platform/table.ts";
import { controlAreaOf, type LiveMarket } from "../market/live-market.ts";
import { type CompletenessCheck, deadlineOf } from "./due-checks.ts";
import type { Subject } from "./find-missing.ts";

export interface PartySummary extends PartyCounts {
  readonly due: LocalDate;
}

/** The last result of a check that is still open. */
export interface StoredCheck extends Subject {
  readonly mark: string;
  readonly date: LocalDate;
  readonly parties: readonly PartySummary[];
}

export function checkKeyOf({ process, month }: Subject): Key {
  return { pk: PARTITION.checks, sk: `${month}#${process}` };
}

/** Within a partner's outbox. */
export function listNameOf({ process, month }: Subject, date: LocalDate): string {
  return `missing/${process}-${month}/${date}.csv`;
}

export function summariesOf(market: LiveMarket, subject: Subject, parties: readonly PartyCounts[]): PartySummary[] {
  const calendar = new Calendar(market.config);
  const ofOthers = deadlineOf(calendar, subject, false);
  const ofProviders = deadlineOf(calendar, subject, true);
  const controlArea = controlAreaOf(market);
  return parties.map((counts) => ({ ...counts, due: controlArea.includes(counts.party) ? ofOthers : ofProviders }));
}

export async function listChecks(table: Table): Promise<StoredCheck[]> {
  return (await table.all<StoredCheck>(PARTITION.checks)).map(({ data }) => data);
}

export async function findCheck(table: Table, subject: Subject): Promise<StoredCheck | undefined> {
  return (await table.get<StoredCheck>(checkKeyOf(subject)))?.data;
}

export async function saveCheck(
  table: Table,
  { process, month, mark, today }: CompletenessCheck & { readonly today: LocalDate },
  parties: readonly PartySummary[],
): Promise<void> {
  const data: StoredCheck = { process, month, mark, date: today, parties };
  await table.putMany([{ ...checkKeyOf(data), data }]);
}
