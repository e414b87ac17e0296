import { type Flow, HUNDRED_PERCENT, PERCENT_DECIMALS, type SharingMethod } from "../../market/master-data.ts";
import { nameFirst } from "../../naming.ts";
import { fractionOf } from "../../numbers/apportion.ts";
import { formatDecimal } from "../../numbers/decimal.ts";
import { sortedUnique } from "../../ordering.ts";
import { invariant } from "../../refusal.ts";
import type { AustrianMethod } from "./austrian.ts";

/** One direction of a metering point. A point that both injects and takes is two members. */
export interface SharingMember {
  readonly meteringPoint: string;
  readonly direction: Flow;
  /** A receiver's share of what is injected. An injector's key has no effect. */
  readonly key?: number;
  /** Absent means 100 %. */
  readonly participation?: number;
  /** Metered milliWh per quarter-hour. */
  readonly gross: Float64Array;
}

export type KeyedMember = Pick<SharingMember, "meteringPoint" | "direction" | "key">;

const MOST_POINTS_NAMED = 10;

/** Austrian communities are netted in the clearings; Flemish ones are reconciled instead. */
export function isAustrian(method: SharingMethod): method is AustrianMethod {
  return method === "static" || method === "dynamic";
}

/** Why members who belong to a community at the same time cannot share by their keys, and what to do about it. */
export function keysFault(method: SharingMethod, members: readonly KeyedMember[]): string | undefined {
  const receivers = members.filter((member) => member.direction === "consumption");
  const keyless = receivers.filter((member) => member.key === undefined);
  if (method !== "dynamic" && keyless.length > 0) {
    return `the ${method} method needs a key_percent for ${namePoints(keyless)}; give 0 if a member is to receive nothing`;
  }
  const total = receivers.reduce((sum, member) => sum + (member.key ?? 0), 0);
  if (total > HUNDRED_PERCENT) {
    const points = namePoints(receivers.filter((member) => member.key));
    const percent = formatDecimal(total, PERCENT_DECIMALS, 0);
    return `the keys of ${points} total ${percent} %; lower them to 100 % or less`;
  }
  return undefined;
}

/** Rounded down, so that a point's parts in several communities never add up to more than its value. */
export function participatingOf(member: SharingMember): Float64Array {
  const { meteringPoint, gross, participation = HUNDRED_PERCENT } = member;
  invariant(gross.every(Number.isSafeInteger), `a value of ${meteringPoint} is missing or not in whole milliWh`);
  invariant(participation >= 0 && participation <= HUNDRED_PERCENT, `${meteringPoint} must take part with 0 to 100 %`);
  if (participation === HUNDRED_PERCENT) return gross.map((value) => Math.max(0, value));
  return gross.map((value) => fractionOf(Math.max(0, value), participation, HUNDRED_PERCENT));
}

function namePoints(members: readonly KeyedMember[]): string {
  return nameFirst(sortedUnique(members.map((member) => member.meteringPoint)), MOST_POINTS_NAMED);
}
