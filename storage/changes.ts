import { hash, randomUUID } from "node:crypto";
import type { Topic } from "../domain/market/topics.ts";
import { sortedUnique } from "../domain/ordering.ts";
import type { Month } from "../domain/time/local-date.ts";
import { PARTITION } from "./partitions.ts";
import type { Table } from "./platform/table.ts";

/** Master data, readings and profiles bear on any month, and are logged as `standing`. */
export type Scope = Month | "standing";

/** What one delivery brings for one scope. */
export interface Changed {
  readonly scope: Scope;
  readonly topics: readonly Topic[];
  /** The time zone in which the values were cut into months. Unknown if absent. */
  readonly timeZone?: string;
}

export interface Change extends Omit<Changed, "topics"> {
  readonly topic: Topic;
  /** A random value that every delivery on the topic replaces. */
  readonly mark: string;
}

export function changesOf(changed: readonly Changed[]): Change[] {
  return changed.flatMap(({ scope, topics, timeZone }) =>
    topics.map((topic) => ({ scope, topic, timeZone, mark: randomUUID() })),
  );
}

export async function noteChanges(table: Table, changed: readonly Changed[]): Promise<void> {
  const keyOf = ({ scope, topic, timeZone }: Change): string => [scope, topic, timeZone].filter(Boolean).join("#");
  await table.putMany(changesOf(changed).map((data) => ({ pk: PARTITION.changes, sk: keyOf(data), data })));
}

/** Which months have data on which topics, earliest first. A month's topic is there once for each time zone. */
export async function listChanges(table: Table): Promise<Change[]> {
  return (await table.all<Change>(PARTITION.changes)).map(({ data }) => data);
}

export function monthsWith(changes: readonly Change[], ...topics: Topic[]): Month[] {
  return sortedUnique(
    changes.flatMap(({ scope, topic }) => (topics.includes(topic) && scope !== "standing" ? [scope] : [])),
  );
}

/** A digest that changes whenever a delivery that affects the months is accepted. Billing's own count only as an input. */
export function dataMarkOf(
  changes: readonly Change[],
  months: readonly Month[],
  inputs: readonly Topic[] = [],
): string {
  const passedOver: Topic[] = inputs.includes("billing")
    ? ["contracts-received"]
    : ["billing", "contracts", "contracts-received"];
  const relevant = changes.filter(
    ({ scope, topic }) => (scope === "standing" || months.includes(scope)) && !passedOver.includes(topic),
  );
  return hash("sha256", relevant.map(({ mark }) => mark).join()).slice(0, 16);
}

/** Changes whenever a file of billing's own is accepted, withdrawn or reinstated. */
export function billingMarkOf(changes: readonly Change[]): string {
  return changes.flatMap(({ topic, mark }) => (topic === "billing" ? [mark] : [])).join();
}
