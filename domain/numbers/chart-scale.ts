// The portal runs this in the browser, so it imports nothing.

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
