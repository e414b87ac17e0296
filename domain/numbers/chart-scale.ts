/** Round numbers that take in zero and all values, ascending, in about so many steps. */
export function scaleMarks(values: readonly number[], steps: number): number[] {
  const least = Math.min(0, ...values);
  const most = Math.max(0, ...values);
  if (least === most) return [-1, 0, 1];
  const rough = (most - least) / steps;
  const magnitude = 10 ** Math.floor(Math.log10(rough));
  const step = magnitude * ([1, 2, 5].find((factor) => factor * magnitude >= rough) ?? 10);
  const first = Math.floor(least / step);
  const last = Math.ceil(most / step);
  return Array.from({ length: last - first + 1 }, (_, index) => Number(((first + index) * step).toPrecision(6)));
}

const USUAL_SHARE = 0.9;
const OUTLIER_FACTOR = 4;
const FEWEST_VALUES = 10;

/** Leaves out the few values that are so much larger than the rest that a scale for them would flatten it. */
export function withoutOutliers(values: readonly number[]): number[] {
  const sizes = values.map(Math.abs).filter((size) => size > 0);
  if (sizes.length < FEWEST_VALUES) return [...values];
  const usual = sizes.sort((left, right) => left - right)[Math.floor(sizes.length * USUAL_SHARE) - 1] as number;
  return values.filter((value) => Math.abs(value) <= usual * OUTLIER_FACTOR);
}
