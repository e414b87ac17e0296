import type { Problem } from "../../intake/problems.ts";
import { type Fit, quoted } from "./find-header.ts";
import { PRICE_WORD } from "./units.ts";
import { wordsOf } from "./words.ts";

const FEWEST_TO_RESEMBLE = 2;
const PRICES = "prices as kind,start,end,eur_per_mwh";
const ENERGY = "energy as metering_point,direction,start,end,kwh";

/** By the words of a header that fits no layout. The first that fits holds. */
const PLAIN_LAYOUTS: readonly (readonly [words: RegExp, layout: string])[] = [
  [/\b(eur|euro|ct)\b|price/, PRICES],
  [PRICE_WORD, PRICES],
  [/(^| )(s?lp|h0|g0|l0|h25|g25)( |$)|profil/, "profiles as profile,start,kwh"],
  [
    /mitglied|member|teilnehm|gemeinschaft|communit|deelnemer|(vor|nach)name/,
    "members as community,method,metering_point,direction,key_percent,valid_from",
  ],
  [/\b(iban|firma|company|vat|uid)\b/, "parties as party_id,name,role"],
];

/** It lacks little, and most of its headings are the layout's. Any table of times is like every publisher's. */
function isNear({ layout, columns, missing, unknown }: Fit): boolean {
  const isMostlyKnown = columns.length >= Math.max(FEWEST_TO_RESEMBLE, unknown.length, 2 * missing.length);
  return isMostlyKnown && !layout.isTimeTable && (!layout.isForeign || missing.length === 1);
}

/** Whether a worksheet holds data rather than notes. */
export function resemblesTable(fit: Fit): boolean {
  const hasTimes = fit.columns.some(({ rule }) => rule.holds === "time");
  return fit.missing.length === 0 || isNear(fit) || (hasTimes && fit.columns.length >= FEWEST_TO_RESEMBLE);
}

/** Why no row serves as a header. */
export function headerProblem(fit: Fit | undefined, isForPrices = false): Problem {
  if (fit === undefined) return { message: "the file is empty", expected: "a header and at least one row" };
  const { layout, header, missing, unknown } = fit;
  if (!isNear(fit)) return whatWasUnderstood(fit, isForPrices);
  const strangers = unknown.length > 0 ? `, and does not know ${unknown.map(quoted).join(", ")}` : "";
  const rules = Object.entries(layout.columns).filter(([, rule]) => !(layout.isForeign && rule.optional));
  const names = rules.map(([name, rule]) => (rule.optional ? `${name} (optional)` : name));
  return {
    line: header.line,
    message: `the header fits no layout; the nearest, ${layout.title}, misses ${missing.join(", ")}${strangers}`,
    expected: `the columns ${names.join(", ")}`,
  };
}

function whatWasUnderstood({ header, columns }: Fit, isForPrices: boolean): Problem {
  const roles = {
    times: columns.filter(({ rule }) => rule.holds === "time"),
    "metering points": columns.filter(({ name }) => name === "metering_point"),
    values: columns.filter(({ rule }) => rule.holds === "number"),
  };
  const found = Object.entries(roles).flatMap(([role, [first]]) => (first ? `${role} in ${quoted(first)}` : []));
  const lacking = roles.times.length === 0 ? "no times" : "no values with a unit of energy or price";
  const isComplete = roles.times.length > 0 && roles.values.length > 0;
  const understood =
    found.length > 0 ? `; this one has ${found.join(" and ")}${isComplete ? "" : `, but ${lacking}`}` : "";
  const words = wordsOf(header.cells.join(" "));
  const isListOfPoints = roles["metering points"].length > 0 && roles.times.length === 0;
  const points = "metering points as metering_point,direction,valid_from,grid_operator,balance_group,metering";
  const plain = PLAIN_LAYOUTS.find(([pattern]) => pattern.test(words))?.[1] ?? (isListOfPoints ? points : ENERGY);
  return {
    line: header.line,
    message: `no line is the header of a known layout${understood}`,
    value: header.cells.join(" | "),
    expected: `${isForPrices ? PRICES : plain}; docs/csv-files.md lists all layouts`,
  };
}
