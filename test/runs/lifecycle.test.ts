import { describe, expect, it } from "vitest";
import { closingProcessOf, processNamed } from "../../application/processes/lookup.ts";
import { DEFAULT_CONFIG } from "../../domain/market/config.ts";
import { Calendar } from "../../domain/runs/calendar.ts";
import { block, clear, nextStep, publish } from "../../domain/runs/lifecycle.ts";
import { object, resolve } from "../../domain/runs/objections.ts";
import { periodOfRunId, statusOf } from "../../domain/runs/run.ts";
import { newRun, predecessorToClear } from "../../domain/runs/succession.ts";

const noon = (date) => new Date(`${date}T12:00:00Z`);
const request = (id, date) => ({
  process: processNamed(id),
  closing: closingProcessOf("clearing"),
  period: "2024-10",
  config: DEFAULT_CONFIG,
  now: noon(date),
});
const start = (process, earlier = [], date = "2024-11-15") => newRun(request(process, date), earlier);

function published(run, date) {
  const number = run.versions.length + 1;
  const dates = new Calendar(DEFAULT_CONFIG).published(processNamed(run.process), run.period, date);
  return { ...publish(run, { number, dates }, "mark"), distributed: number };
}

const objecting = (run, more = {}) =>
  object(run, { id: "o1", party: "A", version: 1, reason: "Too high", by: "A", at: "2024-11-18T09:00:00Z", ...more }, [
    "A",
    "B",
  ]);
const deciding = (run, decision, reopens = []) =>
  resolve(run, processNamed(run.process), "A", { id: "r1", decision, reopens });
const nextOn = (run, date) => nextStep(run, noon(date)).next;

const communicated = published(start("first-clearing"), "2024-11-15");
const cleared = clear(communicated, noon("2024-11-27"));

describe("a run", () => {
  it("clears on its date if nobody objects", () => {
    expect(nextStep(communicated, noon("2024-11-22"))).toEqual({
      next: "await-objections",
      until: "2024-11-22T23:00:00Z",
    });
    expect(nextStep(communicated, noon("2024-11-23"))).toEqual({
      next: "await-clearing",
      until: "2024-11-26T23:00:00Z",
    });
    expect(statusOf(clear(communicated, noon("2024-11-26")))).toBe("communicated");
    expect([statusOf(cleared), nextOn(cleared, "2024-11-27")]).toEqual(["cleared", "invoice"]);
  });

  it("that is blocked goes on once it can be calculated", () => {
    const blocked = block(start("first-clearing"), 1, ["no price"], noon("2024-11-15"));
    expect([statusOf(blocked), nextOn(blocked, "2024-11-16")]).toEqual(["blocked", "calculate"]);
    expect(published(blocked, "2024-11-16")).toMatchObject({ blocked: undefined, versions: [{ number: 1 }] });
  });

  it("is not changed by a step that is repeated", () => {
    expect(publish(communicated, communicated.versions[0], "other")).toBe(communicated);
    expect(block(communicated, 1, ["late"], noon("2024-11-16"))).toBe(communicated);
    expect(clear(cleared, noon("2024-12-01"))).toBe(cleared);
  });

  it("follows the month's earlier runs", () => {
    const correction = start("correction", [cleared]);
    expect([correction.id, periodOfRunId(correction.id)]).toEqual(["correction-2024-10-1", "2024-10"]);
    expect(() => start("second-clearing", [cleared, correction])).toThrow(
      "correction-2024-10-1, which has not cleared",
    );
    expect(() => start("second-clearing")).toThrow("first-clearing-2024-10, which has not cleared");
    expect(() => start("first-clearing", [], "2024-10-31")).toThrow("has not ended");
  });

  it("has the run before it cleared first, if that only waited for its date", () => {
    const dueFor = (process, earlier, date) => predecessorToClear(request(process, date), earlier)?.id;
    const correction = published(start("correction", [cleared]), "2025-02-03");
    const second = published(start("second-clearing", [cleared]), "2026-01-02");
    expect(dueFor("correction", [communicated], "2024-11-27")).toBe("first-clearing-2024-10");
    expect(dueFor("second-clearing", [cleared, correction], "2026-01-02")).toBe("correction-2024-10-1");
    expect(dueFor("correction", [communicated], "2024-11-26")).toBeUndefined();
    expect(dueFor("correction", [objecting(communicated)], "2024-11-27")).toBeUndefined();
    expect(dueFor("correction", [cleared, correction], "2025-03-03")).toBeUndefined();
    expect(dueFor("correction", [cleared, second], "2026-03-02")).toBeUndefined();
    expect(dueFor("first-clearing", [cleared, correction], "2025-03-03")).toBeUndefined();
  });

  it("cannot follow the second clearing", () => {
    const second = published(start("second-clearing", [cleared]), "2026-01-02");
    expect(() => start("correction", [cleared, second])).toThrow("is in its second clearing");
    expect(() => start("correction", [cleared, clear(second, noon("2026-01-29"))])).toThrow("closed for good");
  });
});

describe("an objection", () => {
  const held = objecting(communicated);

  it("holds the clearing until it is rejected", () => {
    expect(nextOn(held, "2024-12-10")).toBe("hold");
    expect(clear(held, noon("2024-12-10"))).toBe(held);
    expect(nextOn(deciding(held, "rejected"), "2024-12-10")).toBe("clear");
  });

  it("that is upheld causes a new version with a new window", () => {
    const upheld = deciding(held, "upheld", ["prices"]);
    expect(nextOn(upheld, "2024-12-02")).toBe("calculate");
    const second = published(upheld, "2024-12-02");
    expect(["2024-12-09", "2024-12-10", "2024-12-12"].map((date) => nextOn(second, date))).toEqual([
      "await-objections",
      "await-clearing",
      "clear",
    ]);
  });

  it("that is still open holds the new version too", () => {
    const second = published(deciding(objecting(held, { id: "o2", party: "B" }), "upheld"), "2024-12-02");
    expect(nextOn(second, "2024-12-12")).toBe("hold");
    expect(
      nextOn(
        resolve(second, processNamed(second.process), "B", { id: "r2", decision: "upheld", reopens: [] }),
        "2024-12-12",
      ),
    ).toBe("calculate");
  });

  it("is taken until local midnight of the window's last day, and counts once if retried", () => {
    expect(objecting(objecting(communicated, { at: "2024-11-22T22:59:59Z" })).objections).toHaveLength(1);
    expect(() => objecting(communicated, { at: "2024-11-22T23:00:00Z" })).toThrow("ended on 2024-11-22");
  });

  it.each([
    ["from a stranger", communicated, { party: "C" }, "C has no part"],
    ["without a reason", communicated, { reason: " " }, "needs a reason"],
    ["before publication", start("first-clearing"), {}, "not been published"],
    ["that lost the race with the clearing", cleared, {}, "cleared on 2024-11-27"],
    ["to sharing", published(start("sharing"), "2024-11-25"), {}, "no objection window"],
  ])("%s is refused", (_, run, more, reason) => {
    expect(() => objecting(run, more)).toThrow(reason);
  });

  it("reopens schedules or prices only if it is upheld against a first clearing", () => {
    const heldCorrection = objecting(published(start("correction", [cleared]), "2024-12-02"), {
      at: "2024-12-03T09:00:00Z",
    });
    expect(() => deciding(held, "rejected", ["prices"])).toThrow("Only an upheld objection to a first clearing");
    expect(() => deciding(heldCorrection, "upheld", ["schedules"])).toThrow(
      "Only an upheld objection to a first clearing",
    );
    expect(() => deciding(communicated, "upheld")).toThrow("no open objection");
  });
});
