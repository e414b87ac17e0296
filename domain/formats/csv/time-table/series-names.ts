import { UnreadableFile } from "../../../intake/problems.ts";
import type { Flow } from "../../../market/master-data.ts";
import type { SeriesKey } from "../../../market/records.ts";
import { ask } from "../ask.ts";
import type { Fields } from "../fields.ts";
import { type Column, columnOf } from "../layout.ts";
import { isActive, type Unit } from "../units.ts";
import { Vocabulary } from "../words.ts";
import type { Block } from "./blocks.ts";
import { type Channel, type Content, contentOf } from "./channels.ts";
import { directionsIn } from "./description.ts";

/** Not the name of a plant or community, which may hold any word. */
const DESCRIBES_VALUES = /^(tarif|(daten)?typ|datenkategorie|description|omschrijving|obis kurzbeschreibung)$/;
const EITHER_WAY = /lieferung/i;
/** Whether one of Enedis's quantities is settled. Peaks and overruns come in W too. */
const QUANTITIES = new Vocabulary({
  PA: true,
  EA: true,
  "Puissance active": true,
  "Energie active": true,
  PMA: false,
  DQ: false,
});
const DIRECTION_OPTION = "--direction consumption or --direction generation";

/** Tells which series a value belongs to. What the file says goes before the sender's options, and those before its name. */
export class SeriesNames {
  readonly #block: Block;
  /** What the lines above say of the values, unless the headings show that it holds for only some of them. */
  readonly #above: Content | undefined;
  readonly #registers = new Map<string, Content | undefined>();
  readonly #remarks: readonly Column[];
  /** By metering point, because a remark may stand only in the first of its rows. */
  readonly #remarked = new Map<string, { readonly text: string; readonly direction?: Flow }>();
  #lastNamed: { readonly id: string; readonly line: number } | undefined;
  #lastUnnamedLine: number | undefined;
  /** Then a row without one could be any point's. */
  #rowsNamePoints = false;

  constructor(block: Block, channels: readonly Channel[]) {
    this.#block = block;
    const directions = new Set(channels.map(({ content }) => content.kind === "energy" && content.direction));
    const hasBoth = directions.has("consumption") && directions.has("generation");
    this.#above = hasBoth ? undefined : block.description.content;
    this.#remarks = hasBoth ? [] : block.sheet.columns.filter(({ words }) => DESCRIBES_VALUES.test(words));
  }

  keyOf(channel: Channel, unit: Unit, fields: Fields): SeriesKey {
    const meteringPoint = this.#meteringPoint(channel, fields);
    const isEnergy = isActive(unit) && (fields.text("quantity") === "" || fields.word("quantity", QUANTITIES));
    const content = isEnergy ? this.#content(channel, fields) : ({ kind: "other" } as const);
    if (content.kind === "community") return { ...content, meteringPoint, community: "" };
    if (content.kind === "other") {
      const parts = [fields.text("register"), fields.text("quantity"), channel.column.heading, fields.text("unit")];
      return { kind: "other", id: meteringPoint, label: parts.filter(Boolean).join(" ") };
    }
    if (content.isRemainder) {
      const message = "where the file has only what is left after sharing, that is read as the metered energy";
      fields.warnOnce(channel.column, message, "the gross energy, if the point is in a community here");
    }
    const remarked = fields.text("register") === "" ? this.#directionInRemarks(meteringPoint, fields) : undefined;
    const inTable =
      remarked && content.direction && remarked !== content.direction
        ? this.#given(`the column says ${content.direction}, but a remark beside it says ${remarked}`, fields.line)
        : (content.direction ?? remarked);
    return { kind: "energy", meteringPoint, direction: this.#direction(inTable, unit, channel, fields) };
  }

  /** Such as `Einspeisung` under `Tarif`. */
  #directionInRemarks(meteringPoint: string, fields: Fields): Flow | undefined {
    const text = this.#remarks.map((column) => fields.text(column)).join(" ");
    const last = this.#remarked.get(meteringPoint);
    if (text === last?.text) return last.direction;
    const [named = last?.direction, other] = directionsIn(text) ?? [];
    const direction = other ? undefined : named;
    this.#remarked.set(meteringPoint, { text, direction });
    return direction;
  }

