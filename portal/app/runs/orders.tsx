import type { ComponentChildren } from "preact";
import { Checkbox, call, go, type InputOf, poll, type Query } from "../kit/index.ts";
import { decisionWords } from "../words/decisions.ts";
import { processOf } from "./processes.ts";

export type Order = InputOf<"POST /api/previews">;
export type Frozen = NonNullable<Order["reopens"]>;

/** Shows a run once it has gone as far as it can. */
export async function showWhenReady(
  { run, execution }: { run: string; execution?: string },
  query?: Query,
): Promise<void> {
  if (execution !== undefined) {
    const progress = await poll(async () => {
      const answer = await call("GET /api/runs/{run}/progress", { run, execution });
      return answer.isWorking ? undefined : answer;
    });
    if (!progress) return;
    if (progress.failure && !(await call("GET /api/runs/{run}", { run })).failure) throw new Error(progress.failure);
  }
  go("run", { run, ...query });
}

/** The preview's address keeps what was ordered, so that the run which is started from it is the one that was seen. */
export async function showPreview(order: Order): Promise<void> {
  const terms = { waive: order.allowMissing ? "yes" : undefined, reopens: order.reopens?.join() };
  await showWhenReady(await call("POST /api/previews", order), terms);
}

export function termsOfPreview({ waive, reopens }: Query): { allowMissing: boolean; reopens: Frozen } {
  return { allowMissing: waive === "yes", reopens: (reopens?.split(",") ?? []) as Frozen };
}

export function ReopenChoices({ process }: { process: string }): ComponentChildren {
  return processOf({ process })?.freezes.map((what) => (
    <Checkbox key={what} label={decisionWords[what]} name="reopens" value={what} />
  ));
}

export function reopensIn(data: FormData): Frozen {
  return data.getAll("reopens") as Frozen;
}
