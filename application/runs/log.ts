import { sortedBy } from "../../domain/ordering.ts";
import type { Frozen, Run } from "../../domain/runs/run.ts";
import type { LoggedDecision } from "../../storage/decisions.ts";
import { listDecisions } from "../../storage/decisions.ts";
import type { Table } from "../../storage/platform/table.ts";
import { listRuns } from "../../storage/runs.ts";

export interface LogChoice {
  /** Only what this party may see. */
  readonly party?: string;
  /** A run, a receipt or an invoice. */
  readonly subject?: string;
}

/** Who decided what, when and why. Oldest first. */
export async function readDecisionLog(table: Table, { party, subject }: LogChoice): Promise<LoggedDecision[]> {
  const [recorded, runs] = await Promise.all([listDecisions(table), listRuns(table)]);
  const byId = new Map([...recorded, ...runs.flatMap(entriesOfRun)].map((entry) => [entry.id, entry]));
  const chosen = [...byId.values()].filter(
    (entry) =>
      (party === undefined || [entry.party, entry.issuer].includes(party)) &&
      entry.subject === (subject ?? entry.subject),
  );
  return sortedBy(chosen, ({ at }) => at);
}

export function entriesOfRun({ id: subject, objections, decisions = [], approvals = [] }: Run): LoggedDecision[] {
  const reopening = (reopens: readonly Frozen[] = [], party?: string): string | undefined =>
    reopens.length > 0 ? `reopens ${reopens.join(" and ")}${party ? ` for ${party}` : ""}` : undefined;
  const ofObjections = objections.flatMap(({ id, at, by, party, reason, resolution }): LoggedDecision[] => {
    const objection = { id, at, by, action: "object", subject, party, reason, detail: `for ${party}` };
    if (!resolution) return [objection];
    const { decision, reopens, ...resolved } = resolution;
    const detail = reopening(reopens, party) ?? objection.detail;
    return [objection, { ...resolved, action: decision === "upheld" ? "uphold" : "reject", subject, party, detail }];
  });
  const ofDecisions = decisions.map(({ id, at, by, action, reason, reopens, party }) => {
    return { id, at, by, action, subject, reason, detail: reopening(reopens, party) };
  });
  const ofApprovals = approvals.map(({ id, at, by, issuer, version }) => {
    return { id, at, by, action: "approve", subject, party: issuer, detail: `version ${version} for ${issuer}` };
  });
  return [...ofObjections, ...ofDecisions, ...ofApprovals];
}
