import type { ControlArea } from "../../../domain/clearing/control-area.ts";
import type { AdmittedSide } from "../../../domain/clearing/reopened-trades.ts";
import { admittedSides } from "../../../domain/clearing/reopened-trades.ts";
import { currentVersions } from "../../../domain/clearing/schedules.ts";
import type { Delivery } from "../../../domain/market/delivered.ts";
import type { Finding } from "../../../domain/metering/findings.ts";
import { compareText } from "../../../domain/ordering.ts";
import type { FrozenTags } from "../../../domain/runs/freezing.ts";
import type { Month } from "../../../domain/time/local-date.ts";
import { readMarketSeries, readReplacements } from "../../../storage/market-series.ts";
import type { Calculation } from "../../calculation/calculation.ts";
import { withNeighbours } from "../../calculation/metering.ts";
import { type Overruled, readControlArea, withControlAreaStanding } from "./external-trades.ts";

/** The schedules that count. */
export async function* readSchedules(calculation: Calculation): AsyncGenerator<AdmittedSide & Overruled> {
  const area = await readControlArea(calculation);
  yield* withControlAreaStanding(admittedSchedules(calculation, area), area, calculation.span);
}

/** The admitted schedules, without the versions that a higher one replaced. */
async function* admittedSchedules(
  { platform, pins, pinned, zone }: Calculation,
  area: ControlArea,
): AsyncGenerator<AdmittedSide> {
  const months = withNeighbours([pins.period as Month]);
  const admitted = pinned.restrictedTo(pins.admitted.schedules);
  const replacements = await readReplacements(platform.table, "schedule", months, admitted);
  const sides = readMarketSeries(platform.table, "schedule", months, admitted);
  if (pins.trades) {
    yield* admittedSides(
      await Array.fromAsync(sides),
      replacements,
      pins.trades,
      zone.month(pins.period as Month),
      area.isItsOperator,
    );
    return;
  }
  const isCurrent = currentVersions(replacements, area.isItsOperator);
  for await (const { key, blocks } of sides) yield { key, blocks: blocks.filter(isCurrent), leftOut: [] };
}

/** `partlyLate` are the files of which only some parties' trades were let in. */
export function lateDeliveries({ pins }: Calculation, partlyLate: ReadonlySet<Delivery>): Finding[] {
  const listed = (deliveries: readonly Delivery[], tags: FrozenTags, fate: string): Finding[] =>
    (["schedules", "prices"] as const).flatMap((what) =>
      deliveries
        .filter(({ tag }) => tags[what].includes(tag))
        .map(
          ({ sender, file }): Finding => ({
            kind: "frozen",
            party: sender,
            detail: `The ${what} in ${file} from ${sender} ${fate}.`,
          }),
        )
        .sort((left, right) => compareText(left.detail, right.detail)),
    );
  return [
    ...listed(pins.deliveries, pins.late, "came after the first clearing was published, and are left out"),
    ...listed(
      [...partlyLate],
      pins.admitted,
      "came after the first clearing was published, and are left out for the groups that were not reopened",
    ),
    ...listed(
      pins.retained ?? [],
      pins.admitted,
      "were withdrawn after the first clearing was published, and still count",
    ),
  ];
}
