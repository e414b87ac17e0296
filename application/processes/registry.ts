import { billing } from "./billing/definition.ts";
import { correction, firstClearing, secondClearing } from "./clearing/definitions.ts";
import type { ProcessDefinition } from "./definition.ts";
import { reconciliationPhase1, reconciliationPhase2, rectification } from "./reconciliation/definitions.ts";
import { sharing } from "./sharing/definition.ts";

/** Every kind of run. The CLI, API, portal, calendar, schedule, state machines and `verify` know no other list. */
export const PROCESSES: readonly ProcessDefinition[] = [
  firstClearing,
  correction,
  secondClearing,
  sharing,
  reconciliationPhase1,
  rectification,
  reconciliationPhase2,
  billing,
];
