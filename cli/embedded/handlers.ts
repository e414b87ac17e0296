import type { HandlerFactory } from "../../functions/lambda.ts";
import type { FunctionName } from "../../storage/platform/resources.ts";

/** Each is loaded when it is first invoked, so that a command pays only for its own. */
export const HANDLERS: Readonly<Record<FunctionName, () => Promise<{ handlerFor: HandlerFactory }>>> = {
  ingest: () => import("../../functions/ingest/handler.ts"),
  tick: () => import("../../functions/tick/handler.ts"),
  lifecycle: () => import("../../functions/lifecycle/handler.ts"),
  calculate: () => import("../../functions/calculate/handler.ts"),
  "send-results": () => import("../../functions/send-results/handler.ts"),
  invoice: () => import("../../functions/invoice/handler.ts"),
  "send-values": () => import("../../functions/send-values/handler.ts"),
  api: () => import("../../functions/api/handler.ts"),
};

export type Work = "ingesting" | "running";

const CODE_OF_WORK: Readonly<Record<Work, readonly (() => Promise<unknown>)[]>> = {
  ingesting: [HANDLERS.ingest, () => import("../../domain/formats/csv/read-csv.ts")],
  running: [
    HANDLERS.lifecycle,
    HANDLERS.calculate,
    () => import("@aws-sdk/client-sfn"),
    () => import("aws-local-stepfunctions"),
  ],
};

/** Loads the code for the work while the services start. */
export async function loadAhead(work: Work): Promise<void> {
  await Promise.all([import("./ingest-queue.ts"), ...CODE_OF_WORK[work].map((load) => load())]);
}
