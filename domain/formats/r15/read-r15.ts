import { UnreadableFile } from "../../intake/problems.ts";
import type { ReadContext } from "../../intake/reader.ts";
import type { Flow } from "../../market/master-data.ts";
import { type MeterReading, Quality, type ReadingMethod } from "../../market/records.ts";
import { formatKwh, MILLI_WH_PER_KWH } from "../../numbers/energy.ts";
import { checkNamedParties } from "../archive/r15-archive.ts";
import { DATE_TIME_EXPECTED, parseDateTime } from "../xml/date-time.ts";
import { childrenNamed, type DocumentReader, detached, type Element, type OpenDocument } from "../xml/element.ts";
import { type GridReading, type Reporter, readGrid } from "./grid-energy.ts";
import { ReadingDates } from "./reading-dates.ts";
import { keptText, type Register, readRegister } from "./register.ts";
import { DISTRIBUTOR_CLASS, FLOW, HEADER, POINT, READING } from "./schema.ts";

const DIRECTIONS: readonly Flow[] = ["consumption", "generation"];
const STATUSES: Readonly<Record<string, MeterReading["status"]>> = {
  INITIAL: "initial",
  ANNULE: "cancelled",
  RECTIFICATIF: "rectified",
};
const METHODS: ReadonlyMap<string | undefined, ReadingMethod> = new Map([
  ["REEL", "utility"],
  ["AUTO-RELEVE", "customer"],
  ["AUTO-RELEVÉ", "customer"],
  ["ESTIME", "calculated"],
]);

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
  #parties: MeterReading["parties"];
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
    const fields = HEADER.read(header, problems);
    if (!fields) return;
    this.#parties = {
      sender: keptText(fields.Identifiant_Emetteur),
      addressee: keptText(fields.Identifiant_Destinataire),
    };
    checkNamedParties(this.#parties, header.line, problems);
    const { line, name: field, text: value } = fields.Date_Creation;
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
    const circumstances = {
      method: METHODS.get(fields.Nature_Index?.text),
      previousMethod: METHODS.get(fields.Nature_Index_Precedent?.text),
      nature: keptText(fields.Nature_Consommation),
      reason: keptText(fields.Motif_Releve),
      previousReadingId: keptText(fields.Id_Releve_Precedent),
      parties: this.#parties,
    };
    for (const direction of DIRECTIONS) {
      const distributor = grids.distributor.filter((register) => register.direction === direction);
      const supplier = grids.supplier.filter((register) => register.direction === direction);
      if (distributor.length + supplier.length === 0) continue;
      const { milliWh, meteredMilliWh = 0, registers } = this.#readGrids({ distributor, supplier }, line);
      const isDivided = registers.some((one) => (one.selfProducedMilliWh ?? one.suppliedMilliWh) !== undefined);
      const selfProducedMilliWh = isDivided && milliWh !== undefined ? meteredMilliWh - milliWh : undefined;
      if (milliWh && from === undefined && status === "initial") {
        const message = "the reading has energy but no start date, so it cannot be settled";
        problems.warn({ line, field: "Date_Releve_Precedent", message });
      }
      const createdAt = this.#createdAt;
      const reading = {
        meteringPoint,
        direction,
        status,
        readingId,
        from,
        to,
        milliWh,
        quality,
        createdAt,
        selfProducedMilliWh,
        registers,
        ...circumstances,
      };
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
    const grids = { distributor: registersOf(distributor), supplier: registersOf(supplier) };
    for (const { line, timeClass: value } of grids.distributor) {
      if (DISTRIBUTOR_CLASS.accepts(value)) continue;
      const problem = { line, field: "Id_Classe_Temporelle", value, expected: DISTRIBUTOR_CLASS.expected };
      problems.warnSparingly("time class", { ...problem, message: "not a time class of the distributor's grid" });
    }
    return grids;
  }

  /** Both grids divide the same energy, so only one counts: the distributor's, else the supplier's. */
  #readGrids({ distributor, supplier }: Grids, line: number): GridReading {
    const { problems } = this.#context;
    const first = readGrid("distributor", distributor, problems);
    const isSpare = first.milliWh !== undefined;
    const second = readGrid("supplier", supplier, isSpare ? warningOnly(problems) : problems);
    const registers = [...first.registers, ...second.registers];
    if (!isSpare) return { ...second, registers };
    if (supplier.some(isSelfConsumption) && !distributor.some(isSelfConsumption)) {
      const message = "only the supplier's grid has self-consumption classes; the distributor's whole energy counts";
      problems.warn({ line, field: "Classe_Mesure", message });
    }
    const message = disagreementOf(first, second);
    if (message) problems.warnSparingly("grids disagree", { line, field: "Classe_Temporelle", message });
    return { ...first, registers };
  }
}

/** A fault in a grid that is not cleared does not reject the flow. */
function warningOnly(problems: Reporter): Reporter {
  return {
    warn: (problem) => problems.warn(problem),
    error: (problem) =>
      problems.warn({ ...problem, message: `${problem.message}, so the supplier's grid is not kept whole` }),
  };
}

/** Each time class is rounded to whole kWh, so the sums may differ by one kWh for each. */
function disagreementOf(distributor: GridReading, supplier: GridReading): string | undefined {
  const { meteredMilliWh: counted = 0 } = distributor;
  const { meteredMilliWh: other = counted } = supplier;
  const rounding = Math.max(distributor.registers.length, supplier.registers.length) * MILLI_WH_PER_KWH;
  if (Math.abs(counted - other) <= rounding) return undefined;
  return `the grids disagree: the distributor's has ${formatKwh(counted)} kWh, which count, and the supplier's ${formatKwh(other)} kWh`;
}

function isSelfConsumption({ measure }: Register): boolean {
  return measure === "shared" || measure === "supplied";
}
