import { detailOf, type RunDetail } from "../../application/runs/run-view.ts";
import { describeProblem } from "../../domain/intake/problems.ts";
import { invariant } from "../../domain/refusal.ts";
import type { RunStatus } from "../../domain/runs/run.ts";
import type { LocalDate } from "../../domain/time/local-date.ts";
import type { Period } from "../../domain/time/period.ts";
import { advanceRun } from "../advance.ts";
import { deliver } from "../deliver.ts";
import type { Market } from "../market.ts";
import { describeReceipt } from "../text/receipts.ts";
import { describeRun } from "../text/runs.ts";

export type Files = Readonly<Record<string, string | Uint8Array>>;

export interface Theatre {
  readonly market: Market;
  readonly setClock: (instant: Date) => void;
  readonly tell?: (text: string) => void;
  /** Is given each dropped file, under `<date>/<sender>/<name>`. */
  readonly keep?: (path: string, content: Files[string]) => Promise<void>;
}

/** What the demo's story is told with. Anything that does not go as the story says ends it. */
export class Stage {
  readonly #theatre: Theatre;
  #today = "" as LocalDate;

  constructor(theatre: Theatre) {
    this.#theatre = theatre;
  }

  get today(): LocalDate {
    return this.#today;
  }

  on(date: string, what: string): void {
    this.#today = date as LocalDate;
    this.#theatre.setClock(new Date(`${date}T09:00:00Z`));
    this.#theatre.tell?.(`\n${date}  ${what}`);
  }

  tell(text: string): void {
    this.#theatre.tell?.(text.replace(/^(?=.)/gm, "    "));
  }

  async drop(sender: string, files: Files): Promise<void> {
    const { market, keep } = this.#theatre;
    for (const [name, content] of Object.entries(files)) await keep?.(`${this.#today}/${sender}/${name}`, content);
    const outgoing = Object.entries(files).map(([name, content]) => ({ sender, name, open: () => content }));
    for (const receipt of await deliver(market, outgoing)) {
      invariant(
        receipt.status === "accepted",
        `the demo's ${receipt.file} is ${receipt.status}: ${receipt.errors.map(describeProblem)}`,
      );
      this.tell(describeReceipt(receipt, 1));
    }
  }

  /** Shows the amounts when a version is published, and one line when it only clears. */
  async run(process: string, period: string, expected: RunStatus): Promise<RunDetail> {
    const { market } = this.#theatre;
    const run = await detailOf(market.platform, await advanceRun(market, { process, period: period as Period }));
    invariant(run.status === expected && !run.failure, `the demo's run should be ${expected}. ${describeRun(run)}`);
    this.tell(describeRun({ ...run, objections: [], parties: expected === "cleared" ? [] : run.parties }));
    return run;
  }
}
