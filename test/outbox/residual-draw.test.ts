import { expect, it } from "vitest";
import { withResidualDraw } from "../../domain/messages/residual-draw.ts";

const series = (measure, figures, direction = "consumption") => ({
  measure,
  direction,
  values: figures.map((milliWh, start) => ({ start, end: start + 1, milliWh, quality: 0 })),
});
const residualOf = (...all) =>
  withResidualDraw(all)
    .find(({ measure }) => measure === "residual")
    ?.values.map(({ milliWh }) => milliWh);

it("takes the cover off the energy that takes part", () => {
  expect(residualOf(series("measured", [10]), series("participating", [6]), series("covered", [4]))).toEqual([2]);
});

it("cuts a delivered cover to fit, and says nothing where the meter value is absent", () => {
  expect(residualOf(series("measured", [10, 10]), series("covered", [12, -1, 3]))).toEqual([0, 10]);
});

it("gives a producer none", () => {
  expect(residualOf(series("measured", [10], "generation"), series("surplus", [4], "generation"))).toBeUndefined();
});