  #content({ content }: Channel, fields: Fields): Content {
    const register = fields.text("register");
    if (content.kind !== "energy") return content;
    if (register === "") return this.#above && this.#above.kind !== "energy" ? this.#above : content;
    const named = this.#registers.get(register) ?? contentOf(register);
    this.#registers.set(register, named);
    if (named) return named;
    if (!EITHER_WAY.test(register)) {
      throw fields.fault("register", "not a known register", "one that names consumption, offtake or injection");
    }
    const question = "the register may mean delivery to the grid or from it";
    return { kind: "energy", direction: this.#given(question, fields.line) };
  }

  #meteringPoint(channel: Channel, fields: Fields): string {
    const { sheet, description } = this.#block;
    const given = sheet.context.hints.meteringPoint;
    const stated = this.#pointInRow(fields) ?? channel.meteringPoint ?? description.meteringPoint;
    if (stated && given && stated !== given) {
      const message = `the file is for metering point ${stated}, but --metering-point says ${given}`;
      throw new UnreadableFile({ line: fields.line, message, expected: "no --metering-point for this file" });
    }
    return stated ?? given ?? description.pointInName ?? "";
  }

  /** An id that stands only in the first of its rows holds for those below it. */
  #pointInRow(fields: Fields): string | undefined {
    const { line } = fields;
    const last = this.#lastNamed;
    const id = this.#rowsNamePoints ? fields.id("metering_point") : fields.optionalId("metering_point");
    if (id === undefined) {
      this.#lastUnnamedLine = line;
      return last?.id;
    }
    const unnamedLine = this.#lastUnnamedLine;
    if (last === undefined && unnamedLine !== undefined) {
      const message = "the cell is empty, but a later row names a metering point";
      const { sheet } = this.#block;
      sheet.context.problems.error({
        line: unnamedLine,
        field: columnOf(sheet, "metering_point")?.heading,
        message,
        expected: "an id",
      });
    }
    this.#rowsNamePoints ||= last !== undefined && last.line !== line && (unnamedLine ?? 0) < last.line;
    this.#lastNamed = { id, line };
    return id;
  }

  #direction(inTable: Flow | undefined, unit: Unit, { column }: Channel, fields: Fields): Flow {
    const { sheet, description, habits } = this.#block;
    const given = sheet.context.hints.direction;
    const above = this.#above?.kind === "energy" ? this.#above.direction : undefined;
    if (inTable && above && inTable !== above && fields.text("register") === "") {
      return this.#given(`the column says ${inTable}, but the lines above it say ${above}`, sheet.header.line);
    }
    const stated = inTable ?? above;
    if (stated && given && stated !== given) {
      fields.warnOnce(column, `the file says ${stated}, which holds against --direction ${given}`);
    }
    const direction = stated ?? given;
    if (direction) return direction;
    // No export of a single meter counts in megawatts.
    const customary = habits.isOfMeter && unit.exponent <= 0 ? (["consumption"] as const) : [];
    const [assumed, other] = description.directionsInTitle ?? customary;
    if (assumed === undefined || other)
      return this.#given("the file does not say whether its energy is consumption or generation", sheet.header.line);
    fields.warnOnce(column, `the table names no direction, and is read as ${assumed}`, DIRECTION_OPTION);
    return assumed;
  }

  #given(question: string, line: number): Flow {
    const { context } = this.#block.sheet;
    if (context.hints.direction === undefined) ask(context, { line, message: question, expected: DIRECTION_OPTION });
    return context.hints.direction ?? "consumption";
  }
}
