import type { Direction } from "../market/master-data.ts";
import type { Days } from "../metering/series-layers.ts";
import { sortedBy, sortedUnique } from "../ordering.ts";
import { type LocalDate, monthOf } from "../time/local-date.ts";
import { joinDays } from "./holdings.ts";

export type Audience = "supplier" | "control_area_operator";

/** Days of a point whose values have arrived and that someone is still owed. Only readings reach beyond one month. */
export interface Owed extends Days {
  readonly meteringPoint: string;
  /** As it was delivered. */
  readonly direction: Direction;
  readonly of: "energy" | "community" | "reading";
  /** The delivery of a reading, since a rectification need not say which days it is for. */
  readonly tag?: string;
  /** Set until the receivers have been told where a withdrawal has left no values. */
  readonly isWithdrawn?: true;
  /** Set until the supplier who lost these days to a late switch has been told. */
  readonly formerSupplier?: string;
  /** Set if master data has changed and no value has arrived, until the days that have values are known. */
  readonly isResent?: true;
  /** Set until this community, in which the point's membership has changed, has been shared again. */
  readonly community?: string;
  /** The one audience still to be served, once all others have had the values. */
  readonly only?: Audience;
  /** A supplier's monthly delivery waits for the month to end. */
  readonly notBefore?: LocalDate;
  /** Set if the master data named no receiver: its `masterDataMark` then. The values wait until that changes. */
  readonly triedWith?: string;
}

/** What decides whether a backlog entry is due. */
export interface Occasion {
  readonly today: LocalDate;
  readonly masterDataMark: string;
  /** Set between ticks, when the monthly deliveries are left to the next one. */
  readonly isPrompt?: boolean;
}

/** Tells, without reading a part of the backlog, whether any of it is due. */
export interface PartSummary {
  readonly lastPoint: string;
  /** Whether any entry is due at once, without waiting for a date or for master data. */
  readonly hasNews: boolean;
  readonly notBefore?: LocalDate;
  readonly triedWith: readonly string[];
}

/** A part is one table item, of about 170 KB. */
const ENTRIES_PER_PART = 1_000;
const MOST_ENTRIES_PER_PART = 1_200;

export function isDue({ notBefore, triedWith }: Owed, occasion: Occasion): boolean {
  return (notBefore === undefined || isMonthlyDue(notBefore, occasion)) && triedWith !== occasion.masterDataMark;
}

export function isMonthlyDue(notBefore: LocalDate, { today, isPrompt }: Occasion): boolean {
  return !isPrompt && notBefore <= today;
}

export function hasDue({ hasNews, notBefore, triedWith }: PartSummary, occasion: Occasion): boolean {
  const isTime = notBefore !== undefined && isMonthlyDue(notBefore, occasion);
  return hasNews || isTime || triedWith.some((mark) => mark !== occasion.masterDataMark);
}

export function summaryOf(part: readonly Owed[]): PartSummary {
  return {
    lastPoint: part.at(-1)?.meteringPoint ?? "",
    hasNews: part.some(({ notBefore, triedWith }) => notBefore === undefined && triedWith === undefined),
    notBefore: sortedUnique(part.flatMap(({ notBefore }) => notBefore ?? []))[0],
    triedWith: sortedUnique(part.flatMap(({ triedWith }) => triedWith ?? [])),
  };
}

/** The values still to be sent, by point. Days that wait for the same thing are joined into one entry. */
export class Backlog {
  readonly #byPoint = new Map<string, Owed[]>();

  add(owed: Owed): void {
    const entries = sortedBy([...(this.#byPoint.get(owed.meteringPoint) ?? []), owed], ({ from }) => from);
    this.#byPoint.set(owed.meteringPoint, joinDays(entries, isAlike));
  }

  /** In the order of the points. A point's entries stay in one part, unless there are hundreds. */
  parts(): Owed[][] {
    const parts: Owed[][] = [];
    for (const [, entries] of sortedBy(this.#byPoint, ([meteringPoint]) => meteringPoint)) {
      for (const [index, owed] of entries.entries()) {
        const part = parts.at(-1);
        if (part && part.length < (index === 0 ? ENTRIES_PER_PART : MOST_ENTRIES_PER_PART)) part.push(owed);
        else parts.push([owed]);
      }
    }
    return parts;
  }
}

function isAlike(left: Owed, right: Owed): boolean {
  const reasons = ["tag", "isWithdrawn", "formerSupplier", "isResent", "community"] as const;
  const fields = ["direction", "of", ...reasons, "only", "notBefore", "triedWith"] as const;
  const isSameMonth = left.of === "reading" || monthOf(left.from) === monthOf(right.from);
  return isSameMonth && fields.every((field) => left[field] === right[field]);
}
