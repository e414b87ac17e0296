import { startPreview } from "../../application/runs/preview.ts";
import type { Period } from "../../domain/time/period.ts";
import type { ActorOption } from "../actor.ts";
import { actorOf } from "../actor.ts";
import { awaitStarted } from "../advance.ts";
import type { Invocation, Outcome } from "../invocation.ts";
import { processOf } from "../process-argument.ts";
import type { ReopenOptions } from "../run-outcome.ts";
import { runOutcome } from "../run-outcome.ts";
import { saveReports } from "../save-reports.ts";
import { paragraphs } from "../text/layout.ts";

interface PreviewOptions extends ActorOption, ReopenOptions {
  readonly phase?: string;
  readonly allowMissing?: boolean;
  readonly out?: string;
}

export async function action(cli: Invocation, name: string, period: Period, options: PreviewOptions): Promise<Outcome> {
  const { phase, allowMissing, reopen: reopens, party, out } = options;
  const process = processOf(name, period, phase).id;
  const market = await cli.market();
  await market.catchUp();
  const missingWaivedBy = allowMissing ? actorOf(options) : undefined;
  const preview = await awaitStarted(
    market,
    await startPreview(market.platform, { process, period, missingWaivedBy, reopens, party }),
  );
  const outcome = await runOutcome(market, preview);
  if (outcome.isRefused || out === undefined) return outcome;
  const files = await saveReports(market.platform, preview, out);
  return { json: { ...outcome.json, out, files }, text: paragraphs(outcome.text, `Its reports are in ${out}.`) };
}
