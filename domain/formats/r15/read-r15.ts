import { UnreadableFile } from "../../intake/problems.ts";
import type { ReadContext } from "../../intake/reader.ts";
import type { Flow } from "../../market/master-data.ts";
import { type MeterReading, Quality } from "../../market/records.ts";
import { DATE_TIME_EXPECTED, parseDateTime } from "../xml/date-time.ts";
import { childrenNamed, type DocumentReader, detached, type Element, type OpenDocument } from "../xml/element.ts";
import { gridEnergy } from "./grid-energy.ts";
import { ReadingDates } from "./reading-dates.ts";
import { type Register, readRegister } from "./register.ts";
import { FLOW, HEADER, POINT, READING } from "./schema.ts";

const DIRECTIONS: readonly Flow[] = ["consumption", "generation"];
const STATUSES: Readonly<Record<string, MeterReading["status"]>> = {
  INITIAL: "initial",
  ANNULE: "cancelled",
  RECTIFICATIF: "rectified",
};

interface Grids {
  readonly distributor: readonly Register[];
  readonly supplier: readonly Register[];
}

/** Reads an R15 flow, one PRM at a time, into one reading per `Donnees_Releve` and direction. */
export const openR15: OpenDocument = (context) => new R15Reader(context);

class R15Reader implements DocumentReader {
  readonly #context: ReadContext;
  readonly #dates: ReadingDates;
  #createdAt: number | undefined;
  #pointCount = 0;

  constructor(context: ReadContext) {
    this.#context = context;
    this.#dates = new ReadingDates(context);
  }

  take(element: Element): boolean {
    const { parent } = element;
    if (parent === undefined || parent.parent !== undefined || element.name !== "PRM") return false;
    if (this.#pointCount++ === 0) this.#readHeader(parent, element.line);
    this.#readPoint(element);
    return true;
  }

  finish(root: Element): string {
    const { problems } = this.#context;
    FLOW.read(root, problems);
    if (this.#pointCount === 0) {
      problems.error({ line: root.line, field: "PRM", message: "the flow has no PRM", expected: "at least one" });
    }
    return "r15";
  }

  #readHeader(root: Element, firstPointLine: number): void {
    const { problems, zone } = this.#context;
    const [header] = childrenNamed(root, "En_Tete_Flux");
    if (!header) {
      const place = { line: firstPointLine, field: "En_Tete_Flux" };
      throw new UnreadableFile({ ...place, message: "the flow has no header", expected: "one before the first PRM" });
    }
    const creation = HEADER.read(header, problems)?.Date_Creation;
    if (!creation) return;
    const { line, name: field, text: value } = creation;
    this.#createdAt = parseDateTime(value, zone);
    if (this.#createdAt !== undefined) return;
    problems.error({ line, field, value, message: "not a valid time", expected: DATE_TIME_EXPECTED });
  }

  #readPoint(point: Element): void {
    const fields = POINT.read(point, this.#context.problems);
    if (!fields) return;
    const meteringPoint = detached(fields.Id_PRM.text);
    for (const reading of childrenNamed(point, "Donnees_Releve")) this.#readReading(meteringPoint, reading);
  }

  #readReading(meteringPoint: string, element: Element): void {
    const { problems, sink } = this.#context;
    const { line } = element;
    const errorsBefore = problems.errors.length;
    const fields = READING.read(element, problems);
    if (!fields) return;
    const to = this.#dates.of(fields.Date_Releve);
    const from = fields.Date_Releve_Precedent && this.#dates.of(fields.Date_Releve_Precedent);
    const grids = this.#gridsOf(element);
    if (to === undefined || problems.errors.length > errorsBefore) return;

    const status = STATUSES[fields.Statut_Releve.text] as MeterReading["status"];
    const readingId = detached(fields.Id_Releve.text);
    const isEstimated = (fields.Nature_Consommation ?? fields.Nature_Index)?.text === "ESTIME";
    const quality = isEstimated ? Quality.estimated : Quality.measured;
    for (const direction of DIRECTIONS) {
      const distributor = grids.distributor.filter((register) => register.direction === direction);
      const supplier = grids.supplier.filter((register) => register.direction === direction);
      if (distributor.length + supplier.length === 0) continue;
      const milliWh = this.#energyOf({ distributor, supplier }, line);
      if (milliWh && from === undefined && status === "initial") {
        const message = "the reading has energy but no start date, so it cannot be settled";
        problems.warn({ line, field: "Date_Releve_Precedent", message });
      }
      const createdAt = this.#createdAt;
      const reading = { meteringPoint, direction, status, readingId, from, to, milliWh, quality, createdAt };
      sink.record({ type: "reading", reading }, { line });
    }
  }

  #gridsOf(reading: Element): Grids {
    const { problems } = this.#context;
    const distributor = childrenNamed(reading, "Classe_Temporelle_Distributeur");
    const supplier = childrenNamed(reading, "Classe_Temporelle");
    if (supplier.length === 0) {
      const problem = { line: reading.line, field: "Classe_Temporelle", message: "is missing in Donnees_Releve" };
      if (distributor.length > 0) problems.warnOnce("no supplier grid", problem);
      else problems.error({ ...problem, expected: "at least one block of indexes or energy" });
    }
    const registersOf = (blocks: Element[]): Register[] =>
      blocks.map((block) => readRegister(block, problems)).filter((register) => register !== undefined);
    return { distributor: registersOf(distributor), supplier: registersOf(supplier) };
  }

  /** Both grids divide the same energy, so only one counts: the distributor's, else the supplier's. */
  #energyOf({ distributor, supplier }: Grids, line: number): number | undefined {
    const { problems } = this.#context;
    const energy = gridEnergy(distributor, problems);
    if (energy === undefined) return gridEnergy(supplier, problems);
    if (supplier.some(isSelfConsumption) && !distributor.some(isSelfConsumption)) {
      const message = "only the supplier's grid has self-consumption classes; the distributor's whole energy counts";
      problems.warn({ line, field: "Classe_Mesure", message });
    }
    return energy;
  }
}

function isSelfConsumption({ measure }: Register): boolean {
  return measure === "shared" || measure === "supplied";
}
