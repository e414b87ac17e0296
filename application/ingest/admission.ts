import { refusalOfRecord, refusalOfSeries } from "../../domain/intake/authority.ts";
import type { Batch, PlacedRecord } from "../../domain/intake/collector.ts";
import type { Place, Problems } from "../../domain/intake/problems.ts";
import { periodsOfReading } from "../../domain/intake/reading-warnings.ts";
import { isOutsideClearing, type Party } from "../../domain/market/master-data.ts";
import { allPeriods, mayRegister, pointHistory, supplierOf } from "../../domain/market/point-history.ts";
import type { MarketRecord, MeterReading } from "../../domain/market/records.ts";
import { referencesOfRecord, referencesOfSeries } from "../../domain/market/references.ts";
import { OPEN_END } from "../../domain/market/timeline.ts";
import type { PointData } from "../../domain/metering/point-data.ts";
import { isAddressed } from "../../domain/metering/reading-authority.ts";
import { describeSeries, spanOfCells } from "../../domain/series/block.ts";
import type { LocalDate } from "../../domain/time/local-date.ts";
import { shift } from "../../domain/time/quarter-hour.ts";
import type { Zone } from "../../domain/time/zone.ts";
import type { PointStore } from "../../storage/points.ts";
import { visitKnownPoints } from "./known-points.ts";

export interface AdmissionContext {
  /** Undefined for the operator, who may deliver anything. */
  readonly partner?: { readonly party: Party; readonly parties: ReadonlyMap<string, Party> };
  readonly points: PointStore;
  readonly shards: number;
  readonly zone: Zone;
}

/** A partner's claim to deliver values or a membership for a point, from day `first` to day `last` inclusive. */
interface Claim {
  readonly meteringPoint: string;
  readonly first: LocalDate;
  readonly last: LocalDate;
  readonly place: Place;
  /** Set for an R15 reading, which the point's supplier may deliver too. */
  readonly flowReading?: MeterReading;
}

/**
 * Checks a batch against what the market knows: whether the sender may deliver it, and which rows it replaces.
 * Returns the points that it read for this. Their readings take much memory, so only `visit` sees those.
 */
export async function admit(
  batch: Batch,
  problems: Problems,
  context: AdmissionContext,
  visit: (point: PointData) => void,
): Promise<ReadonlyMap<string, PointData>> {
  checkContent(batch, problems, context);
  if (problems.errors.length > 0) return new Map();
  const claims = Map.groupBy(
    context.partner ? claimsOf(batch, context.partner.party.id, context.zone) : [],
    ({ meteringPoint }) => meteringPoint,
  );
  const rows = Map.groupBy(
    batch.records.filter(({ record }) => pointOfRow(record)),
    ({ record }) => pointOfRow(record) as string,
  );
  const known = new Map<string, PointData>();
  const references = [
    ...batch.blocks.flatMap(({ key }) => referencesOfSeries(key)),
    ...batch.records.flatMap(({ record }) => (record.type === "reading" ? referencesOfRecord(record) : [])),
  ];
  const ids = new Set(references.flatMap(({ to, id }) => (to === "point" ? [id] : []))).union(new Set(rows.keys()));
  await visitKnownPoints(context.points, context.shards, ids, (point) => {
    visit(point);
    known.set(point.meteringPoint, { ...point, readings: [] });
  });
  // In the file's order rather than that of the table's answers, so that the receipt is always the same.
  for (const id of ids) {
    const point = known.get(id);
    if (point) for (const row of rows.get(id) ?? []) checkRow(row, point, problems, context);
    if (context.partner) checkClaims(claims.get(id) ?? [], point, context.partner.party, problems);
  }
  return known;
}

function checkContent({ blocks, records }: Batch, problems: Problems, { partner }: AdmissionContext): void {
  const reported = new Set<string>();
  const refuse = (reason: string | undefined, place: Place = {}): void => {
    if (!reason || reported.has(reason)) return;
    reported.add(reason);
    problems.error({ ...place, message: `${partner?.party.id} may not deliver this: ${reason}` });
  };
  for (const { key } of blocks) {
    if ((key.kind === "energy" || key.kind === "community") && key.meteringPoint === "" && !reported.has("")) {
      reported.add("");
      problems.error({
        message: "the file names no metering point",
        expected: "its id in the file's name, or given with --metering-point",
      });
    }
    if (key.kind === "other" && !key.hasReadings)
      problems.warnOnce(key.label, { message: `${describeSeries(key)} is not settled; it stays in the original file` });
    if (partner) refuse(refusalOfSeries(partner.party, key, partner.parties));
  }
  if (partner) for (const { record, place } of records) refuse(refusalOfRecord(partner.party, record), place);
}

