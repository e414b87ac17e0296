import { type Contract, contractKeyOf } from "../../domain/billing/contracts.ts";
import { doubleBilling } from "../../domain/billing/double-billing.ts";
import { strangeness } from "../../domain/billing/entitlement.ts";
import type { DeliveryAddress } from "../../domain/billing/invoice-details.ts";
import type { Incoming } from "../../domain/intake/billing-checks.ts";
import type { Place, Problem } from "../../domain/intake/problems.ts";
import { nearestClause } from "../../domain/market/nearest-id.ts";
import { pointHistory } from "../../domain/market/point-history.ts";
import { OPEN_END } from "../../domain/market/timeline.ts";
import type { PointData } from "../../domain/metering/point-data.ts";
import { nearestPoint } from "../../storage/nearest-point.ts";
import { PointStore } from "../../storage/points.ts";
import { type BillingContext, inPortions } from "./billing-context.ts";
import type { IncomingContract } from "./incoming-contracts.ts";
import { visitKnownPoints } from "./known-points.ts";

/** Each search reads every shard. */
const MOST_POINTS_SEARCHED = 5;
/** A cell that was copied down a column can give every contract the same point. */
const MOST_RIVALS_COMPARED = 200;

/** Warns of points that are unknown, that are not the issuer's to bill, or that would be billed twice. */
export async function warnOfPoints(
  contracts: readonly IncomingContract[],
  addresses: readonly Incoming<DeliveryAddress>[],
  context: BillingContext,
): Promise<Problem[]> {
  const { table, shards, filter, ownPoints } = context;
  const holding = contracts.filter(({ contract }) => contract.meteringPoint && contract.rows.length > 0);
  const byPoint = Map.groupBy(holding, ({ contract }) => contract.meteringPoint as string);
  const places = new Map(addresses.map(({ content, place }) => [content.meteringPoint, place]));
  for (const [point, [first]] of byPoint) places.set(point, first?.place ?? {});
  const inFile = new Set(contracts.map(({ contract }) => contractKeyOf(contract)));

  const warnings: Problem[] = [];
  const unknown: [string, Place][] = [];
  for (const portion of inPortions(places)) {
    const ids = portion.map(([id]) => id);
    const known = new Map<string, PointData>();
    await visitKnownPoints(new PointStore(table, shards, filter), shards, new Set(ids), (point) => {
      if (point.rows.length > 0) known.set(point.meteringPoint, { ...point, readings: [] });
    });
    const stored = await context.contracts.ofPoints(ids.filter((id) => byPoint.has(id)));
    const others = Map.groupBy(
      stored.filter((one) => !inFile.has(contractKeyOf(one))),
      (one) => one.meteringPoint,
    );
    for (const [value, firstPlace] of portion) {
      const point = ownPoints.has(value) ? undefined : known.get(value);
      if (!point && !ownPoints.has(value)) unknown.push([value, firstPlace]);
      const rivals = others.get(value) ?? [];
      for (const { contract, place } of byPoint.get(value) ?? []) {
        const messages = [
          point && doubtAboutPoint(contract, point, context),
          doubleBilling(contract, rivals.slice(-MOST_RIVALS_COMPARED)),
        ];
        for (const message of messages)
          if (message) warnings.push({ ...place, field: "metering_point", value, message });
        rivals.push(contract);
      }
    }
  }
  return [...(await ofUnknownPoints(unknown, context)), ...warnings];
}

function doubtAboutPoint(
  contract: Contract,
  point: PointData,
  { config, partner }: BillingContext,
): string | undefined {
  const periods = contract.direction && pointHistory(point.rows).periods.get(contract.direction);
  const first = periods?.[0];
  if (!first) return `the point is not registered for ${contract.direction}, so the contract is left out`;
  const refusal = strangeness(contract, point, { from: first.from, to: OPEN_END }, config);
  const outcome = partner ? "is left out of a run that has such a day" : "is billed on the operator's word";
  return refusal && `${refusal}; the contract ${outcome}`;
}

/** A partner is shown no point but of its own grid. */
async function ofUnknownPoints(unknown: readonly [string, Place][], context: BillingContext): Promise<Problem[]> {
  const { table, shards, filter, partner } = context;
  const search = { table, shards, filter, gridOperator: partner?.id };
  const hasPoints = partner?.roles.includes("grid_operator") ?? true;
  const warnings: Problem[] = [];
  for (const [index, [value, place]] of unknown.entries()) {
    const nearest = hasPoints && index < MOST_POINTS_SEARCHED ? await nearestPoint(search, value) : undefined;
    const message = `the point is not registered yet, and is not billed until it is${nearestClause(nearest)}`;
    warnings.push({ ...place, field: "metering_point", value, message });
  }
  return warnings;
}
