import { ControlArea } from "../../../domain/clearing/control-area.ts";
import type { ScheduleKey } from "../../../domain/market/records.ts";
import type { Finding } from "../../../domain/metering/findings.ts";
import type { Span } from "../../../domain/time/quarter-hour.ts";
import type { MarketSeries } from "../../../storage/market-series.ts";
import { readParties } from "../../../storage/registers.ts";
import type { Calculation } from "../../calculation/calculation.ts";

export interface Overruled {
  /** Where the group said otherwise than the control area operator. */
  readonly differences: readonly Finding[];
}

/** Edition 1 knew no control area operator here, so the later schedule won. */
export async function readControlArea({ platform, pinned, edition }: Calculation): Promise<ControlArea> {
  return new ControlArea(edition.has("control-area-stands") ? await readParties(platform.table, pinned) : new Map());
}

/** Lays the control area operator's trades over each group's own. The series come in the order of their groups. */
export async function* withControlAreaStanding<Series extends MarketSeries<ScheduleKey>>(
  all: AsyncIterable<Series>,
  area: ControlArea,
  month: Span,
): AsyncGenerator<Series & Overruled> {
  let ofGroup: Series[] = [];
  function* standing(): Iterable<Series & Overruled> {
    const binding = area.binding(ofGroup.flatMap(({ blocks }) => blocks));
    for (const series of ofGroup) {
      const blocks = series.blocks.map((block) => area.overruled(block, binding));
      yield { ...series, blocks, differences: area.differences(series.blocks, binding, month) };
    }
    ofGroup = [];
  }
  for await (const series of all) {
    if (series.key.balanceGroup !== ofGroup[0]?.key.balanceGroup) yield* standing();
    ofGroup.push(series);
  }
  yield* standing();
}
