import { expect, test } from "vitest";
import { withoutOutliers } from "../../domain/numbers/chart-scale.ts";

const usual = [3, -4, 5, 2, -1, 6, 4, 3, -5, 2, 0];

test("a chart's scale leaves out an outlier on either side", () => {
  expect(withoutOutliers([...usual, -900])).toEqual(usual);
  expect(withoutOutliers([900, ...usual])).toEqual(usual);
});

test.each([
  ["values that are merely uneven", [...usual, 20]],
  ["too few values to tell", [1, 2, 900]],
  ["the only values among zeros", [...Array(40).fill(0), 900, 800]],
])("it keeps %s", (_, values) => {
  expect(withoutOutliers(values)).toEqual(values);
});
