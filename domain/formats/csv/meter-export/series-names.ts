import { UnreadableFile } from "../../../intake/problems.ts";
import type { Flow } from "../../../market/master-data.ts";
import type { SeriesKey } from "../../../market/records.ts";
import type { Fields } from "../fields.ts";
import { columnOf, type Sheet } from "../layout.ts";
import type { Unit } from "../units.ts";
import type { Channel, Content } from "./channels.ts";
import type { Description } from "./description.ts";
import { contentOfRegister } from "./registers.ts";

const EITHER_WAY = /lieferung/i;
const DIRECTION_OPTION = "--direction consumption or --direction generation";

/** Tells which series a value belongs to. What the file says goes before the sender's options, and those before its name. */
export class SeriesNames {
  readonly #sheet: Sheet;
  readonly #description: Description;
  /** Then a row without one could be any point's. */
  readonly #rowsNamePoints: boolean;

  constructor(sheet: Sheet, description: Description) {
    this.#sheet = sheet;
    this.#description = description;
    const index = columnOf(sheet, "metering_point")?.index ?? -1;
    this.#rowsNamePoints = sheet.notation.firstRows.some(({ cells }) => cells[index]);
  }

  keyOf(channel: Channel, unit: Unit, fields: Fields): SeriesKey {
    const meteringPoint = this.#meteringPoint(channel, fields);
    const content = unit.isReactive ? ({ kind: "other" } as const) : this.#content(channel, fields);
    if (content.kind === "community") return { ...content, meteringPoint, community: "" };
    if (content.kind === "other") {
      const label = [fields.text("register"), channel.column.heading, fields.text("unit")].filter(Boolean).join(" ");
      return { kind: "other", id: meteringPoint, label };
    }
    if (content.isRemainder) {
      const message = "the file has only what is left after sharing, which is read as the consumption";
      fields.warnOnce(channel.column, message, "the gross consumption, if the point is in a community here");
    }
    return { kind: "energy", meteringPoint, direction: this.#direction(content.direction, channel, fields) };
  }

  #content({ content }: Channel, fields: Fields): Content {
    const register = fields.text("register");
    if (register === "" || content.kind !== "energy") return content;
    const named = contentOfRegister(register);
    if (named) return named;
    if (EITHER_WAY.test(register)) {
      const { direction } = this.#sheet.context.hints;
      if (direction) return { kind: "energy", direction };
      throw fields.fault("register", "the register may mean delivery to the grid or from it", DIRECTION_OPTION);
    }
    throw fields.fault("register", "not a known register", "one that names consumption, offtake or injection");
  }

  #meteringPoint(channel: Channel, fields: Fields): string {
    const given = this.#sheet.context.hints.meteringPoint;
    const inRow = this.#rowsNamePoints ? fields.id("metering_point") : fields.optionalId("metering_point");
    const stated = inRow ?? channel.meteringPoint ?? this.#description.meteringPoint;
    if (stated && given && stated !== given) {
      const message = `the file is for metering point ${stated}, but --metering-point says ${given}`;
      throw new UnreadableFile({ line: fields.line, message, expected: "no --metering-point for this file" });
    }
    return stated ?? given ?? this.#description.pointInName ?? "";
  }

  #direction(inColumn: Flow | undefined, channel: Channel, fields: Fields): Flow {
    const { context, header } = this.#sheet;
    const given = context.hints.direction;
    const stated = inColumn ?? this.#description.direction;
    if (stated && given && stated !== given) {
      fields.warnOnce(channel.column, `the file says ${stated}, which holds against --direction ${given}`);
    }
    const above = this.#description.direction;
    if (above && above !== stated) {
      fields.warnOnce(channel.column, `the column says ${stated}, which holds against ${above} in the lines above it`);
    }
    const direction = stated ?? given;
    if (direction) return direction;
    // That is the energy layout without its direction, and no household's export, so nothing can be assumed.
    if (columnOf(this.#sheet, "metering_point")?.words === "metering point") {
      const message = "the file does not say whether its energy is consumption or generation";
      throw new UnreadableFile({ line: header.line, message, expected: `a direction column, ${DIRECTION_OPTION}` });
    }
    const assumed = this.#description.directionInName ?? "consumption";
    fields.warnOnce(channel.column, `the file names no direction, and is read as ${assumed}`, DIRECTION_OPTION);
    return assumed;
  }
}
