import type { Explanation } from "../../domain/explain/explanation.ts";
import type { Progress } from "../../domain/explain/progress.ts";
import { formatQuarterHour, type QuarterHour, type Span, shift } from "../../domain/time/quarter-hour.ts";

export interface Question {
  readonly party: string;
  readonly isBilled: boolean;
  readonly at?: QuarterHour;
  readonly limit: number;
  /** In a billing run, only this contract or charge. */
  readonly contract?: string;
  readonly charge?: string;
  readonly progress: Progress;
}

export type Sections = Omit<Explanation, "run" | "process" | "period" | "version" | "timeZone" | "party" | "isBilled">;

/** The part of a period that is asked about. */
export function spanAsked({ at }: Question, period: Span): Span {
  return at === undefined ? period : { start: at, end: shift(at, 1) };
}

/** The text that marks a report's rows for the quarter-hour in question. Undefined for the whole period. */
export function cellOfQuarterHour({ at }: Pick<Question, "at">): string | undefined {
  return at === undefined ? undefined : `,${formatQuarterHour(at)},`;
}
