import { Zone } from "../../time/zone.ts";
import { labelled, titlesOf } from "./labels.ts";
import type { Column, Sheet } from "./layout.ts";
import { wordsOf } from "./words.ts";

const FIXED_OFFSET = /\b(?:UTC|GMT) ?([+-])0?(\d|1[0-2])\b/i;
/** An offset beside it holds for part of the year only. */
const SUMMER_TIME = /\b(cest|mesz|eest|west)\b/i;
const ZONE_WORDS = [
  { words: /\b(cet|cest|mez|mesz)\b/, zone: "Europe/Brussels" },
  { words: /\b(eet|eest)\b/, zone: "Europe/Helsinki" },
  { words: /\bwet\b/, zone: "Europe/Lisbon" },
  { words: /\b(utc|gmt)\b/, zone: "UTC" },
];
const ZONE_LABEL = /^(zeitzone|time ?zone|tijdzone|fuseau( horaire)?)$/;
const ABOUT_TIMES = /zeit|time|tijd|heure|horodat|^(utc|gmt)\b/i;
/** Its zone is that of one moment, such as the file's creation. */
const HAS_DATE = /\d[-./]\d\d?[-./]\d/;
/** UTC is then named only for comparison: `local time, not UTC`, or as Windows has it, `(UTC+01:00) Amsterdam, Berlin`. */
const LOCAL_CLOCK = /^(?=.*(UTC|GMT)).*(lo[ck]aa?l|ortszeit|sommerzeit)|\((UTC|GMT)[^)]*\) *\p{L}+,/iu;

/** A zone in one heading holds for the other time columns too, unless they name their own. Headings go before the lines above. */
export function zonesOf(sheet: Sheet): Map<Column, Zone> {
  const { columns, layout, context } = sheet;
  const times = columns.filter(({ rule }) => rule.holds === "time");
  const inHeadings = times.map(({ heading }) => zoneIn(heading));
  const common = (layout.isForeign ? (inHeadings.find(Boolean) ?? zoneAbove(sheet)) : undefined) ?? layout.zone;
  const zoneOf = (name: string | undefined): Zone => (name === undefined ? context.zone : Zone.named(name));
  return new Map(times.map((column, index) => [column, zoneOf(inHeadings[index] ?? common)]));
}

function zoneAbove({ above, header, layout, context }: Sheet): string | undefined {
  const isStatement = (title: string): boolean =>
    ABOUT_TIMES.test(title) && !HAS_DATE.test(title) && zoneIn(title) !== undefined;
  const value = labelled(ZONE_LABEL, above) ?? titlesOf(above).find(isStatement);
  if (value === undefined) return undefined;
  const zone = LOCAL_CLOCK.test(value) ? undefined : zoneIn(value);
  if (zone) return zone;
  const message = `the time zone above the header is not known, and times without an offset are read in ${layout.zone ?? context.zone.name}`;
  context.problems.warn({ line: header.line, message, value, expected: "a zone such as UTC, CET or Europe/Vienna" });
  return undefined;
}

function zoneIn(text: string): string | undefined {
  const place = /\b[A-Z][a-z]+\/[A-Z]\w+/.exec(text)?.[0];
  if (place && Intl.supportedValuesOf("timeZone").includes(place)) return place;
  const [, sign, hours] = FIXED_OFFSET.exec(text) ?? [];
  // The zone database counts these the other way round.
  if (sign && !SUMMER_TIME.test(text)) return `Etc/GMT${sign === "+" ? "-" : "+"}${hours}`;
  const words = wordsOf(text);
  return ZONE_WORDS.find((one) => one.words.test(words))?.zone;
}
