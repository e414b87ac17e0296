import { UnreadableFile } from "../../../intake/problems.ts";
import type { Flow } from "../../../market/master-data.ts";
import type { CommunityKey } from "../../../market/records.ts";
import { isCommunityCode, meaningOf } from "../../consumption-record/meter-codes.ts";
import { ask } from "../ask.ts";
import { type Column, columnOf, columnsOf, type Sheet } from "../layout.ts";
import { isActive, type Unit, unitIn } from "../units.ts";
import { wordsOf } from "../words.ts";

/** What a value column or a register holds. */
export type Content =
  | { readonly kind: "energy"; readonly direction?: Flow; readonly isRemainder?: boolean }
  | Pick<CommunityKey, "kind" | "direction" | "measure">
  | { readonly kind: "other" };

const INDEX = /za?e?hlerstand|meterstand|\bindex\b/;
/** By the words of a heading or register. The first that fits holds. */
const CONTENTS: readonly [RegExp, Content][] = [
  [INDEX, { kind: "other" }],
  [/blind|piekvermogen|peak|maxim/, { kind: "other" }],
  [/(lade|speicher|fu?e?ll)(zu)?stand|state of charge|\bsoc\b|kapazita|strahlung|irradia/, { kind: "other" }],
  [/eigendeckung erneuerb/, { kind: "community", direction: "consumption", measure: "renewable" }],
  [/eigendeckung teilnehmer/, { kind: "other" }],
  [/eigendeckung/, { kind: "community", direction: "consumption", measure: "covered" }],
  [/ideeller anteil/, { kind: "community", direction: "consumption", measure: "offered" }],
  [/(gemeinschafts|rest(netz)?)ue?berschuss/, { kind: "community", direction: "generation", measure: "surplus" }],
  [/gemeinschaft|\beeg\b/, { kind: "other" }],
  [/rest(netz)?(bezug|verbrauch)/, { kind: "energy", direction: "consumption", isRemainder: true }],
  [/rest(netz)?(lieferung|einspeisung)/, { kind: "energy", direction: "generation", isRemainder: true }],
  [
    /einspeis|erzeugung|gemessene menge|inject|generation|\bprod(\b|u[ck]ti)|\b2 [89] \d\b/,
    { kind: "energy", direction: "generation" },
  ],
  [/verbrauch|bezug|afname|offtake|\bcons(o|um|$)|\b1 [89] \d\b/, { kind: "energy", direction: "consumption" }],
];
/** Beside a lone date, such a figure is master data and not that day's energy. */
const LONG_TERM = /\b(jahres|monats|jaar|maand|annual|annuel|yearly|monthly|mensuel)/;
const METER_CODE = /1-\d+:\d+\.\d+\.\d+\s*[A-Z]\.?\d\d[A-Z]?/i;
export const ALL_TARIFFS = /gesamt|einheitstarif|total/;
const POINT_IDS = /(?<![A-Z\d])((?:AT|DE)\d{6}[\dA-Z]{25}|54\d{16})(?![A-Z\d])/;

/** A value column, with the columns that qualify it. */
export interface Channel {
  readonly column: Column;
  readonly content: Content;
  readonly unit?: Unit;
  readonly meteringPoint?: string;
  /** The OBIS code of a meter's count, if the heading has one. */
  readonly register?: string;
  readonly status?: Column;
  readonly substitute?: Column;
  /** The same energy after sharing. */
  readonly standIn?: Channel;
}

/** The table is sound, but holds nothing to settle. A workbook's other sheets may. */
export class NoEnergy extends UnreadableFile {}

/** What a heading, a register or a label says. A community's codes mean what they do in a ConsumptionRecord. */
export function contentOf(text: string): Content | undefined {
  const code = METER_CODE.exec(text)?.[0] ?? text;
  if (!isCommunityCode(code) || !/\d[:.]\d|^[GP]\.?0\d/i.test(code)) {
    const words = wordsOf(text);
    return CONTENTS.find(([pattern]) => pattern.test(words))?.[1];
  }
  const meaning = meaningOf(code);
  if (meaning === undefined) return { kind: "other" };
  const { role, direction } = meaning;
  if (role === "measured" || role === "profile" || role === "tariff") return { kind: "energy", direction };
  return { kind: "community", direction, measure: role };
}

