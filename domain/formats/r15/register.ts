import type { Problem, Problems } from "../../intake/problems.ts";
import type { Flow } from "../../market/master-data.ts";
import type { RegisterReading } from "../../market/records.ts";
import { energyBetween, plainDecimal } from "../../metering/registers.ts";
import { MILLI_WH_PER_KWH } from "../../numbers/energy.ts";
import { detached, type Element } from "../xml/element.ts";
import { placeOf } from "../xml/lookup.ts";
import { REGISTER } from "./schema.ts";

/** `shared` stayed within a collective self-consumption; `supplied` is the rest, on which the supplier is cleared. */
export type Measure = "index" | "energy" | "shared" | "supplied";

/** One block of a grid: one measure of one time class. */
export interface Register {
  readonly line: number;
  readonly timeClass: string;
  readonly direction: Flow;
  readonly measure: Measure;
  /** Tells apart two indexes of one time class. */
  readonly dial: string | undefined;
  /** For an index, its advance; undefined if there is no previous index. */
  readonly milliWh: number | undefined;
  /** Why an index has no advance although it has a previous value. */
  readonly fault: Problem | undefined;
  /** What an index block says of its meter. */
  readonly indexes: Indexes | undefined;
}

type Indexes = Pick<RegisterReading, "meter" | "previousIndex" | "index" | "factor" | "digits" | "passedZero">;

type RegisterFields = NonNullable<ReturnType<typeof REGISTER.read>>;

/** By `Classe_Mesure`, from 1. */
const MEASURES: readonly { readonly measure: Measure; readonly direction?: Flow }[] = [
  { measure: "index" },
  { measure: "energy" },
  { measure: "shared", direction: "consumption" },
  { measure: "supplied", direction: "consumption" },
  { measure: "shared", direction: "generation" },
  { measure: "supplied", direction: "generation" },
];
const LONGEST_KEPT_TEXT = 64;

export function readRegister(block: Element, problems: Problems): Register | undefined {
  const fields = REGISTER.read(block, problems);
  const kind = fields && MEASURES[Number(fields.Classe_Mesure.text) - 1];
  if (!kind) return undefined;
  const direction = fields.Sens_Mesure.text === "0" ? "consumption" : "generation";
  const { measure } = kind;
  if (direction !== (kind.direction ?? direction)) {
    const message = `the class belongs to ${kind.direction}, but Sens_Mesure says ${direction}, so the block is left out`;
    problems.warn({ ...placeOf(fields.Classe_Mesure), message });
    return undefined;
  }
  const isIndex = measure === "index";
  const fault = isIndex ? faultOfIndex(fields) : undefined;
  return {
    line: block.line,
    timeClass: fields.Id_Classe_Temporelle.text,
    direction,
    measure,
    dial: isIndex ? fields.Rang_Cadran?.text : undefined,
    milliWh: isIndex ? (fault ? undefined : advanceOf(fields)) : Number(fields.Valeur.text) * MILLI_WH_PER_KWH,
    fault,
    indexes: isIndex ? indexesOf(fields) : undefined,
  };
}

function indexesOf(fields: RegisterFields): Indexes {
  const { Valeur_Precedent: previous, Coefficient_Lecture: coefficient, Nb_Chiffres_Cadran: digits } = fields;
  const isUnscaled = coefficient === undefined || coefficient.text === "1" || coefficient.text === "1.0";
  return {
    meter: keptText(fields.Num_Serie),
    previousIndex: previous && String(Number(previous.text)),
    index: String(Number(fields.Valeur.text)),
    factor: isUnscaled ? undefined : plainDecimal(coefficient.text),
    digits: digits && Number(digits.text),
    passedZero: fields.Indicateur_Passage_A_Zero?.text === "1" ? true : undefined,
  };
}

/** A descriptive text may be longer than its schema allows, but a stored item has a limit. */
export function keptText(element: Element | undefined): string | undefined {
  return element && detached(element.text.slice(0, LONGEST_KEPT_TEXT).toWellFormed());
}

function faultOfIndex(fields: RegisterFields): Problem | undefined {
  const { Indicateur_Passage_A_Zero: rollover, Nb_Chiffres_Cadran: digits, Coefficient_Lecture: coefficient } = fields;
  if (fields.Valeur_Precedent === undefined) return undefined;
  if (rollover?.text === "1" && !(Number(fields.Valeur_Precedent.text) < 10 ** Number(digits?.text))) {
    const message = "the index passed zero, but the size of its dial is missing or too small for the previous index";
    const place = { line: (digits ?? rollover).line, field: "Nb_Chiffres_Cadran", value: digits?.text };
    return { ...place, message, expected: "the number of digits on the dial" };
  }
  if (coefficient && Number(coefficient.text) === 0) {
    return { ...placeOf(coefficient), message: "the meter's coefficient is zero", expected: "a positive decimal" };
  }
  return undefined;
}

/** (index - previous + 10^digits on rollover) x coefficient. */
function advanceOf(fields: RegisterFields): number | undefined {
  if (fields.Valeur_Precedent === undefined) return undefined;
  const rollover = fields.Indicateur_Passage_A_Zero?.text === "1" ? 10 ** Number(fields.Nb_Chiffres_Cadran?.text) : 0;
  const steps = Number(fields.Valeur.text) - Number(fields.Valeur_Precedent.text) + rollover;
  const coefficient = fields.Coefficient_Lecture?.text ?? "1";
  if (coefficient === "1" || coefficient === "1.0") return steps * MILLI_WH_PER_KWH;
  return energyBetween("0", String(steps), coefficient);
}
