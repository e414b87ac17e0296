import { expect, test } from "vitest";
import { scaleMarks } from "../../domain/numbers/chart-scale.ts";

test.each([
  [[3, 7.5], 4, [0, 2, 4, 6, 8]],
  [[-120, 30], 4, [-150, -100, -50, 0, 50]],
  [[0.35], 4, [0, 0.1, 0.2, 0.3, 0.4]],
  [[0, 0], 6, [-1, 0, 1]],
])("a chart of %j in about %i steps has the marks %j", (values, steps, marks) => {
  expect(scaleMarks(values, steps)).toEqual(marks);
});
