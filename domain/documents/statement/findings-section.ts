import { scaled } from "../../invoicing/figures.ts";
import type { Locale } from "../../locales/locale.ts";
import type { FindingKind } from "../../metering/findings.ts";
import type { DataQuality } from "../../runs/results.ts";
import { html, type Markup, section, table } from "./html.ts";

/** Left out for a party of which the version states nothing. */
export function findingsSection(quality: DataQuality | undefined, locale: Locale): Markup | undefined {
  if (!quality) return undefined;
  const { statement: words } = locale.words;
  const names: Readonly<Record<FindingKind, string>> = locale.words.findings;
  const inKwh = (kwh: string): string => locale.kwh(scaled(kwh));
  const rows = quality.findings.map(({ kind, count, kwh, eur = "" }) => [
    names[kind as FindingKind] ?? kind.replaceAll("_", " "),
    locale.number(count),
    kwh === undefined ? "" : inKwh(kwh),
    locale.number(eur),
  ]);
  const headings = [words.finding, words.count, `${words.atStake}, kWh`, `${words.about}, EUR`];
  const findings = rows.length > 0 ? table(headings, rows) : html`<p>${words.noFindings}</p>`;
  const filled = words.filledIn(locale.number(quality.filledPercent), inKwh(quality.filledKwh), inKwh(quality.kwh));
  return section(words.findings, `${filled} ${words.missing(locale.number(quality.missingPercent))}`, findings);
}
