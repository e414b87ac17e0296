import type { ComponentChildren, VNode } from "preact";
import type { RunDetail } from "../api.ts";
import { Bullets, Checkbox, Confirm, call, Form, type InputOf, may, type Query } from "../kit/index.ts";
import { effectWords, decisionWords as words } from "../words/decisions.ts";
import { type Frozen, ReopenChoices, reopensIn, showPreview, showWhenReady, termsOfPreview } from "./orders.tsx";
import { processOf, runName } from "./processes.ts";

type Action = InputOf<"POST /api/runs/{run}/decisions">["action"];

/** The operator's ways to go on with, stop or redo a run. */
export function RunActions({ run }: { run: RunDetail }): ComponentChildren {
  if (!may("POST /api/runs/{run}/decisions")) return null;
  const { process, period, next, status, version, isHeld, clearedOn } = run;
  const hasWork = ["calculate", "distribute", "clear", "invoice"].includes(next);
  const isOver = clearedOn !== undefined || (next === "done" && status !== "published");
  const actions: Action[] = [version > 0 ? "recalculate" : "abandon"];
  if (processOf(run)?.billing) actions.push(isHeld ? "release" : "hold");
  // Asking for a correction that has cleared would start the next one.
  const mayContinue = hasWork && !(processOf(run)?.recurrence === "repeated" && status === "cleared");
  const previewButton = <button type="submit">{words.previewToday}</button>;
  return (
    <>
      {!isOver && <Form onSubmit={() => showPreview({ process, period })} buttons={previewButton} />}
      {!isOver && actions.map((action) => <Decision key={action} run={run} action={action} />)}
      {mayContinue && <Continue run={run} />}
    </>
  );
}

function Continue({ run }: { run: RunDetail }): VNode {
  const { process, period, status } = run;
  const advance = async (allowMissing: boolean): Promise<void> =>
    showWhenReady(await call("POST /api/runs", { process, period, allowMissing }));
  return (
    <Confirm
      label={words.continue}
      title={runName(run)}
      look="primary"
      onConfirm={({ waive }) => advance(Boolean(waive))}
    >
      <p>{words.continueEffect}</p>
      {status === "blocked" && <Checkbox label={words.waive} name="waive" />}
    </Confirm>
  );
}

interface DecisionProps {
  readonly run: Pick<RunDetail, "run" | "process" | "period">;
  readonly action: Action;
  /** What a preview has let in. Without it, the user chooses. */
  readonly previewed?: Frozen;
}

function Decision({ run, action, previewed }: DecisionProps): VNode {
  const decide = async (reason: string, reopens: Frozen): Promise<void> =>
    showWhenReady(await call("POST /api/runs/{run}/decisions", { run: run.run, action, reason, reopens }));
  const usualLook = action === "abandon" ? "danger" : undefined;
  return (
    <Confirm
      label={words[action]}
      title={runName(run)}
      reason="required"
      look={previewed ? "primary" : usualLook}
      onConfirm={({ reason }, data) => decide(reason, previewed ?? reopensIn(data))}
    >
      <p>{effectWords[action]}</p>
      {action === "recalculate" && !previewed && <ReopenChoices process={run.process} />}
      <Bullets of={previewed?.map((what) => words[what]) ?? []} />
    </Confirm>
  );
}

/** From a preview to the real thing: a new run, or a new version of the one that it was compared with. */
export function PreviewActions({ run, query }: { run: RunDetail; query: Query }): ComponentChildren {
  if (!may("POST /api/runs")) return null;
  const { process, period, status, change } = run;
  const { allowMissing, reopens } = termsOfPreview(query);
  if (change) return <Decision run={{ run: change.run, process, period }} action="recalculate" previewed={reopens} />;
  const start = async (reason: string): Promise<void> =>
    showWhenReady(await call("POST /api/runs", { process, period, allowMissing, reopens, reason }));
  const isBlocked = status === "blocked";
  return (
    <Confirm
      label={words.start}
      title={runName({ process, period })}
      look={isBlocked ? undefined : "primary"}
      reason={reopens.length > 0 ? "required" : undefined}
      onConfirm={({ reason }) => start(reason)}
    >
      <p>{isBlocked ? words.startBlocked : words.startEffect}</p>
      <Bullets of={[...(allowMissing ? [words.waive] : []), ...reopens.map((what) => words[what])]} />
    </Confirm>
  );
}
