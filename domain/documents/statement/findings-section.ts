import { grouped } from "../../invoicing/wording.ts";
import { describeCoverage } from "../../runs/data-quality.ts";
import type { DataQuality } from "../../runs/results.ts";
import { html, type Markup, section, table } from "./html.ts";

/** Left out for a party of which the version states nothing. */
export function findingsSection(quality: DataQuality | undefined): Markup | undefined {
  if (!quality) return undefined;
  const rows = quality.findings.map(({ kind, count, kwh = "", eur = "" }) => [
    kind.replaceAll("_", " "),
    ...[String(count), kwh, eur].map(grouped),
  ]);
  const findings =
    rows.length > 0
      ? table(["Finding, heaviest first", "Count", "At stake, kWh", "About, EUR"], rows)
      : html`<p>Nothing was found at odds in your data.</p>`;
  return section("Gaps and findings", describeCoverage(quality, grouped), findings);
}
