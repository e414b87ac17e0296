import type { UnreadableFile } from "../../../intake/problems.ts";
import type { Flow } from "../../../market/master-data.ts";
import { meaningOf } from "../../consumption-record/meter-codes.ts";
import { labelled, titlesOf } from "../labels.ts";
import type { Sheet } from "../layout.ts";
import { parseStamp, parseStep, type Stamp } from "../stamp-text.ts";
import type { Row } from "../table.ts";
import { type Unit, unitIn, unitNamed } from "../units.ts";
import { wordsOf } from "../words.ts";
import { type Content, contentOf, meteringPointIn, NoEnergy } from "./channels.ts";

const LABELS = {
  meteringPoint:
    /^((identifiant |point (de )?reference (de )?mesure )?prm|za?e?hlpunkt(nummer|bezeichnung)?|zp nummer|ean( code)?|metering point( id)?)$/,
  direction:
    /^(grandeur metier|type de comptage|(energie|liefer)?richtung|kennzahl|obis ?(code)?|(energy )?direction)$/,
  unit: /^(unite|(mass)?einheit|eenheid|unit)$/,
  content: /^type de donnees?$/,
  quantity: /^grandeur physique$/,
  start: /^(date de debut|beginn|(zeitraum )?von|exportiere ab|(period )?start)$/,
  end: /^(date de fin|ende|(zeitraum )?bis|exportiere bis|(period )?end)$/,
  step: /^(pas( en minutes)?|(mess)?intervall?|auflosung|resolution)$/,
};
const NOT_PER_INTERVAL = /index|maxim/i;
const MOST_WORDS_OF_UNIT = 3;
const ENEDIS_PRM = /(?<!\d)\d{14}(?!\d)/;

/** What the lines above the header, or between the rows, and the file's name say. */
export interface Description {
  readonly meteringPoint?: string;
  readonly pointInName?: string;
  readonly content?: Content;
  /** The meter code that gave the content. Empty if words did. */
  readonly register?: string;
  readonly unit?: Unit;
  readonly measures?: "energy" | "power";
  readonly start?: Stamp;
  readonly end?: Stamp;
  readonly stepMs?: number;
  /** The words of the lines that hold one text and no label. What they say counts only where nothing else does. */
  readonly title?: string;
  readonly unitInTitle?: Unit;
  /** Or else in the file's name. */
  readonly directionsInTitle?: readonly Flow[];
}

export function saidIn(rows: readonly Row[], { notation, context }: Sheet): Description {
  const said = (label: keyof typeof LABELS): string => labelled(LABELS[label], rows) ?? "";
  const stamp = (text: string): Stamp | undefined => parseStamp(text, notation.dateOrder ?? "dmy", context.zone);
  if (NOT_PER_INTERVAL.test(said("content") + said("quantity") + said("direction"))) throw holdsIndexes(rows[0]?.line);
  const quantity = wordsOf(said("quantity"));
  const shortTitles = titlesOf(rows).filter((title) => wordsOf(title).split(" ").length <= MOST_WORDS_OF_UNIT);
  const point = said("meteringPoint");
  const direction = said("direction");
  const register = meaningOf(direction) ? direction : "";
  return {
    // Text without a digit is the next label, not an id.
    meteringPoint: /\d/.test(point) ? point : meteringPointIn(rows.flatMap(({ cells }) => cells).join(" ")),
    content: /reactive|apparente|tension/.test(quantity) ? { kind: "other" } : contentOf(direction),
    register: direction ? register : undefined,
    unit: [said("unit"), ...shortTitles].map(unitNamed).find(Boolean),
    measures: quantity.startsWith("energie") ? "energy" : quantity.startsWith("puissance") ? "power" : undefined,
    start: stamp(said("start")),
    end: stamp(said("end")),
    stepMs: parseStep(said("step")),
    directionsInTitle: directionsIn(titlesOf(rows).join(" ")),
  };
}

export function descriptionOf(sheet: Sheet): Description {
  const { above, table, layout } = sheet;
  const title = titlesOf(above).join(" ");
  const isOfEnedis = layout.format === "enedis-csv" && /prm|enedis/i.test(table.name);
  const unitInTitle = unitIn(title);
  const said = saidIn(above, sheet);
  return {
    ...said,
    pointInName: meteringPointIn(table.name) ?? (isOfEnedis ? lonePrm(table.name) : undefined),
    title: wordsOf(title),
    // A title's kW or MWh may be a plant's size or a total.
    unitInTitle: unitInTitle?.measures === "price" || /\bin [km]?wh?\b/i.test(title) ? unitInTitle : undefined,
    directionsInTitle: said.directionsInTitle ?? directionsIn(table.name),
  };
}

export function holdsIndexes(line: number | undefined): UnreadableFile {
  const message = "the file holds meter indexes or peaks, not energy per interval";
  return new NoEnergy({ line, message, expected: "the load curve, or the readings as an R15 flow" });
}

export function directionsIn(text: string): Flow[] | undefined {
  const contents = wordsOf(text.replace(/\d+/g, " ")).split(" ").map(contentOf);
  const directions = new Set(contents.flatMap((one) => (one?.kind === "energy" && one.direction) || []));
  return directions.size > 0 ? [...directions] : undefined;
}

/** Fourteen digits that start like a year may be a timestamp. */
function lonePrm(name: string): string | undefined {
  const digits = ENEDIS_PRM.exec(name)?.[0];
  return digits && !/^20[123]\d[01]\d[0-3]/.test(digits) ? digits : undefined;
}
