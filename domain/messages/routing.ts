import type { Direction } from "../market/master-data.ts";
import { pointHistory, supplierOf } from "../market/point-history.ts";
import type { PointData } from "../metering/point-data.ts";
import type { Days } from "../metering/series-layers.ts";
import { sortedBy } from "../ordering.ts";
import { membershipsOf } from "../sharing/confirmation.ts";
import { type Audience, isMonthlyDue, type Occasion, type Owed } from "./backlog.ts";
import { daysOutside, type Holding, holdingsWithin, joinDays, overlapOf, startOfNextMonth } from "./holdings.ts";

export interface RoutingRules extends Occasion {
  readonly controlAreaOperators: readonly string[];
  readonly requireConfirmation: boolean;
}

/** Days whose values go to a party now. They lie within one month. */
export interface Consignment extends Holding {
  readonly receiver: string;
  /** Set on days for which the grid operator delivered community results, though no membership is registered. */
  readonly withResults: boolean;
}

/** Days on which a member has new values, so that its community must be shared again. */
export interface Unshared extends Days {
  readonly community: string;
}

export interface Routed {
  readonly consignments: Consignment[];
  /** A member's values go out with its community's, which depend on all its members. */
  readonly shared: Unshared[];
  readonly kept: Owed[];
}

/** Decides who gets the interval and daily values that are due of one point, and which of them must wait. */
export function routeValues(data: PointData, due: readonly Owed[], rules: RoutingRules): Routed {
  const routed: Routed = { consignments: [], shared: [], kept: [] };
  const history = pointHistory(data.rows);
  for (const owed of due) {
    if (owed.community) routed.shared.push({ community: owed.community, from: owed.from, to: owed.to });
    const holdings = holdingsWithin(history, owed).filter(({ fedBy }) => fedBy.includes(owed.direction));
    for (const days of daysOutside(owed, holdings)) {
      routed.kept.push(awaitingMasterData(owed, days, rules));
      // A member whose master data has been withdrawn leaves its share to the others.
      if (owed.formerSupplier) routed.shared.push(...membershipsOn(data, owed.direction, days, rules));
    }
    const results = due.filter(({ of, direction }) => of === "community" && direction === owed.direction);
    for (const holding of holdings) {
      if (owed.only !== "supplier") routeToControlArea(routed, owed, holding, rules);
      if (owed.only === "control_area_operator") continue;
      const { direction, metering } = holding.row.content;
      // Sharing needs quarter-hours, so a member without them is treated as any other point.
      const memberships = metering === "quarter_hour" ? membershipsOn(data, direction, holding, rules) : [];
      routed.shared.push(...memberships);
      for (const days of daysOutside(holding, memberships))
        routeToSupplier(routed, owed, { ...holding, ...days }, results, rules);
    }
  }
  const consignments = joinDays(
    sortedBy(routed.consignments, ({ from }) => from),
    isSameConsignment,
  );
  return { ...routed, consignments };
}

export function awaitingMasterData(owed: Owed, days: Days, occasion: Occasion, only?: Audience): Owed {
  return { ...owed, ...days, only: only ?? owed.only, notBefore: undefined, triedWith: occasion.masterDataMark };
}

function routeToControlArea(routed: Routed, owed: Owed, holding: Holding, rules: RoutingRules): void {
  if (owed.of !== "energy" || !holding.row.content.scheduledPlant) return;
  const { from, to } = holding;
  if (rules.controlAreaOperators.length === 0)
    routed.kept.push(awaitingMasterData(owed, { from, to }, rules, "control_area_operator"));
  for (const receiver of rules.controlAreaOperators)
    routed.consignments.push({ ...holding, receiver, withResults: false });
}

/** Delivered results show that the point is a member somewhere, and a member's values go daily. */
function routeToSupplier(routed: Routed, owed: Owed, holding: Holding, results: Days[], rules: RoutingRules): void {
  const receiver = supplierOf(holding.row.content);
  // An interconnection has no supplier. Its values go out as monthly sums.
  if (receiver === "") return;
  if (owed.of === "community") {
    routed.consignments.push({ ...holding, receiver, withResults: true });
    return;
  }
  const notBefore = startOfNextMonth(holding.from);
  const isNow = holding.row.content.dailyDelivery || isMonthlyDue(notBefore, rules);
  for (const days of daysOutside(holding, results)) {
    if (isNow) routed.consignments.push({ ...holding, ...days, receiver, withResults: false });
    else routed.kept.push({ ...owed, ...days, only: "supplier", notBefore, triedWith: undefined });
  }
}

function membershipsOn(data: PointData, direction: Direction, within: Days, rules: RoutingRules): Unshared[] {
  if (data.memberships.length === 0) return [];
  return membershipsOf(data, rules.requireConfirmation).periods.flatMap((period) => {
    const days = period.row.content.direction === direction && overlapOf(period, within);
    return days ? [{ ...days, community: period.row.content.community }] : [];
  });
}

function isSameConsignment(left: Consignment, right: Consignment): boolean {
  return (
    left.receiver === right.receiver &&
    left.row === right.row &&
    left.withResults === right.withResults &&
    left.fedBy.join() === right.fedBy.join() &&
    startOfNextMonth(left.from) === startOfNextMonth(right.from)
  );
}
