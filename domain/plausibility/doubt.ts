import type { Problem } from "../intake/problems.ts";
import type { Finding } from "../metering/findings.ts";
import type { Span } from "../time/quarter-hour.ts";
import type { Zone } from "../time/zone.ts";

/** Something that counts as delivered, though it looks wrong. A receipt warns of it, and a run lists it. */
export interface Doubt extends Pick<Finding, "kind" | "milliWh" | "detail"> {
  readonly span: Span;
}

export function warningOf(subject: string, { span, detail }: Doubt, zone: Zone): Problem {
  return { message: `${subject}, ${zone.format(span.start)} to ${zone.format(span.end)}: ${detail}` };
}

const FIGURE = new Intl.NumberFormat("en", { maximumFractionDigits: 6, maximumSignificantDigits: 6 });

/** For a sentence. Energies and prices are both held in millionths. */
export function figure(millionths: number): string {
  return FIGURE.format(millionths / 1e6);
}

export function times(factor: number): string {
  return `${FIGURE.format(Math.round(factor))} times`;
}
