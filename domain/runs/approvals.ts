import type { Run, Version } from "./run.ts";
import { latestVersion } from "./run.ts";

/** Bills that can no longer change: those of one issuer in a version, or those of all but some. */
export type FinalPart = { readonly run: string; readonly folder: string } & (
  | { readonly issuer: string }
  | { readonly except: readonly string[] }
);

/** In the order in which they became final. */
export function finalPartsOf(run: Run): FinalPart[] {
  const { id, approvals = [], versions, cleared } = run;
  const approved = approvals.map(({ issuer, version }) => {
    return { run: id, folder: (versions[version - 1] as Version).folder, issuer };
  });
  if (!cleared) return approved;
  const { folder } = latestVersion(run) as Version;
  return [...approved, { run: id, folder, except: approvals.map(({ issuer }) => issuer) }];
}

export function isIn(part: FinalPart, issuer: string): boolean {
  return "issuer" in part ? part.issuer === issuer : !part.except.includes(issuer);
}
