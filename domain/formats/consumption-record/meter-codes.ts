import type { Flow } from "../../market/master-data.ts";
import type { Measure } from "../../series/point-series.ts";

export interface Meaning {
  /** What a `profile` (P.01) or a `tariff` counts as depends on the record's other codes. */
  readonly role: Measure | "profile" | "tariff";
  readonly direction: Flow;
}

/** A consumer's share and cover carry 2.9.0, so the direction cannot be read from the OBIS code. */
const CODES: readonly (Meaning & { readonly code: string })[] = [
  { code: "1.9.0 G.01", role: "measured", direction: "consumption" },
  { code: "2.9.0 G.01", role: "measured", direction: "generation" },
  { code: "1.9.0 G.01T", role: "participating", direction: "consumption" },
  { code: "2.9.0 G.01T", role: "participating", direction: "generation" },
  { code: "2.9.0 G.02", role: "offered", direction: "consumption" },
  { code: "2.9.0 G.03", role: "covered", direction: "consumption" },
  { code: "2.9.0 G.03R", role: "renewable", direction: "consumption" },
  { code: "2.9.0 P.01T", role: "surplus", direction: "generation" },
  { code: "1.9.0 P.01", role: "profile", direction: "consumption" },
  { code: "2.9.0 P.01", role: "profile", direction: "generation" },
  { code: "1.9.0", role: "measured", direction: "consumption" },
  { code: "2.9.0", role: "measured", direction: "generation" },
];

/** Active electric energy over a period: import or export, a tariff, and ebUtilities' suffix. */
const ACTIVE_ENERGY = /^1-\d+:([12])\.2?9\.(\d+)(?:\*255)?\s*(?:([A-Z])\.?(\d+[A-Z]?))?$/;

/** Undefined for a code that is never settled, such as a register reading or reactive energy. */
export function meaningOf(meterCode: string): Meaning | undefined {
  const [, flow, tariff, letter, number] = ACTIVE_ENERGY.exec(meterCode.toUpperCase()) ?? [];
  if (flow === undefined) return undefined;
  const suffix = letter ? ` ${letter}.${number}` : "";
  const meaning = CODES.find(({ code }) => code === `${flow}.9.0${suffix}`);
  if (tariff === "0") return meaning;
  return meaning && !isCommunityCode(meterCode) ? { ...meaning, role: "tariff" } : undefined;
}

export function isCommunityCode(meterCode: string): boolean {
  return /G\.?0\d|P\.?01T/i.test(meterCode);
}

export function meterCodeOf({ role, direction }: Meaning): string | undefined {
  const known = CODES.find((one) => one.role === role && one.direction === direction);
  return known && `1-1:${known.code}`;
}
