import { PARTITION } from "./partitions.ts";
import type { Table } from "./platform/table.ts";

/** Something that a person decided, as `log` shows it. */
export interface LoggedDecision {
  /** Writing an entry again with the same id and time changes nothing. */
  readonly id: string;
  readonly at: string;
  readonly by: string;
  /** Such as `withdraw` or `hold`. */
  readonly action: string;
  /** The receipt, run or invoice that it is about. */
  readonly subject: string;
  /** The party whose own matter it is, and who may therefore see it. */
  readonly party?: string;
  /** Of the invoice that it is about, who may see it too. */
  readonly issuer?: string;
  readonly reason?: string;
  readonly detail?: string;
}

export async function recordDecision(table: Table, data: LoggedDecision): Promise<void> {
  await table.putMany([{ pk: PARTITION.decisions, sk: `${data.at}#${data.id}`, data }]);
}

/** Oldest first. What was decided on a run is in that run's own item. */
export async function listDecisions(table: Table): Promise<LoggedDecision[]> {
  return (await table.all<LoggedDecision>(PARTITION.decisions)).map(({ data }) => data);
}
