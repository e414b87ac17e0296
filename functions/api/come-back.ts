import { z } from "zod";
import type { Unfinished } from "../../application/runs/await-explanation.ts";
import { STAGES } from "../../domain/explain/progress.ts";
import { ComeBack } from "./route.ts";
import { moment } from "./schemas.ts";

/* What the routes that explain share, since an explanation may outlast its request. */

/** It leaves room for a cold start within the 29 seconds that a request has. */
const LONGEST_WAIT_SECONDS = 24;
const RETRY_AFTER_SECONDS = 1;

export const waitField = z.coerce
  .number<number>()
  .min(0)
  .max(LONGEST_WAIT_SECONDS)
  .default(LONGEST_WAIT_SECONDS)
  .describe("How many seconds to wait for the answer before status 202.");

export const unfinishedSchema = z
  .object({
    status: z.enum(["working", "waiting"]).describe("It is waiting until another of the party's explanations ends."),
    startedAt: moment.optional(),
    progress: z.array(z.object({ stage: z.enum(STAGES), done: z.int(), total: z.int() })).describe("The stages begun."),
    location: z.string().describe("What to GET for the answer: the same question, held to its version."),
    retryAfterSeconds: z.int(),
  })
  .meta({ id: "Unfinished" });
export type UnfinishedExplanation = z.output<typeof unfinishedSchema>;

/** `at` is in epoch milliseconds, as the route got it. */
export function comeBackTo(
  path: string,
  { at, ...fields }: { at?: number; [name: string]: unknown },
  state: Unfinished,
): ComeBack {
  const all = { ...fields, at: at === undefined ? undefined : new Date(at).toISOString() };
  const given = Object.entries(all).filter(([, value]) => value !== undefined);
  const query = new URLSearchParams(given.map(([name, value]): [string, string] => [name, String(value)]));
  return new ComeBack(`${path}?${query}`, RETRY_AFTER_SECONDS, state);
}
