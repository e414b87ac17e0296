import { expect, it } from "vitest";
import { residualDraw } from "../../domain/messages/residual-draw.ts";

const series = (measure, figures, direction = "consumption") => ({
  measure,
  direction,
  values: figures.map((milliWh, start) => ({ start, end: start + 1, milliWh, quality: 0 })),
});
const residualOf = (measured, results) =>
  residualDraw(measured, new Map(Object.entries(results)))[0]?.values.map(({ milliWh }) => milliWh);

it("takes every community's cover off the metered energy", () => {
  const results = { A: [series("participating", [6]), series("covered", [4])], B: [series("covered", [1])] };
  expect(residualOf(series("measured", [10]), results)).toEqual([5]);
});

it("counts results without a community only where none is named", () => {
  const results = { "": [series("covered", [3, 3])], A: [series("covered", [4])] };
  expect(residualOf(series("measured", [10, 10]), results)).toEqual([6, 7]);
});

it("cuts a delivered cover to fit, and says nothing where the meter value is absent", () => {
  expect(residualOf(series("measured", [10, 10]), { A: [series("covered", [12, -1, 3])] })).toEqual([0, 10]);
});

it("gives a producer none", () => {
  const results = { A: [series("surplus", [4], "generation")] };
  expect(residualOf(series("measured", [10], "generation"), results)).toBeUndefined();
});
