import { describe, expect, it } from "vitest";
import { shareCommunity } from "../../domain/sharing/community-month.ts";
import { deliveredResults } from "../../domain/sharing/delivered-results.ts";
import { membershipPeriods, rostersOf } from "../../domain/sharing/memberships.ts";
import { SharedVolumes } from "../../domain/sharing/shared-volumes.ts";
import { meter, quarterHours, REGISTERED, row } from "../metering/points.ts";
import { cells, deliver, delivery, KWH, VIENNA } from "../series/deliveries.ts";

const OCTOBER = VIENNA.month("2024-10");
const PERCENT = 1_000_000;

/** A member with the same kWh in every quarter-hour; negative is generation. */
function member(meteringPoint, kwh, { terms = {}, point = {}, results = [] } = {}) {
  const direction = kwh < 0 ? "generation" : "consumption";
  const values = quarterHours(OCTOBER.start, new Array(OCTOBER.length).fill(Math.abs(kwh)), direction);
  const resultBlocks = results.map(([measure, value, community = "CLUB"]) =>
    cells(OCTOBER.start, [value], { key: { kind: "community", meteringPoint, direction, measure, community } }),
  );
  return {
    membership: { community: "CLUB", meteringPoint, direction, validFrom: "2024-01-01", ...terms },
    rows: point ? deliver(REGISTERED, row({ meteringPoint, direction, ...point })) : [],
    blocks: deliver(delivery("2024-11-02", "GRID"), values, ...resultBlocks),
  };
}

function share(method, ...members) {
  const [points, own] = [new Map(), []];
  for (const { membership, rows, blocks } of members) {
    const memberships = deliver(REGISTERED, { method, ...membership });
    points.set(membership.meteringPoint, meter("2024-10", { rows, blocks, memberships }));
    own.push(memberships[0]);
  }
  return shareCommunity("CLUB", rostersOf(membershipPeriods(own), OCTOBER), points, OCTOBER);
}

const sharedAt = ({ shares }, offset, series = "shared") =>
  Object.fromEntries(
    shares
      .filter(({ firstOffset, endOffset }) => firstOffset <= offset && offset < endOffset)
      .map((one) => [one.row.meteringPoint, one[series][offset - one.firstOffset] / KWH]),
  );
const keyed = (percent, more) => ({ terms: { key: percent * PERCENT }, ...more });
const ROOF = member("ROOF", -6);

describe("a community's month", () => {
  it("shares each day among that day's members", () => {
    const month = share("dynamic", ROOF, member("A", 10), member("B", 20, { terms: { validFrom: "2024-10-28" } }));
    expect(sharedAt(month, OCTOBER.days[27].offset - 1)).toEqual({ ROOF: 6, A: 6 });
    expect(sharedAt(month, OCTOBER.days[27].offset)).toEqual({ ROOF: 6, A: 2, B: 4 });
  });

  it("leaves out and lists a point that is not known, so that a community cannot block the clearing with it", () => {
    const month = share("relative", ROOF, member("A", 10, keyed(50)), member("B", 10, keyed(50, { point: null })));
    expect(sharedAt(month, 0)).toEqual({ ROOF: 6, A: 6 });
    expect(month.findings).toMatchObject([{ kind: "unassigned", party: "CLUB", meteringPoint: "B" }]);
    expect(share("dynamic", member("B", 10, { point: null })).shares).toEqual([]);
  });

  it("shares nothing, and names the file, if absurd values outgrow the arithmetic", () => {
    const many = (prefix, kwh) => Array.from({ length: 10 }, (_, index) => member(`${prefix}${index}`, kwh));
    const { shares, findings } = share("dynamic", ...many("SUN", -1e9), ...many("HOME", 1e9));
    expect(shares).toEqual([]);
    expect(findings).toMatchObject([
      { party: "CLUB", detail: expect.stringContaining("GRID-2024-11-02.csv from GRID") },
    ]);
  });
});

describe("results that the grid operator delivered", () => {
  it("stand in for the calculated ones where they are given, in Austria only", () => {
    const members = [
      member("ROOF", -6, {
        results: [
          ["participating", 5],
          ["surplus", 1],
        ],
      }),
      member("A", 10, keyed(100, { results: [["covered", 4]] })),
    ];
    const month = share("static", ...members);
    expect([sharedAt(month, 0), sharedAt(month, 0, "calculated"), sharedAt(month, 1)]).toEqual([
      { ROOF: 4, A: 4 },
      { ROOF: 0, A: 0 },
      { ROOF: 6, A: 6 },
    ]);
    expect(sharedAt(share("fixed", ...members), 0)).toEqual({ ROOF: 6, A: 6 });
  });

  it("need no membership, count once if a file names no community, and never exceed what was metered", () => {
    const { rows, blocks } = member("A", 10, {
      results: [
        ["covered", 7, "X"],
        ["covered", 7, "Y"],
        ["covered", 7, ""],
      ],
    });
    const { data, stretches } = meter("2024-10", { rows, blocks });
    const { results, cut } = deliveredResults(data, stretches[0], OCTOBER);
    expect([results.map(({ shared }) => shared[0] / KWH), cut]).toEqual([[7, 3, Number.NaN], 1]);
  });
});

it("sums Flemish sharing per supplier, and splits what is received over the DCP types injected", () => {
  const injector = (id, kwh, dcpType) => member(id, -kwh, { point: { supplier: "S1", dcpType } });
  const volumes = new SharedVolumes(OCTOBER);
  volumes.addCommunity(
    share(
      "fixed",
      injector("SUN", 6, "T1"),
      injector("WIND", 2, "T2"),
      member("A", 4, keyed(100, { point: { supplier: "S2" } })),
    ),
  );
  volumes.addCommunity(share("dynamic", ROOF, member("B", 10)));
  expect(
    volumes.all().map(({ key, milliWh }) => `${key.supplier} ${key.direction} ${key.dcpType} ${milliWh[0] / KWH}`),
  ).toEqual(["S1 generation T1 3", "S1 generation T2 1", "S2 consumption T1 3", "S2 consumption T2 1"]);
});
