import { call, type InputOf, poll } from "../api.ts";
import { addressOf, redraw } from "../place.ts";

/** Starts or continues a run, and shows it once it has gone as far as it can. */
export async function advanceRun(order: InputOf<"POST /api/runs">, watcher: Node): Promise<void> {
  await showWhenReady(await call("POST /api/runs", order), watcher);
}

export async function showWhenReady(
  { run, execution }: { run: string; execution?: string },
  watcher: Node,
): Promise<void> {
  if (execution !== undefined) {
    const progress = await poll(watcher, async () => {
      const answer = await call("GET /api/runs/{run}/progress", { run, execution });
      return answer.isWorking ? undefined : answer;
    });
    if (!progress) return;
    if (progress.failure && !(await call("GET /api/runs/{run}", { run })).failure) throw new Error(progress.failure);
  }
  history.pushState(null, "", addressOf("run", { run }));
  redraw();
}
