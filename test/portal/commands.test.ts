import { expect, test } from "vitest";
import { splitMessage } from "../../portal/app/kit/commands.ts";

const mentionsOf = (message: string) =>
  splitMessage(message).map((piece) => {
    if (typeof piece === "string") return piece;
    return "option" in piece ? { option: piece.option } : [piece.command, ...piece.values];
  });

test.each([
  [
    'It clears after "gridsettle release correction-2024-10-1".',
    ["It clears after ", ["release", "correction-2024-10-1"], "."],
  ],
  [
    '"gridsettle preview reconciliation 2024-Q4 --phase 2" shows it',
    [["preview", "reconciliation-2", "2024-Q4"], " shows it"],
  ],
  [
    "Next: gridsettle recalculate sharing-2024-10 --reason TEXT --reopen prices",
    ["Next: ", ["recalculate", "sharing-2024-10"]],
  ],
  ["gridsettle run billing MONTH bills the difference", [["run", "billing", "MONTH"], " bills the difference"]],
  [
    "gridsettle reinstate abcdefabcdefabcdefab --reason TEXT. It was",
    [["reinstate", "abcdefabcdefabcdefab"], ". It was"],
  ],
  ['"gridsettle run" starts it anew', [["run"], " starts it anew"]],
  ["--decimal-mark if it marks thousands", [{ option: "decimal-mark" }, " if it marks thousands"]],
  ["a correction with --reopen schedules prices", ["a correction with ", { option: "reopen schedules prices" }]],
  ["my--unit.csv is empty", ["my--unit.csv is empty"]],
])("the portal finds what %j tells a user to type", (message, pieces) => {
  expect(mentionsOf(message)).toEqual(pieces);
});
