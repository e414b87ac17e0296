import { NotFound } from "../../domain/refusal.ts";
import type { ProcessDefinition } from "./definition.ts";
import { PROCESSES } from "./registry.ts";

export function processNamed(id: string): ProcessDefinition {
  const process = PROCESSES.find((one) => one.id === id);
  if (!process) throw new NotFound(`This release has no process "${id}".`);
  return process;
}

/** The process that closes a family's periods for good. */
export function closingProcessOf(family: string): ProcessDefinition | undefined {
  return PROCESSES.find((one) => one.family === family && one.recurrence === "final");
}
