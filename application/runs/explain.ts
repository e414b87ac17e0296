import type { Explanation } from "../../domain/explain/explanation.ts";
import { intervalOf } from "../../domain/explain/notation.ts";
import { Progress } from "../../domain/explain/progress.ts";
import { NotFound, Refusal } from "../../domain/refusal.ts";
import type { Run } from "../../domain/runs/run.ts";
import { type QuarterHour, quarterHourAt } from "../../domain/time/quarter-hour.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { versionOf } from "../../storage/versions.ts";
import { Published } from "../explanation/published.ts";
import { processNamed } from "../processes/lookup.ts";

export type * from "../../domain/explain/explanation.ts";
export type * from "../../domain/explain/figures.ts";

export interface ExplainRequest {
  readonly party: string;
  /** Epoch milliseconds. The quarter-hour that holds it is explained; without it, the whole period. */
  readonly at?: number;
  /** How many parts each listing names. */
  readonly limit: number;
  /** In a billing run, only this contract or charge. */
  readonly contract?: string;
  readonly charge?: string;
  /** The latest by default. */
  readonly version?: number;
}

/** From a version's pins and reports alone. It writes nothing, and holds only what the party may see. */
export async function explain(
  platform: Platform,
  run: Run,
  request: ExplainRequest,
  progress = new Progress(),
): Promise<Explanation> {
  const { party, limit, contract, charge } = request;
  const published = await Published.open(platform, versionOf(run, request.version).folder);
  const { process, period, version, timeZone, participants } = published.result;
  const { explanation, billing } = processNamed(process);
  if ((contract ?? charge) !== undefined && !billing?.byIssuers) throw new Refusal(`${run.id} bills no contracts.`);
  if (!participants.includes(party) && !explanation.hasOutsiders)
    throw new NotFound(`${party} has no part in version ${version} of ${run.id}.`);
  const at = request.at === undefined ? undefined : quarterHourWithin(published, request.at);
  const isBilled = published.resultOf(party) !== undefined;
  const explainer = await explanation.load();
  return {
    run: run.id,
    process,
    period,
    version,
    timeZone,
    party,
    isBilled,
    at: at === undefined ? undefined : intervalOf(at, published.calculation.zone),
    ...(await explainer(published, { party, isBilled, at, limit, contract, charge, progress })),
  };
}

function quarterHourWithin({ calculation, span: own, result }: Published, epochMs: number): QuarterHour {
  const { readsFrom } = calculation.pins;
  const span = readsFrom ? { ...own, start: calculation.zone.month(readsFrom).start } : own;
  const at = quarterHourAt(epochMs);
  if (at >= span.start && at < span.end) return at;
  const [start, end] = [span.start, span.end].map((bound) => calculation.zone.format(bound));
  const instant = new Date(epochMs).toISOString().replace(".000", "");
  throw new Refusal(`${instant} is outside ${result.run}, which runs from ${start} up to ${end}.`);
}
