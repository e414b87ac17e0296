import { afterAll, beforeAll, expect, test } from "vitest";
import { pinDeliveries } from "../../application/calculation/pin-deliveries.ts";
import { Pinned } from "../../application/calculation/pinned.ts";
import { receiptOfDrop } from "../../application/ingest/drop-file.ts";
import { decideOnDelivery } from "../../application/withdrawal/decide-on-delivery.ts";
import { writeR15 } from "../../domain/formats/r15/write-r15.ts";
import { Zone } from "../../domain/time/zone.ts";
import { findCommit } from "../../storage/deliveries.ts";
import { zipOf } from "../formats/archive/packing.ts";
import { changed } from "../invoicing/household-invoice.ts";
import { dayRows, NO_RUNS, received, tickOn } from "../outbox/outbox.ts";
import { type TestMarket, testMarket } from "../support/market.ts";
import { energyCsv, FACTORY, MASTER_DATA, PARTIES, POINTS } from "../support/small-market.ts";
import { Gates } from "./gates.ts";

/* Events of dropped files in the orders that matter. The test keeps them, and hands them to the function itself. */

const gates = new Gates();
const events: object[] = [];
let market: TestMarket;
let ingest: (event: object) => Promise<unknown>;

beforeAll(async () => {
  const around = (invoke) => {
    ingest = async (event) => expect(await invoke("ingest", { Records: [event] })).toEqual({ batchItemFailures: [] });
    return async (_name, { Records }) => {
      events.push(...Records);
      return { batchItemFailures: [] };
    };
  };
  market = await testMarket("2024-11-05T10:00:00Z", { observe: gates.observe, around });
});
afterAll(() => market[Symbol.asyncDispose]());

async function eventOf(key: string, content: string | Uint8Array): Promise<object> {
  await market.platform.inbox.put(key, content);
  await market.embedded.rest();
  return events.pop();
}

const receiptOf = (key: string) => receiptOfDrop(market.platform, key);

