import type { ProcessDefinition } from "../application/processes/definition.ts";
import { PROCESSES } from "../application/processes/registry.ts";
import { takesPeriod } from "../domain/runs/process.ts";
import type { Period } from "../domain/time/period.ts";
import { WrongUsage } from "./invocation.ts";

/** The process that `run` and its like mean by a name and `--phase`. */
export function processOf(name: string, period: Period, phase: string | undefined): ProcessDefinition {
  const process = PROCESSES.find(({ command }) => command.name === name && command.phase === (phase ?? command.phase));
  if (!process) throw new WrongUsage(`${name} has no --phase ${phase}.`);
  if (takesPeriod(process, period)) return process;
  throw new WrongUsage(
    `${name} takes a ${process.period}, such as ${process.period === "month" ? "2024-10" : "2024-Q4"}.`,
  );
}
