import { expect, test } from "vitest";
import { meaningsOfNumber } from "../../portal/app/kit/typed-number.ts";

test.each([
  ["2,50", "2.50"],
  ["2.50", "2.50"],
  ["0,125", "0.125"],
  ["−0,09", "-0.09"],
  ["3500", "3500"],
  ["3 500", "3500"],
  ["1,2340", "1.2340"],
  ["1.234,5", "1234.5"],
  ["1,234.5", "1234.5"],
])("%s is typed for %s", (typed, meant) => {
  expect(meaningsOfNumber(typed)).toEqual([meant]);
});

test.each(["3.500", "3,500"])("%s is ambiguous", (typed) => {
  expect(meaningsOfNumber(typed).sort()).toEqual(["3.500", "3500"]);
});

test.each(["", "1,2,3", "2,5 EUR", "1.23,4", "2 50"])("%j is no number", (typed) => {
  expect(meaningsOfNumber(typed)).toEqual([]);
});
