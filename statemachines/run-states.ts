import type { FunctionName } from "../storage/platform/resources.ts";
import { type ArnOf, choice, fanOut, type State, type States, task } from "./language.ts";

/*
 * The pieces of a run's state machine. Its input is `{ "run": id }`. The state grows `phase` (what to do next),
 * `calculation` (the folder of the pins), `plan` (the items of the next Map) and `outcome`.
 */
export class RunStates {
  readonly #arnOf: ArnOf;

  constructor(arnOf: ArnOf) {
    this.#arnOf = arnOf;
  }

  /** An execution starts wherever the run has got to, which is also how a failed one is recovered. */
  resuming(phases: Readonly<Record<string, string>>): States {
    return {
      LoadRun: this.#lifecycle("load", "WhichPhase"),
      WhichPhase: choice("$.phase.next", { calculate: "PinInputs", distribute: "ListRecipients", ...phases }, "Done"),
      Done: { Type: "Succeed" },
      RecordFailure: this.#recordFailure("$$.Execution.Name", "Failed"),
      Failed: { Type: "Fail", ErrorPath: "$.error.Error", CausePath: "$.error.Cause" },
    };
  }

  /** Pins the inputs and fans out over the shards, under the name `work`, and before that under `first`. */
  calculating(work: string, next: string, first?: string): States {
    return {
      PinInputs: this.#step("calculate", { step: "pin" }, "$.calculation", "Prepare"),
      Prepare: this.#calculate("prepare", "$.plan", first ?? work),
      ...(first && this.#map(first, "calculate", "work", "$.plan.first", work)),
      ...this.#map(work, "calculate", "work", "$.plan.items", next),
    };
  }

  /** Checks that nothing is missing, then fans out a second time. */
  merging(name: string): States {
    return {
      CheckCompleteness: this.#calculate("review", "$.outcome", "IsComplete"),
      IsComplete: choice("$.outcome.status", { blocked: "RecordBlocked" }, name),
      ...this.#map(name, "calculate", "merge", "$.outcome.items", "Settle"),
    };
  }

  publishing(): States {
    const folder = { "folder.$": "$.calculation.folder" };
    return {
      Settle: this.#calculate("settle", "$.outcome", "IsSettled"),
      IsSettled: choice("$.outcome.status", { blocked: "RecordBlocked" }, "WriteDocuments"),
      RecordBlocked: this.#step(
        "lifecycle",
        { step: "block", ...folder, "reasons.$": "$.outcome.reasons", "isEmpty.$": "$.outcome.isEmpty" },
        null,
        "Blocked",
      ),
      Blocked: { Type: "Succeed", Comment: "The daily schedule tries again." },
      WriteDocuments: this.#calculate("seal", null, "Publish"),
      Publish: this.#step("lifecycle", { step: "publish", ...folder }, "$.phase", "WhichPhase"),
      ListRecipients: this.#step("send-results", { step: "plan" }, "$.calculation", "SendToPartners"),
      ...this.#map("SendToPartners", "send-results", "send", "$.calculation.items", "MarkSent"),
      MarkSent: this.#step(
        "lifecycle",
        { step: "mark-sent", "version.$": "$.calculation.version" },
        "$.phase",
        "WhichPhase",
      ),
    };
  }

  static readonly SETTLING_PHASES = {
    "await-objections": "WaitForObjections",
    hold: "HeldByObjection",
    "await-clearing": "WaitForClearingDate",
    clear: "Clear",
    invoice: "PlanInvoices",
  };

  /** The comm and clearing phases. */
  settling(): States {
    const { "await-clearing": wait, clear, hold } = RunStates.SETTLING_PHASES;
    return {
      WaitForObjections: { Type: "Wait", TimestampPath: "$.phase.until", Next: "CheckObjections" },
      CheckObjections: this.#lifecycle("load", "AnyObjection"),
      AnyObjection: choice(
        "$.phase.next",
        { hold, calculate: "PinInputs", "await-clearing": wait, clear },
        "WhichPhase",
      ),
      HeldByObjection: { Type: "Succeed", Comment: "The daily schedule goes on once the objection is resolved." },
      WaitForClearingDate: { Type: "Wait", TimestampPath: "$.phase.until", Next: "Clear" },
      Clear: this.#lifecycle("clear", "WhichPhase"),
      ...this.#invoicing(),
    };
  }

  /** Drafts in one Map, draws the numbers in between, and stores the documents in another. */
  #invoicing(): States {
    const planned = { "folder.$": "$.plan.folder" };
    return {
      PlanInvoices: this.#step("invoice", { step: "plan" }, "$.plan", "DraftInvoices"),
      ...this.#map("DraftInvoices", "invoice", "draft", "$.plan.items", "ReserveNumbers", "$.plan.folder"),
      ReserveNumbers: this.#step("invoice", { step: "reserve", ...planned }, "$.calculation", "IssueInvoices"),
      ...this.#map("IssueInvoices", "invoice", "issue", "$.calculation.items", "CloseBooks"),
      CloseBooks: this.#step("invoice", { step: "close", ...planned }, "$.outcome", "HasCleared"),
      HasCleared: choice("$.outcome.status", { cleared: "Cleared" }, "LoadRun"),
      Cleared: { Type: "Succeed" },
    };
  }

  #lifecycle(step: string, next: string): State {
    return this.#step("lifecycle", { step }, "$.phase", next);
  }

  #calculate(step: string, resultPath: string | null, next: string): State {
    return this.#step("calculate", { step, "folder.$": "$.calculation.folder" }, resultPath, next);
  }

  #step(name: FunctionName, parameters: Record<string, string>, resultPath: string | null, next: string): State {
    return task(
      this.#arnOf(name),
      { ...parameters, "run.$": "$.run" },
      { ResultPath: resultPath, Catch: catching("RecordFailure"), Next: next },
    );
  }

  /** A Map reports only that an item failed, so the item records its own cause. */
  #map(
    name: string,
    worker: FunctionName,
    step: string,
    itemsPath: string,
    next: string,
    folderPath = "$.calculation.folder",
  ): States {
    const parameters = { step, "run.$": "$.run", "folder.$": "$.folder", "item.$": "$.item" };
    const states = {
      [`${name}Item`]: task(this.#arnOf(worker), parameters, {
        OutputPath: null,
        Catch: catching(`${name}RecordFailure`),
        End: true,
      }),
      [`${name}RecordFailure`]: this.#recordFailure("$.execution", `${name}Failed`),
      [`${name}Failed`]: { Type: "Fail", ErrorPath: "$.error.Error", CausePath: "$.error.Cause" } as const,
    };
    const selector = { "run.$": "$.run", "folder.$": folderPath, "execution.$": "$$.Execution.Name" };
    return { [name]: fanOut(itemsPath, selector, states, { Catch: catching("RecordFailure"), Next: next }) };
  }

  #recordFailure(executionPath: string, next: string): State {
    const parameters = { step: "fail", "run.$": "$.run", "execution.$": executionPath, "error.$": "$.error" };
    return task(this.#arnOf("lifecycle"), parameters, { ResultPath: null, Next: next });
  }
}

function catching(next: string): object[] {
  return [{ ErrorEquals: ["States.ALL"], ResultPath: "$.error", Next: next }];
}
