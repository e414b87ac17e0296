import { todayOf } from "../../domain/runs/lifecycle.ts";
import type { LocalDate } from "../../domain/time/local-date.ts";
import { readConfig } from "../../storage/registers.ts";
import { advanceAll } from "../advance.ts";
import type { Market } from "../market.ts";

/** What EventBridge Scheduler does on AWS. It asks for the day instead of setting a timer, since a laptop sleeps. */
export class DailySchedule {
  readonly #market: Market;
  #lastDay: LocalDate | undefined;

  constructor(market: Market) {
    this.#market = market;
  }

  /** A tick that throws is tried again at the next call. */
  async tickIfNewDay(): Promise<void> {
    const { table, clock, log } = this.#market.platform;
    if (todayOf(await readConfig(table), clock()) === this.#lastDay) return;
    const { report, forwardingFailure } = await advanceAll(this.#market);
    this.#lastDay = report.date;
    if (forwardingFailure) log.error("sending on the new values failed", { cause: forwardingFailure });
  }
}
