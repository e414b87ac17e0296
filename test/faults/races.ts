import { expect, test } from "vitest";
import { cancelInvoice } from "../../application/invoices/amend-invoice.ts";
import { objectToRun } from "../../application/runs/objections.ts";
import { advanceRun } from "../../cli/advance.ts";
import { getRun } from "../../storage/runs.ts";
import { testMarket } from "../support/market.ts";
import { startCommand } from "./command.ts";
import { Gates } from "./gates.ts";
import { checkedLedger, outcomeOf } from "./outcome.ts";
import { FIRST_CLEARING, FIRST_INVOICE, STORY, STRETCH } from "./story.ts";
import type { Undisturbed } from "./undisturbed.ts";

const DECEMBER = { process: "first-clearing", period: "2024-12" };

/** Two workers at one thing. Gates hold the first at its deciding write, so that each race really takes place. */
export function testRaces(undisturbed: Undisturbed): void {
  const gatedBefore = async (stretch: number) => {
    const gates = new Gates();
    return Object.assign(await undisturbed.marketBefore(stretch, { observe: gates.observe }), { gates });
  };
  const neckAndNeck = async <Result>(gates: Gates, write: RegExp, work: (() => Promise<Result>)[]) => {
    const held = work.map(() => gates.before(write));
    const results = Promise.allSettled(work.map((start) => start()));
    await Promise.all(held.map(({ reached }) => reached));
    for (const gate of held) gate.open();
    return results;
  };

  test("a run that is started twice in one process publishes once", async () => {
    await using market = await gatedBefore(STRETCH.publishing);
    const start = () => advanceRun(market.embedded, DECEMBER);
    const results = await neckAndNeck(market.gates, /lifecycle PutItem runs/, [start, start]);
    expect(results).toMatchObject([{ status: "fulfilled" }, { status: "fulfilled" }]);
    expect(await outcomeOf(market)).toEqual(await undisturbed.outcomeAfter(STRETCH.publishing));
  });

  test("a run that is started by two processes clears once", async () => {
    await using market = await gatedBefore(STRETCH.clearing);
    const gate = market.gates.before(/invoice PutItem sequence/);
    const here = market.tick();
    await gate.reached;
    const there = await startCommand(["run", "first-clearing", "2024-12"], market.folder, STORY[STRETCH.clearing].at)
      .ended;
    gate.open();
    expect(there.code, there.printed).toBe(0);
    expect((await here).runs).toMatchObject([{ id: FIRST_CLEARING, billing: { documents: 2 } }]);
    expect(await outcomeOf(market)).toEqual(await undisturbed.outcomeAfter(STRETCH.clearing));
  });

  test("two runs that clear at once share the numbers without a gap or a repeat", async () => {
    await using market = await gatedBefore(STRETCH.closing);
    const steps = STORY[STRETCH.closing].steps.map((step) => () => step.perform(market));
    await neckAndNeck(market.gates, /invoice PutItem sequence/, steps);
    const [found, expected] = [await outcomeOf(market), await undisturbed.outcomeAfter(STRETCH.closing)];
    const unnumbered = ({ invoices }) =>
      invoices.map(({ number: _, paymentReference: __, ...rest }) => JSON.stringify(rest)).sort();
    expect(unnumbered(found)).toEqual(unnumbered(expected));
    expect(found.pending).toEqual(expected.pending);
    for (const { run, number } of found.invoices) expect(await market.report(run, "invoices.csv")).toContain(number);
  });

  test("of two cancellations of one invoice, one is issued and the other refused", async () => {
    await using market = await gatedBefore(STRETCH.amending);
    const cancellations = ["Wrong address", "Wrong name"].map(
      (reason) => () => cancelInvoice(market.platform, FIRST_INVOICE, reason),
    );
    const results = await neckAndNeck(market.gates, /cli PutItem batches/, cancellations);
    expect(results.map(({ value, reason }) => value?.number ?? reason.message).sort()).toEqual([
      `${FIRST_INVOICE} has already been cancelled by GS-2025-000003.`,
      "GS-2025-000003",
    ]);
    expect(await checkedLedger(market)).toHaveLength(3);
  });

  test("a cancellation that races the daily schedule and is then cut short still gets its documents", async () => {
    await using market = await gatedBefore(STRETCH.amending);
    const [cancel, reissue] = STORY[STRETCH.amending].steps;
    const numbering = market.gates.before(/cli PutItem sequence/);
    const cancelling = cancel.perform(market);
    await numbering.reached;
    await market.tick();
    const billing = market.gates.before(/cli PutObject .*plan.json/);
    numbering.open();
    await billing.reached;
    billing.cutOff();
    await expect(cancelling).rejects.toThrow("cut off");
    await market.tick();
    expect(await market.report(FIRST_CLEARING, "invoices.csv")).toContain("GS-2025-000003");
    await reissue.perform(market);
    expect(await outcomeOf(market)).toEqual(await undisturbed.outcomeAfter(STRETCH.amending));
  });

  const objectInTime = ({ platform }) =>
    objectToRun({ ...platform, clock: () => new Date(STORY[STRETCH.objecting].at) }, FIRST_CLEARING, {
      party: "BG-SOUTH",
      reason: "Too low",
      by: "Ida",
    });

  test("an objection that is written just before the clearing holds it", async () => {
    await using market = await gatedBefore(STRETCH.clearing);
    const gate = market.gates.before(/lifecycle PutItem runs/);
    const clearing = market.run(DECEMBER.process, DECEMBER.period);
    await gate.reached;
    await objectInTime(market);
    gate.open();
    expect(await clearing).toMatchObject({ status: "communicated", next: "hold" });
    expect(await checkedLedger(market)).toEqual([]);
  });

  test("an objection that the clearing overtakes is refused", async () => {
    await using market = await gatedBefore(STRETCH.clearing);
    const gate = market.gates.before(/cli PutItem runs/);
    const objecting = objectInTime(market);
    await gate.reached;
    await market.tick();
    gate.open();
    await expect(objecting).rejects.toThrow(`${FIRST_CLEARING} cleared on 2025-02-05`);
    expect((await getRun(market.platform.table, FIRST_CLEARING)).objections).toMatchObject([{ party: "BG-NORTH" }]);

    // An execution that fails when another has done all the work leaves nothing to recover from.
    await market.embedded.invoke("lifecycle", { step: "fail", run: FIRST_CLEARING, execution: "late", error: {} });
    expect(await outcomeOf(market)).toEqual(await undisturbed.outcomeAfter(STRETCH.clearing));
  });

  test("an execution that has been overtaken does not publish the same sharing again", async () => {
    await using market = await gatedBefore(STRETCH.publishing);
    const [{ invoke }, run] = [market.embedded, "sharing-2024-12"];
    const { folder } = await invoke("calculate", { step: "pin", run });
    const calculate = (step: string, item?) => invoke("calculate", { step, run, folder, item });
    for (const job of (await calculate("prepare")).items) await calculate("work", job);
    for (const step of ["settle", "seal"]) await calculate(step);

    await STORY[STRETCH.correcting].steps[0].perform(market);
    const gate = market.gates.before(/calculate PutObject .*pins.json/);
    const trying = market.run("sharing", "2024-12");
    await gate.reached;
    await invoke("lifecycle", { step: "publish", run, folder });
    gate.open();
    expect(await trying).toMatchObject({ status: "published", version: 1 });
  });

  test("values whose sending is cut short by a restart of the services are sent once", async () => {
    await using folder = await undisturbed.folderBefore(0);
    const [{ at, steps }, gates] = [STORY[0], new Gates()];
    {
      await using market = await testMarket(at, { folder: folder.path, observe: gates.observe });
      for (const step of steps.filter(({ files }) => files)) await step.perform(market);
      const { round, shards } = await market.embedded.invoke("send-values", { step: "plan", date: at.slice(0, 10) });
      const gate = gates.before(/send-values PutObject outbox/);
      const sending = market.embedded.invoke("send-values", {
        step: "send-points",
        round,
        item: shards[0],
        cursor: "",
      });
      await gate.reached;
      gate.cutOff();
      await expect(sending).rejects.toThrow("cut off");
    }
    await using market = await testMarket(at, { folder: folder.path });
    for (const step of steps.filter(({ files }) => !files)) await step.perform(market);
    expect(await outcomeOf(market)).toEqual(await undisturbed.outcomeAfter(0));
  });
}
