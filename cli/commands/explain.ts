import { type ExplainRequest, explain } from "../../application/runs/explain.ts";
import { getRun } from "../../storage/runs.ts";
import type { Invocation, Outcome } from "../invocation.ts";
import { describeExplanation } from "../text/explanation.ts";

export async function action(cli: Invocation, id: string, request: ExplainRequest): Promise<Outcome> {
  const { platform } = await cli.market();
  const explanation = await explain(platform, await getRun(platform.table, id), request);
  return { json: explanation, text: describeExplanation(explanation, request.version) };
}
