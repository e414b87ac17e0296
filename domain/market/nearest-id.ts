import { compareText } from "../ordering.ts";
import type { Party, Role } from "./master-data.ts";

/** How many characters must be added, dropped, replaced or swapped with the next. Case does not count. */
export function editDistance(one: string, other: string): number {
  const left = one.toUpperCase();
  const right = other.toUpperCase();
  const rows = [Array.from({ length: right.length + 1 }, (_, column) => column)];
  const at = (row: number, column: number): number => rows[row]?.[column] ?? Infinity;
  for (let row = 1; row <= left.length; row++) {
    const distances = [row];
    rows.push(distances);
    for (let column = 1; column <= right.length; column++) {
      const replaced = at(row - 1, column - 1) + (left[row - 1] === right[column - 1] ? 0 : 1);
      const isSwap = left[row - 1] === right[column - 2] && left[row - 2] === right[column - 1];
      const swapped = isSwap ? at(row - 2, column - 2) + 1 : Infinity;
      distances.push(Math.min(at(row - 1, column) + 1, at(row, column - 1) + 1, replaced, swapped));
    }
  }
  return at(left.length, right.length);
}

/** Of equally near ones, the first. */
export function nearestId(id: string, candidates: Iterable<string>, mostEdits = Infinity): string | undefined {
  let nearest: string | undefined;
  let fewest = mostEdits + 1;
  for (const candidate of candidates) {
    const edits = editDistance(id, candidate);
    if (edits >= fewest) continue;
    nearest = candidate;
    fewest = edits;
  }
  return nearest;
}

/** Of equally near ones, one with the role. */
export function nearestParty(id: string, parties: ReadonlyMap<string, Party>, role?: Role): string | undefined {
  const rank = ({ roles }: Party): number => (role && roles.includes(role) ? 0 : 1);
  const ranked = [...parties.values()].sort(
    (left, right) => rank(left) - rank(right) || compareText(left.id, right.id),
  );
  return nearestId(
    id,
    ranked.map((party) => party.id),
  );
}

/** The other side of an external trade need not be a party. So it is suspect only if it is nearly a balance group. */
export function groupMistypedAs(counterparty: string, parties: ReadonlyMap<string, Party>): string | undefined {
  if (parties.has(counterparty)) return undefined;
  const groups = [...parties.values()].filter(({ roles }) => roles.includes("balance_group")).map(({ id }) => id);
  const isAreaCode = /^\d{2}Y.{13}$/.test(counterparty);
  return isAreaCode ? undefined : nearestId(counterparty, groups.sort(compareText), counterparty.length > 3 ? 2 : 1);
}

/** To end a sentence on an id that is not registered. */
export function nearestClause(nearest: string | undefined): string {
  return nearest === undefined ? "" : `; the nearest registered id is ${nearest}`;
}
