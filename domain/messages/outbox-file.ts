import type { Party, Role } from "../market/master-data.ts";
import { sortedUnique } from "../ordering.ts";

/** A file for one partner. Its name is its path within that partner's outbox. */
export interface OutboxFile {
  readonly party: string;
  readonly name: string;
  readonly content: string | Uint8Array | Iterable<string | Uint8Array>;
}

export function partiesWithRole(parties: ReadonlyMap<string, Party>, role: Role): string[] {
  return sortedUnique([...parties.values()].filter(({ roles }) => roles.includes(role)).map(({ id }) => id));
}
