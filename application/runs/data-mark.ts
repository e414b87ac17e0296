import { monthsBehind } from "../../domain/runs/process.ts";
import type { Run } from "../../domain/runs/run.ts";
import { type Change, dataMarkOf } from "../../storage/changes.ts";
import { processNamed } from "../processes/lookup.ts";

/** A digest that changes whenever a delivery is accepted that a run may depend on. */
export function dataMarkFor(changes: readonly Change[], { process, period }: Pick<Run, "process" | "period">): string {
  const definition = processNamed(process);
  return dataMarkOf(changes, monthsBehind(definition, period), definition.inputs);
}