test("an event that is rejected by one worker while another accepts it has one verdict", async () => {
  const key = "inbox/GRID-A/points.csv";
  const event = await eventOf(key, POINTS);
  const rejecting = gates.before(/ingest PutItem arrival#/);
  const early = ingest(event);
  await rejecting.reached;
  await ingest(await eventOf("inbox/operator/parties.csv", PARTIES));
  const accepting = gates.before(/ingest PutItem delivery#/);
  const late = ingest(event);
  await accepting.reached;
  rejecting.open();
  await early;
  accepting.open();
  await late;
  const { status, delivery } = await receiptOf(key);
  expect(status).toBe("accepted");
  expect(await findCommit(market.platform.table, delivery)).toMatchObject({ file: "points.csv" });
});

test("two packings of one archive that are ingested at once count once", async () => {
  const header = { sender: "GRID1", receiver: "SUPPLIER1", createdAt: 1.7e12, zone: Zone.named("Europe/Paris") };
  const reading = { meteringPoint: "90000000000001", readingId: "R1", from: "2024-09-01", to: "2024-10-01", kwh: 100 };
  const flow = (number: string) => `GRID1_R15_SUPPLIER1_GRD-F001_${number}`;
  const keys = ["00042", "00043"].map((number) => `inbox/operator/${flow(number)}_20241001034411.zip`);
  const packed = (number: string) => zipOf({ [`${flow(number)}_00001_00001.xml`]: writeR15(header, [reading]) });
  const [first, second] = [await eventOf(keys[0], packed("00042")), await eventOf(keys[1], packed("00043"))];
  const gate = gates.before(/ingest PutItem delivery#/);
  const slow = ingest(first);
  await gate.reached;
  await ingest(second);
  gate.open();
  await slow;
  expect(await Promise.all(keys.map(receiptOf))).toMatchObject([{ status: "accepted" }, { status: "duplicate" }]);
});

test("the late event of a file that was replaced under its name leaves the newer receipt", async () => {
  const key = "inbox/operator/prices.csv";
  const prices = (price: string) => `kind,start,eur_per_mwh\nimbalance,2024-10-01T00:00:00Z,${price}\n`;
  const broken = await eventOf(key, prices("dear"));
  await ingest(broken);
  expect(await receiptOf(key)).toMatchObject({ status: "rejected" });
  await ingest(await eventOf(key, prices("100")));
  await ingest(broken);
  expect(await receiptOf(key)).toMatchObject({ status: "accepted" });
});

test.each([
  ["is about to claim it", /ingest PutItem register#invoice/, 0, ["rejected", "accepted"]],
  ["has claimed it", /ingest PutItem delivery#/, 1, ["accepted", "rejected"]],
])(
  "of two invoices with one number, one is rejected if the second comes while the first %s",
  async (when, write, skipping, statuses) => {
    const number = `N-${when.length}`;
    const keys = ["0001", "0002"].map((reference) => `inbox/operator/${number}-${reference}.xml`);
    const invoice = (reference: string) => `${changed(["N-0042", number])}<!-- ${reference} -->`;
    const [first, second] = [await eventOf(keys[0], invoice("0001")), await eventOf(keys[1], invoice("0002"))];
    // A worker first commits the sender's last invoice again, so there must be one whichever test came before.
    await ingest(await eventOf(`inbox/operator/${number}-earlier.xml`, changed(["N-0042", `${number}-0`])));
    const gate = gates.before(write, { skipping });
    const slow = ingest(first);
    await gate.reached;
    await ingest(second);
    gate.open();
    await slow;
    const receipts = await Promise.all(keys.map(receiptOf));
    expect(receipts.map(({ status }) => status)).toEqual(statuses);
    expect(receipts.flatMap(({ errors }) => errors)).toMatchObject([
      { message: expect.stringContaining("used this number before") },
    ]);
  },
);

test("a second worker that stores a file again after a tick does not have its values sent again", async () => {
  const ownGates = new Gates();
  let late: Promise<unknown> | undefined;
  let gate: ReturnType<Gates["before"]> | undefined;
  const around = (invoke) => async (name, event) => {
    if (name === "ingest" && gate && !late) {
      late = invoke(name, event);
      await gate.reached;
    }
    return invoke(name, event);
  };
  await using own = await testMarket("2024-11-05T10:00:00Z", { observe: ownGates.observe, around });
  await own.upload({ ...NO_RUNS, ...MASTER_DATA });
  gate = ownGates.before(/ingest BatchWriteItem series#/);
  await own.upload({ "day.csv": energyCsv(dayRows(`${FACTORY},consumption`, "2024-10-01", 1)) });
  await tickOn(own, "2024-11-06");
  gate.open();
  expect(await late).toEqual({ batchItemFailures: [] });
  await tickOn(own, "2024-11-07");
  expect(await received(own, "SUP-ONE")).toEqual([`${FACTORY} 2024-10-01 2024-10-02: 96 = 96 L1`]);
  for (const shard of [0, 1]) expect(await own.platform.table.all(`unsent#${shard}`)).toEqual([]);
});

test("a calculation that is pinned during a withdrawal keeps the delivery, and the next has not", async () => {
  const key = "inbox/operator/one-value.csv";
  await ingest(await eventOf(key, energyCsv(`${FACTORY},consumption,2024-10-01T00:00:00Z,1\n`)));
  const { platform } = market;
  const { id, delivery } = await receiptOf(key);
  const commit = await findCommit(platform.table, delivery);
  const pin = async () => (await pinDeliveries(platform.table, "2024-10", "2099-01-01T00:00:00Z")).pinned;
  const gate = gates.before(/cli PutItem delivery#/);
  const withdrawing = decideOnDelivery(platform, id, { action: "withdraw", by: "desk", reason: "Wrong." });
  await gate.reached;
  const during = await pin();
  gate.open();
  await withdrawing;
  const counts = async (pins) => {
    const pinned = new Pinned(platform, pins, "");
    await pinned.lookUp([commit.tag], 0);
    return pinned.has(commit);
  };
  expect([await counts(during), await counts(await pin())]).toEqual([true, false]);
});
