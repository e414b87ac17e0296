import { nearestClause, nearestParty } from "../../domain/market/nearest-id.ts";
import { readParties } from "../../storage/registers.ts";
import type { Calculation } from "./calculation.ts";

const MOST_NAMED = 20;

/** A notice for each participant that is not among the parties. */
export async function unregisteredParties(
  { platform, pinned, edition }: Calculation,
  participants: readonly string[],
): Promise<string[]> {
  if (!edition.has("nearest-ids")) return [];
  const parties = await readParties(platform.table, pinned);
  const unknown = participants.filter((id) => !parties.has(id));
  const more = unknown.splice(MOST_NAMED).length;
  const notices = unknown.map(
    (id) => `${id} has a part in the run but is not among the parties${nearestClause(nearestParty(id, parties))}.`,
  );
  return more > 0 ? [...notices, `${more} more participants are not among the parties.`] : notices;
}