function pointOfRow(record: MarketRecord): string | undefined {
  return record.type === "meteringPoint" || record.type === "membership" ? record.row.meteringPoint : undefined;
}

function claimsOf({ blocks, records }: Batch, sender: string, zone: Zone): Claim[] {
  const ofBlocks = blocks.flatMap(({ key, step, first, values }): Claim[] => {
    if (key.kind !== "energy" && key.kind !== "community") return [];
    const { start, end } = spanOfCells(step, first, first + values.length, zone);
    return [
      { meteringPoint: key.meteringPoint, first: zone.dateOf(start), last: zone.dateOf(shift(end, -1)), place: {} },
    ];
  });
  const ofReadings = records.flatMap(({ record, place }): Claim[] => {
    if (record.type === "membership" && record.row.community !== sender) {
      const { meteringPoint, validFrom, validTo = OPEN_END } = record.row;
      return [{ meteringPoint, first: validFrom, last: validTo, place }];
    }
    if (record.type !== "reading") return [];
    const { meteringPoint, to, from = to } = record.reading;
    const flowReading = isAddressed(record.reading) ? record.reading : undefined;
    return [{ meteringPoint, first: from, last: to, place, flowReading }];
  });
  return [...ofBlocks, ...ofReadings];
}

function checkClaims(claims: readonly Claim[], point: PointData | undefined, sender: Party, problems: Problems): void {
  const periods = point ? allPeriods(pointHistory(point.rows)) : [];
  if (periods.length === 0) return;
  for (const { meteringPoint: value, first, last, place, flowReading } of claims) {
    const overlapping = periods.filter(({ from, to }) => from <= last && first < to);
    const relevant = overlapping.length > 0 ? overlapping : periods;
    if (relevant.some(({ row }) => row.content.gridOperator === sender.id)) continue;
    const asSupplier = sender.roles.includes("supplier") ? flowReading : undefined;
    if (asSupplier && periodsOfReading(periods, asSupplier).some(({ row }) => supplierOf(row.content) === sender.id))
      continue;
    problems.error({
      ...place,
      field: "metering_point",
      value,
      message: asSupplier
        ? `${sender.id} does not supply the point on the reading's days`
        : "the point belongs to another grid operator",
      expected: `a point of ${sender.id}`,
    });
    return;
  }
}

function checkRow(
  { record, place }: PlacedRecord,
  point: PointData,
  problems: Problems,
  { partner }: AdmissionContext,
): void {
  if (record.type !== "meteringPoint" && record.type !== "membership") return;
  const { meteringPoint, direction, validFrom, validTo } = record.row;
  const problem = { ...place, field: "metering_point", value: meteringPoint };
  const history = pointHistory(point.rows);
  if (record.type === "meteringPoint" && partner && !mayRegister({ sender: partner.party.id }, record.row, history)) {
    problems.error({
      ...problem,
      message: "the point belongs to another grid operator",
      expected: `a point of ${partner.party.id}`,
    });
    return;
  }
  const cleared = history.periods
    .get(direction)
    ?.find(({ from, to, row }) => row.content.balanceGroup && from < (validTo ?? OPEN_END) && validFrom < to);
  if (record.type === "meteringPoint" && isOutsideClearing(record.row) && cleared && validFrom !== validTo) {
    const message = "the point is in a balance group on these days, and the row would take it out of the clearing";
    problems.error({ ...problem, message, expected: "its balance group" });
    return;
  }
  const earlier =
    record.type === "meteringPoint"
      ? history.rows
      : point.memberships.filter(({ content }) => content.community === record.row.community);
  const replaced = earlier.findLast(
    ({ content }) => content.direction === direction && content.validFrom === validFrom,
  );
  if (!replaced) return;
  const ending = validTo && validTo !== replaced.content.validTo ? `, which now ends on ${validTo}` : "";
  problems.warn({ ...problem, message: `replaces the whole ${direction} row from ${validFrom}${ending}` });
}
