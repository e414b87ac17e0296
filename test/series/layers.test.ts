import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { overlay, winningLayer } from "../../domain/series/layers.ts";
import { standingVolumes } from "../../domain/sharing/delivered-volumes.ts";
import { cells, deliver, delivery, inKwh, SEEDED } from "./deliveries.ts";

const layer = (day, first, kwh, stamp = {}, sender = "GRID") =>
  deliver(delivery(`2024-11-${day}`, sender), cells(first, kwh, { stamp }))[0];
const counted = (...layers) => inKwh(overlay(layers, 0, 4).values);

describe("of several deliveries", () => {
  it("the later wins, for the intervals that it gives", () => {
    expect(counted(layer(12, 1, [0, null]), layer(11, -1, [1, 1, 1, 1]))).toEqual([1, 0, 1, null]);
  });

  it.each([
    ["creation time", { createdAt: 2 }, { createdAt: 1 }],
    ["version", { id: "D", version: 2 }, { id: "D", version: 1 }],
    ["version before creation time", { id: "D", version: 2, createdAt: 1 }, { id: "D", version: 1, createdAt: 2 }],
  ])("one sender's documents are ordered by %s", (_, newer, older) => {
    expect(counted(layer(11, 0, [2, 2], newer), layer(12, 1, [1, 1], older))).toEqual([2, 2, 1, null]);
  });

  it.each([
    ["earlier", 11, "GRID"],
    ["later", 13, "GRID"],
    ["later, from another sender", 13, "OPERATOR"],
  ])("a second auction that comes %s lies under the first, though it is newer", (_, day, sender) => {
    const first = layer(12, 0, [1, 1], { createdAt: 1 });
    const second = layer(day, 0, [2, 2, 2], { createdAt: 2, auction: 2 }, sender);
    expect(counted(first, second)).toEqual([1, 1, 2, null]);
    expect(winningLayer([first, second], 0)).toBe(first);
  });

  it("receipt decides between senders, and for a file without a creation time", () => {
    const first = layer(11, 0, [1, 1], { createdAt: 9 });
    expect(counted(first, layer(12, 0, [2], { createdAt: 1 }, "OPERATOR"), layer(13, 1, [3]))).toEqual([
      2,
      3,
      null,
      null,
    ]);
  });

  it("the newest document that gives an interval wins and is named as its source, however they arrive", () => {
    const documents = fc.array(
      fc.tuple(fc.nat(3), fc.array(fc.option(fc.nat(99)), { maxLength: 4 }), fc.integer({ min: 10, max: 30 })),
    );
    const newestWins = (inCreationOrder) => {
      const layers = inCreationOrder.map(([first, kwh, day], createdAt) => layer(day, first, kwh, { createdAt }));
      const sources = [0, 1, 2, 3].map((cell) =>
        inCreationOrder.findLastIndex(([first, kwh]) => Number.isInteger(kwh[cell - first])),
      );
      const expected = sources.map((index, cell) =>
        index < 0 ? null : inCreationOrder[index][1][cell - inCreationOrder[index][0]],
      );
      expect(counted(...layers)).toEqual(expected);
      expect(sources.map((_, cell) => layers.indexOf(winningLayer(layers, cell)))).toEqual(sources);
    };
    fc.assert(fc.property(documents, newestWins), { ...SEEDED, numRuns: 300 });
  });

  it("a Flemish one removes all of its parties' rows from its first to its last timestamp", () => {
    const parties = { gridOperator: "GRID", supplier: "S", balanceGroup: "BG" };
    const blocks = deliver(delivery("2024-11-11"), cells(0, [1, 1, 1, 1], { key: parties }));
    const sweep = (supplier) => deliver(delivery("2024-11-12"), { ...parties, supplier, span: { start: 1, end: 3 } });
    expect(inKwh(standingVolumes(blocks, sweep("S"), { start: 0, end: 4 }))).toEqual([1, null, null, 1]);
    expect(inKwh(standingVolumes(blocks, sweep("T"), { start: 0, end: 4 }))).toEqual([1, 1, 1, 1]);
  });
});
