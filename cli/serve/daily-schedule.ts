import { todayOf } from "../../domain/runs/lifecycle.ts";
import type { LocalDate } from "../../domain/time/local-date.ts";
import { listChanges } from "../../storage/changes.ts";
import { readConfig } from "../../storage/registers.ts";
import { advanceAll } from "../advance.ts";
import { forwardPromptly } from "../forward-promptly.ts";
import type { Market } from "../market.ts";

/** What EventBridge Scheduler does on AWS. It asks for the day instead of setting a timer, since a laptop sleeps. */
export class DailySchedule {
  readonly #market: Market;
  #lastDay: LocalDate | undefined;
  #lastMarks = "";

  constructor(market: Market) {
    this.#market = market;
  }

  /** Ticks on a new day, and in between sends on what has arrived. What throws is tried again at the next call. */
  async keepUp(): Promise<void> {
    const { table, clock, log } = this.#market.platform;
    const marks = (await listChanges(table)).map(({ mark }) => mark).join();
    let cause: string | undefined;
    if (todayOf(await readConfig(table), clock()) !== this.#lastDay) {
      const { report, forwardingFailure } = await advanceAll(this.#market);
      this.#lastDay = report.date;
      cause = forwardingFailure;
    } else if (marks !== this.#lastMarks) cause = await forwardPromptly(this.#market);
    this.#lastMarks = marks;
    if (cause) log.error("sending on the new values failed", { cause });
  }
}
