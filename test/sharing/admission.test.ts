import { describe, expect, it } from "vitest";
import { admitMembers } from "../../domain/sharing/admission.ts";
import { REGISTERED, row } from "../metering/points.ts";
import { deliver, delivery } from "../series/deliveries.ts";

const OCTOBER = { from: "2024-10-01", to: "2024-11-01" };
const PERCENT = 1_000_000;

/** A row that arrived on a day of September. */
function claim(day, sender, meteringPoint, terms = {}) {
  const usual = { community: "CLUB", method: "dynamic", direction: "consumption", validFrom: "2024-01-01" };
  return deliver(delivery(`2024-09-${day}`, sender), { ...usual, meteringPoint, ...terms })[0];
}

function admit(claims, { requireConfirmation = false, rows = [row()] } = {}) {
  const points = [...Map.groupBy(claims, ({ content }) => content.meteringPoint).values()].map((memberships) => ({
    rows: deliver(REGISTERED, ...rows),
    memberships,
  }));
  const { admitted, leftOut, unconfirmed, refused } = admitMembers("CLUB", points, OCTOBER, requireConfirmation);
  const days = ({ row, from, to }) => `${row.content.meteringPoint} ${from.slice(5)} ${to.slice(5)}`;
  return {
    admitted: admitted.map(days),
    leftOut: leftOut.map((one) => `${days(one)}: ${one.reason}`),
    unconfirmed: unconfirmed.map(days),
    refused: refused.map(({ delivery }) => delivery.sender),
  };
}

describe("a row that cannot share is left out on those days alone", () => {
  const keyed = (percent, more) => ({ method: "static", key: percent * PERCENT, ...more });
  const LATE = { validFrom: "2024-10-20" };

  it.each([
    ["keys would total 101 %", claim(10, "CLUB", "B", keyed(60)), claim(11, "CLUB", "A", keyed(41, LATE))],
    ["its method is static", claim(10, "CLUB", "B"), claim(11, "CLUB", "A", keyed(0, LATE))],
  ])("the newer one, where %s", (reason, ...claims) => {
    expect(admit(claims)).toMatchObject({
      admitted: ["B 10-01 11-01"],
      leftOut: [expect.stringMatching(`^A 10-20 11-01: .*${reason}`)],
    });
  });

  it("where the point has no quarter-hour metering", () => {
    const rows = [row(), row({ metering: "daily", profile: "SHOP", ...LATE })];
    expect(admit([claim(10, "CLUB", "A")], { rows })).toMatchObject({
      admitted: ["A 10-01 10-20"],
      leftOut: ["A 10-20 11-01: it has daily metering, and sharing needs quarter-hour values"],
    });
  });

  const elsewhere = (count, percent) =>
    Array.from({ length: count }, (_, index) =>
      claim(10, `OTHER${index}`, "A", { community: `OTHER${index}`, participation: percent * PERCENT, ...LATE }),
    );

  it.each([
    ["120 % in all", 1, 60],
    ["more than 5 communities", 5, 10],
  ])("where earlier communities would make it %s", (reason, count, percent) => {
    expect(
      admit([...elsewhere(count, percent), claim(11, "CLUB", "A", { participation: percent * PERCENT })]),
    ).toMatchObject({
      admitted: ["A 10-01 10-20"],
      leftOut: [expect.stringMatching(`^A 10-20 11-01: .*${reason}`)],
    });
  });

  it.each([
    ["was there first, though it has sent its row again", claim("01", "CLUB", "A"), claim(20, "CLUB", "A")],
    ["is confirmed, and the other is not", claim(20, "GRID", "A")],
  ])("but not for another community's claim, if this one %s", (_, ...claims) => {
    expect(admit([...elsewhere(1, 100), ...claims])).toMatchObject({ admitted: ["A 10-01 11-01"], leftOut: [] });
  });
});

describe("a membership", () => {
  const WHOLE = ["A 10-01 11-01"];
  const asserted = claim(10, "CLUB", "A");

  it.each([
    ["on the community's word", [asserted], WHOLE, [], WHOLE],
    ["that the grid operator delivered later", [asserted, claim(11, "GRID", "A")], WHOLE, WHOLE, []],
    ["or the market's operator earlier", [claim("09", "OPERATOR", "A"), asserted], WHOLE, WHOLE, []],
    [
      "that is confirmed for some days",
      [claim("09", "GRID", "A", { validTo: "2024-10-11" }), asserted],
      WHOLE,
      ["A 10-01 10-11"],
      ["A 10-11 11-01"],
    ],
    [
      "that is confirmed on other terms",
      [claim("09", "GRID", "A", { participation: 1 }), asserted],
      WHOLE,
      WHOLE,
      WHOLE,
    ],
  ])("%s", (_, claims, admitted, ifRequired, unconfirmed) => {
    expect(admit(claims)).toMatchObject({ admitted, unconfirmed });
    expect(admit(claims, { requireConfirmation: true })).toMatchObject({ admitted: ifRequired, unconfirmed });
  });

  it("is ended on the community's word only where that is enough", () => {
    const claims = [claim("09", "GRID", "A"), claim(10, "CLUB", "A", { validTo: "2024-10-11" })];
    expect(admit(claims)).toMatchObject({ admitted: ["A 10-01 10-11"], unconfirmed: [] });
    expect(admit(claims, { requireConfirmation: true })).toMatchObject({
      admitted: WHOLE,
      unconfirmed: ["A 10-11 11-01"],
    });
  });

  it("is neither confirmed nor ended by another grid operator", () => {
    const claims = [asserted, claim(11, "STRANGER", "A", { validTo: "2024-10-11" })];
    expect(admit(claims)).toMatchObject({ admitted: WHOLE, unconfirmed: WHOLE, refused: ["STRANGER"] });
  });
});
