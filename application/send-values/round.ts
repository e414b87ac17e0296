import { z } from "zod";
import { type LocalDate, parseLocalDate } from "../../domain/time/local-date.ts";

export const dateSchema = z.custom<LocalDate>((text) => typeof text === "string" && parseLocalDate(text));

/** The date, cut-off time and state of the master data that all workers of one execution share. */
export const roundSchema = z.object({
  today: dateSchema,
  /** ISO 8601. Deliveries that arrive later are left to the next execution, so that this one ends. */
  asOf: z.string(),
  masterDataMark: z.string(),
  isPrompt: z.boolean().optional(),
});
export type Round = z.output<typeof roundSchema>;

/** When a shard's annual values must be looked at again. */
export interface AnnualValuesState {
  /** That of the last whole look. */
  readonly masterDataMark?: string;
  /** A reading counts only once it has ended. */
  readonly nextReadingEnds?: LocalDate;
}

export function isUpToDate({ masterDataMark, nextReadingEnds }: AnnualValuesState, round: Round): boolean {
  return masterDataMark === round.masterDataMark && !(nextReadingEnds && nextReadingEnds <= round.today);
}

/** How far a shard's worker has got. The state machine calls it again until it is done. */
export interface Progress {
  readonly isDone: boolean;
  /** Where the next call goes on. */
  readonly cursor: string;
}

/** A step writes about this many values, some 25 MB of zips, and then stops at the next point or community. */
export const VALUES_PER_STEP = 3_000_000;
const STEPS_PER_CALL = 4;

/** Takes as many steps as fit well within one invocation. */
export async function proceed(cursor: string, step: (cursor: string) => Promise<Progress>): Promise<Progress> {
  let progress: Progress = { isDone: false, cursor };
  for (let count = 0; count < STEPS_PER_CALL && !progress.isDone; count++) progress = await step(progress.cursor);
  return progress;
}