/** Its heading names a metering point or a direction. */
export function isOfMeter({ heading }: Column): boolean {
  return meteringPointIn(heading) !== undefined || contentOf(heading)?.kind === "energy";
}

export function meteringPointIn(text: string): string | undefined {
  return POINT_IDS.exec(text.toUpperCase())?.[1];
}

/** Each series is taken from one column. The others are counted on the receipt and not settled. */
export function channelsOf(sheet: Sheet, wanted: readonly Column[]): Channel[] {
  const columns = columnsOf(sheet, "value");
  const hasCommunityCodes = wanted.some(({ heading }) => isCommunityCode(METER_CODE.exec(heading)?.[0] ?? ""));
  const channels = wanted.map((column): Channel => {
    const beside = (name: string): Column | undefined =>
      columnsOf(sheet, name).find(({ index }) => ownerOf(index, columns) === column);
    const unit = unitIn(column.heading);
    const isOther = (unit && !isActive(unit)) || (LONG_TERM.test(column.words) && !columnOf(sheet, "end"));
    const content: Content = isOther ? { kind: "other" } : (contentOf(column.heading) ?? { kind: "energy" });
    // Beside a community's codes, P.01 is what is left after sharing.
    const isRemainder = content.kind === "energy" && hasCommunityCodes && /\bp 01\b/.test(column.words);
    return {
      column,
      content: isRemainder ? { ...content, isRemainder } : content,
      unit,
      meteringPoint: meteringPointIn(column.heading),
      register: /\b[12] 8 \d\b/.exec(column.words)?.[0],
      status: beside("status"),
      substitute: beside("substitute"),
    };
  });
  if (channels.every(({ content }) => content.kind === "other")) {
    const message = "the file holds meter readings or other figures, but no energy per interval and no price in euros";
    const value = wanted.map(({ heading }) => heading).join(", ");
    throw new NoEnergy({
      line: sheet.header.line,
      message,
      value,
      expected: "values in a unit such as kWh or EUR/MWh",
    });
  }
  return channels.map((channel) => {
    const rivals = channels.filter((other) => givesSameSeries(channel, other));
    if (preferredOf(rivals, sheet) !== channel) return { ...channel, content: { kind: "other" } };
    const isStandIn = ({ column, content }: Channel): boolean =>
      column !== channel.column && content.kind === "energy" && content.isRemainder === true;
    return { ...channel, standIn: rivals.find(isStandIn) };
  });
}

/** A status belongs to the value on its left, unless that is a meter index. */
function ownerOf(index: number, values: readonly Column[]): Column | undefined {
  const settled = values.filter(({ words }) => !INDEX.test(words));
  const [first] = settled;
  const owner = settled.findLast((column) => column.index < index) ?? first;
  // A mean power only repeats the energy beside it.
  return owner && unitIn(owner.words)?.measures === "power" ? first : owner;
}

function givesSameSeries(left: Channel, right: Channel): boolean {
  const one = left.content;
  const other = right.content;
  if (left.meteringPoint && right.meteringPoint && left.meteringPoint !== right.meteringPoint) return false;
  if (one.kind === "community" && other.kind === "community") return one.measure === other.measure;
  if (one.kind !== "energy" || other.kind !== "energy") return left === right;
  return one.direction === other.direction || one.direction === undefined || other.direction === undefined;
}

function preferredOf(rivals: readonly Channel[], { header, context }: Sheet): Channel | undefined {
  const [best, second] = rivals.toSorted((left, right) => rankOf(left) - rankOf(right));
  if (best?.content.kind !== "energy" || second === undefined || rankOf(best) < rankOf(second)) return best;
  const message = `${JSON.stringify(best.column.heading)} and ${JSON.stringify(second.column.heading)} may both be the metered energy`;
  ask(context, { line: header.line, message, expected: "--column with the heading of the one to read" });
  return best;
}

/** Lower is better: energy before power, gross before what sharing left, all tariffs before one, named before unnamed. */
function rankOf({ column, content, unit }: Channel): number {
  if (content.kind !== "energy") return 0;
  const drawbacks = [
    unit?.measures === "power",
    content.isRemainder,
    !ALL_TARIFFS.test(column.words),
    !content.direction,
    !unit,
  ];
  return drawbacks.reduce((rank, drawback) => rank * 2 + (drawback ? 1 : 0), 0);
}
