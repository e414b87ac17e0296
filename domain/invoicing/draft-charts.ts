import type { BilledContract, Use } from "../billing/bill.ts";
import type { Flow } from "../market/master-data.ts";
import { formatDecimal } from "../numbers/decimal.ts";
import { sortedBy } from "../ordering.ts";
import { daysBetween, earlierOf, firstDayOf, laterOf, monthOf } from "../time/local-date.ts";
import { scaled, sumOf } from "./figures.ts";
import type { Chart } from "./schema/document.ts";

/** A document with more points than this leads with a summary, and has charts of their sum. */
export const MOST_POINTS_SHOWN_SINGLY = 4;
const MOST_DAYS = 31;

export function flowOf({ point }: BilledContract): Flow {
  return point?.direction === "generation" ? "generation" : "consumption";
}

export function draftCharts(contracts: readonly BilledContract[]): Chart[] {
  // Contracts side by side state the same use of their point, which counts once.
  const usesOfPoints = Map.groupBy(
    contracts.filter(({ use }) => use.length > 0),
    ({ point }) => `${point?.direction} ${point?.id}`,
  );
  const points = Array.from(usesOfPoints.values(), (ofPoint) => {
    const [first] = ofPoint as [BilledContract];
    return { Point: first.point?.id, Flow: flowOf(first), uses: withoutOverlaps(ofPoint.flatMap(({ use }) => use)) };
  });
  if (points.length <= MOST_POINTS_SHOWN_SINGLY)
    return points.map(({ uses, ...point }) => ({ ...point, ...barsOf(uses) }));
  const byFlow = Map.groupBy(points, ({ Flow }) => Flow);
  return Array.from(byFlow, ([Flow, ofFlow]) => ({ Flow, ...barsOf(ofFlow.flatMap(({ uses }) => uses)) }));
}

/** Of two that start together, the longer stays. */
function withoutOverlaps(uses: readonly Use[]): Use[] {
  const kept: Use[] = [];
  for (const use of uses.toSorted(
    (left, right) => daysBetween(right.from, left.from) || daysBetween(left.to, right.to),
  ))
    if (use.from >= (kept.at(-1)?.to ?? use.from)) kept.push(use);
  return kept;
}

function barsOf(uses: readonly Use[]): Pick<Chart, "Step" | "Estimated" | "Bar"> {
  const days = daysBetween(uses.map(({ from }) => from).reduce(earlierOf), uses.map(({ to }) => to).reduce(laterOf));
  const isDaily = days <= MOST_DAYS && uses.every(({ from, to }) => daysBetween(from, to) === 1);
  const isShared = uses.some(({ sharedKwh }) => sharedKwh !== undefined);
  const steps = Map.groupBy(uses, ({ from }) => (isDaily ? from : firstDayOf(monthOf(from))));
  const sum = (ofStep: readonly Use[], field: "kwh" | "sharedKwh"): string =>
    formatDecimal(
      sumOf(ofStep, (use) => scaled(use[field] ?? "0", 3)),
      3,
    );
  const shown = uses.filter(({ kwh }) => Number(kwh) !== 0);
  const extent = shown.every(({ isEstimated }) => isEstimated) ? "all" : "some";
  return {
    Step: isDaily ? "day" : "month",
    Estimated: shown.some(({ isEstimated }) => isEstimated) ? extent : undefined,
    Bar: sortedBy([...steps], ([from]) => from).map(([From, ofStep]) => ({
      From,
      Kwh: sum(ofStep, "kwh"),
      SharedKwh: isShared ? sum(ofStep, "sharedKwh") : undefined,
    })),
  };
}
