import { UnreadableFile } from "../../../intake/problems.ts";
import type { Flow } from "../../../market/master-data.ts";
import type { CommunityKey } from "../../../market/records.ts";
import { type Column, columnsOf, type Sheet } from "../layout.ts";
import { type Unit, unitIn } from "../units.ts";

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
  [/eigendeckung erneuerb/, { kind: "community", direction: "consumption", measure: "renewable" }],
  [/eigendeckung teilnehmer/, { kind: "other" }],
  [/eigendeckung/, { kind: "community", direction: "consumption", measure: "covered" }],
  [/ideeller anteil/, { kind: "community", direction: "consumption", measure: "offered" }],
  [/(gemeinschafts|rest(netz)?)ue?berschuss/, { kind: "community", direction: "generation", measure: "surplus" }],
  [/gemeinschaft|\beeg\b/, { kind: "other" }],
  [/rest(netz)?(bezug|verbrauch)/, { kind: "energy", direction: "consumption", isRemainder: true }],
  [
    /einspeis|erzeugung|gemessene menge|inject|generation|\bprod|\b2 [89] \d\b/,
    { kind: "energy", direction: "generation" },
  ],
  [/verbrauch|bezug|afname|offtake|\bcons(o|um|$)|\b1 [89] \d\b/, { kind: "energy", direction: "consumption" }],
];
export const ALL_TARIFFS = /gesamt|einheitstarif|total/;
const POINT_IDS = /(?<![A-Z\d])((?:AT|DE)\d{6}[\dA-Z]{25}|54\d{16})(?![A-Z\d])/;

/** A value column, with the columns that qualify it. */
export interface Channel {
  readonly column: Column;
  readonly content: Content;
  readonly unit?: Unit;
  readonly meteringPoint?: string;
  readonly status?: Column;
  readonly substitute?: Column;
}

export function contentOf(words: string): Content | undefined {
  return CONTENTS.find(([pattern]) => pattern.test(words))?.[1];
}

export function meteringPointIn(text: string): string | undefined {
  return POINT_IDS.exec(text.toUpperCase())?.[1];
}

/** Each series is taken from one column. The others are counted on the receipt and not settled. */
export function channelsOf(sheet: Sheet): Channel[] {
  const columns = columnsOf(sheet, "value");
  const channels = columns.map((column): Channel => {
    const beside = (name: string): Column | undefined =>
      columnsOf(sheet, name).find(({ index }) => ownerOf(index, columns) === column);
    return {
      column,
      content: contentOf(column.words) ?? { kind: "energy" },
      unit: unitIn(column.words),
      meteringPoint: meteringPointIn(column.heading),
      status: beside("status"),
      substitute: beside("substitute"),
    };
  });
  if (channels.every(({ content }) => content.kind === "other")) {
    const message = "the file holds meter readings or other figures, but no energy per interval";
    throw new UnreadableFile({ line: sheet.header.line, message, expected: "the export of consumption or feed-in" });
  }
  return channels.map((channel) => {
    const rivals = channels.filter((other) => givesSameSeries(channel, other));
    return preferredOf(rivals, sheet) === channel ? channel : { ...channel, content: { kind: "other" } };
  });
}

/** A status belongs to the value on its left, unless that is a meter index. */
function ownerOf(index: number, values: readonly Column[]): Column | undefined {
  const settled = values.filter(({ words }) => !INDEX.test(words));
  const [first] = settled;
  const owner = settled.findLast((column) => column.index < index) ?? first;
  // A mean power only repeats the energy beside it.
  return owner && unitIn(owner.words)?.isPower ? first : owner;
}

function givesSameSeries(left: Channel, right: Channel): boolean {
  const [one, other] = [left.content, right.content];
  if (left.meteringPoint && right.meteringPoint && left.meteringPoint !== right.meteringPoint) return false;
  if (one.kind === "community" && other.kind === "community") return one.measure === other.measure;
  if (one.kind !== "energy" || other.kind !== "energy" || left.unit?.isReactive || right.unit?.isReactive) {
    return left === right;
  }
  return one.direction === other.direction || one.direction === undefined || other.direction === undefined;
}

function preferredOf(rivals: readonly Channel[], { header }: Sheet): Channel | undefined {
  const [best, second] = rivals.toSorted((left, right) => rankOf(left) - rankOf(right));
  if (best?.content.kind !== "energy" || second === undefined || rankOf(best) < rankOf(second)) return best;
  const message = `${JSON.stringify(best.column.heading)} and ${JSON.stringify(second.column.heading)} may both be the metered energy`;
  throw new UnreadableFile({ line: header.line, message, expected: "one such column; remove the other" });
}

/** Lower is better: energy before power, gross before what sharing left, all tariffs before one, named before unnamed. */
function rankOf({ column, content, unit }: Channel): number {
  if (content.kind !== "energy") return 0;
  const drawbacks = [unit?.isPower, content.isRemainder, !ALL_TARIFFS.test(column.words), !content.direction];
  return drawbacks.reduce((rank, drawback) => rank * 2 + (drawback ? 1 : 0), 0);
}
