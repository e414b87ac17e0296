import { todayOf } from "../../domain/runs/lifecycle.ts";
import type { LocalDate } from "../../domain/time/local-date.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { FORWARDING } from "../../storage/platform/resources.ts";
import { readConfig } from "../../storage/registers.ts";

/** Sends all that is due. Returns the execution. */
export function startDailyForwarding(
  { workflows }: Platform,
  date: LocalDate,
  instalmentShards: readonly number[] = [],
): Promise<string> {
  return workflows.start(FORWARDING, date, { date, isPrompt: false, instalmentShards });
}

/** Sends only what cannot wait for tomorrow's tick. Returns the execution. */
export async function startPromptForwarding({ workflows, table, clock }: Platform): Promise<string> {
  const date = todayOf(await readConfig(table), clock());
  return workflows.start(FORWARDING, `${date}-prompt`, { date, isPrompt: true, instalmentShards: [] });
}
