import type { Flow } from "../market/master-data.ts";
import type { RecordSeries, RecordValue } from "../series/point-series.ts";

/** The values once with R15's whole metered energy, and once with only what the supplier is cleared on. */
export interface DividedValues {
  readonly metered: readonly RecordValue[];
  readonly supplied: readonly RecordValue[];
}

export function isDivided({ metered, supplied }: DividedValues): boolean {
  return metered.some(({ milliWh }, position) => milliWh !== supplied[position]?.milliWh);
}

function selfProducedOf({ metered, supplied }: DividedValues): RecordValue[] {
  return metered.map((value, position) => ({ ...value, milliWh: value.milliWh - (supplied[position]?.milliWh ?? 0) }));
}

/** The metered figure, and in a collective self-consumption its parts, as a community's member has them. */
export function seriesWithParts(direction: Flow, values: DividedValues): RecordSeries[] {
  const measured = { measure: "measured", direction, values: values.metered } as const;
  if (!isDivided(values)) return [measured];
  if (direction === "generation") return [measured, { measure: "surplus", direction, values: values.supplied }];
  return [
    measured,
    { measure: "covered", direction, values: selfProducedOf(values) },
    { measure: "residual", direction, values: values.supplied },
  ];
}
