import type { Finding } from "../metering/findings.ts";
import { totalOf } from "../numbers/energy.ts";
import { figure, times } from "../plausibility/doubt.ts";
import { milliWhAt, type Thresholds } from "../plausibility/thresholds.ts";
import { QUARTER_HOURS_PER_DAY, type Span, spansWhere } from "../time/quarter-hour.ts";
import type { LocalMonth } from "../time/zone.ts";
import { type Aggregate, isHeld } from "./grid-aggregates.ts";
import type { Position } from "./imbalance.ts";
import type { GridBalance } from "./residual.ts";

/** Where two grids of this market do not state the same flow between them. Each of the two gets a finding. */
export function interconnectionFindings(
  grids: readonly GridBalance[],
  month: LocalMonth,
  { interconnectionPercent }: Thresholds,
): Finding[] {
  const settledHere = new Set(grids.filter(({ hasPoints }) => hasPoints).map(({ gridOperator }) => gridOperator));
  const links = grids.flatMap((grid) => grid.interconnections).filter(isHeld);
  return links.flatMap((link) => {
    const { gridOperator: party, neighbourGrid: neighbour, direction } = link.key;
    if (!settledHere.has(neighbour)) return [];
    const opposite = direction === "import" ? "export" : "import";
    const counterpart = links.find(
      ({ key }) => key.gridOperator === neighbour && key.neighbourGrid === party && key.direction === opposite,
    );
    const own = `${party}'s ${direction} ${direction === "import" ? "from" : "to"} ${neighbour}`;
    const oneSided = daysWhere(month, (day) => holds(link, day) && !holds(counterpart, day)).flatMap((span) => {
      const kind = "one_sided_interconnection";
      const detail = `${neighbour} has registered no ${opposite} for ${own}, which therefore moves the residuals of both`;
      const milliWh = totalOf(within(link, span, month));
      return [
        { kind, party, direction, span, milliWh, detail },
        { kind, party: neighbour, direction: opposite, span, milliWh, detail },
      ] satisfies Finding[];
    });
    if (!counterpart) return oneSided;

    const compared = (span: Span): { stated: number; other: number; difference: number } => {
      const others = within(counterpart, span, month);
      const sums = { stated: 0, other: 0, difference: 0 };
      for (const [index, value] of within(link, span, month).entries()) {
        sums.stated += value;
        sums.other += others[index] as number;
        sums.difference += Math.abs(value - (others[index] as number));
      }
      return sums;
    };
    const differs = (day: number): boolean => {
      const { stated, other, difference } = compared(month.days[day] as Span);
      return (
        holds(link, day) &&
        holds(counterpart, day) &&
        100 * difference > interconnectionPercent * Math.max(stated, other)
      );
    };
    const mismatches = daysWhere(month, differs).map((span): Finding => {
      const { stated, other, difference } = compared(span);
      const detail = `${own} is ${figure(stated)} kWh, but ${neighbour}'s ${opposite} is ${figure(other)} kWh`;
      return { kind: "interconnection_mismatch", party, direction, span, milliWh: BigInt(difference), detail };
    });
    return [...oneSided, ...mismatches];
  });
}

function holds(link: Aggregate | undefined, day: number): boolean {
  return (link?.points[day] ?? 0) > 0;
}

function within({ milliWh }: Aggregate, { start, end }: Span, month: LocalMonth): Float64Array {
  return milliWh.subarray(start - month.start, end - month.start);
}

function daysWhere(month: LocalMonth, isChosen: (day: number) => boolean): Span[] {
  const chosen = month.days.flatMap(({ length }, day) => new Array<boolean>(length).fill(isChosen(day)));
  return spansWhere(month, (offset) => chosen[offset] as boolean);
}

/** A group trades what its points take or give. If the two are on different scales, one of them has the wrong unit. */
export function positionFindings(
  party: string,
  position: Position,
  month: LocalMonth,
  thresholds: Thresholds,
): Finding[] {
  const sums = { metered: 0, meteredWhileTrading: 0, traded: 0, open: 0 };
  for (const [offset, purchase] of position.purchases.entries()) {
    const sale = position.sales[offset] as number;
    const metered = Math.abs(position.generation[offset] as number) + Math.abs(position.consumption[offset] as number);
    sums.metered += metered;
    if (purchase !== 0 || sale !== 0) sums.meteredWhileTrading += metered;
    sums.traded += Math.abs(purchase) + Math.abs(sale);
    sums.open += Math.abs(purchase - sale);
  }
  const { metered, meteredWhileTrading, traded, open } = sums;
  const floor = milliWhAt(thresholds.smallestKw) * QUARTER_HOURS_PER_DAY;
  const finding = (larger: number, smaller: number, what: string, than: string): Finding[] => {
    if (smaller === 0 || larger < floor || larger < smaller * thresholds.timesHigher) return [];
    const detail = `${what} of ${figure(larger)} kWh is ${times(larger / smaller)} ${than}; check the units of both`;
    const span = { start: month.start, end: month.end };
    return [{ kind: "implausible_position", party, span, milliWh: BigInt(larger - smaller), detail }];
  };
  return [
    ...finding(open, metered, "its net schedule", "its metered energy"),
    ...finding(meteredWhileTrading, traded, "its metered energy", "its schedules"),
  ];
}
