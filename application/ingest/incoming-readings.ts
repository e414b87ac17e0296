import type { Batch } from "../../domain/intake/collector.ts";
import type { Problems } from "../../domain/intake/problems.ts";
import { rivalWarnings } from "../../domain/intake/reading-rivals.ts";
import {
  chainWarnings,
  masterDataWarnings,
  type PlacedReading,
  type ReadingWarning,
  readingsByPoint,
  reportAll,
} from "../../domain/intake/reading-warnings.ts";
import type { Delivery } from "../../domain/market/delivered.ts";
import { partiesWithRole } from "../../domain/messages/outbox-file.ts";
import { daysAroundIndexes } from "../../domain/metering/index-periods.ts";
import type { PointData } from "../../domain/metering/point-data.ts";
import type { ReadPeriod } from "./consequences.ts";
import type { Incoming } from "./receipt-warnings.ts";

/** Holds a batch's readings against each point's master data and earlier readings, one point in memory at a time. */
export class IncomingReadings {
  /** The days on which the batch's lone indexes change the energy. */
  readonly periods: ReadPeriod[] = [];
  readonly #byPoint: ReadonlyMap<string, readonly PlacedReading[]>;
  readonly #delivery: Delivery;
  readonly #operators: readonly string[];
  readonly #warnings = new Map<string, ReadingWarning[]>();

  static async of({ records }: Batch, { delivery, facts }: Incoming): Promise<IncomingReadings> {
    const hasFlows = records.some(({ record }) => record.type === "reading" && record.reading.parties);
    const operators = hasFlows ? partiesWithRole(await facts.parties(), "operator") : [];
    return new IncomingReadings(readingsByPoint(records), delivery, operators);
  }

  private constructor(byPoint: Map<string, PlacedReading[]>, delivery: Delivery, operators: readonly string[]) {
    this.#byPoint = byPoint;
    this.#delivery = delivery;
    this.#operators = operators;
  }

  /** `point` is absent if nothing is stored for it. */
  check(meteringPoint: string, point?: PointData): void {
    const incoming = this.#byPoint.get(meteringPoint);
    if (!incoming) return;
    this.#warnings.set(meteringPoint, [
      ...masterDataWarnings(incoming, this.#delivery, point, this.#operators),
      ...chainWarnings(incoming, this.#delivery, point),
      ...rivalWarnings(incoming, this.#delivery, point),
    ]);
    const own = incoming.map(({ reading }) => reading).filter(({ isLoneIndex }) => isLoneIndex);
    const daysAround = daysAroundIndexes([...(point?.readings ?? []).map(({ content }) => content), ...own]);
    for (const { direction, to } of own) this.periods.push({ meteringPoint, ...daysAround(direction, to) });
  }

  /** In the file's order rather than that of the table's answers, so that the receipt is always the same. */
  report(problems: Problems): void {
    for (const meteringPoint of this.#byPoint.keys()) {
      if (!this.#warnings.has(meteringPoint)) this.check(meteringPoint);
      reportAll(this.#warnings.get(meteringPoint) ?? [], problems);
    }
  }
}
