import { describe, expect, test } from "vitest";
import { billedEnergy } from "../../domain/invoicing/billed-energy.ts";
import { doubtsOfParties } from "../../domain/invoicing/check-parties.ts";
import { compareBilledEnergy } from "../../domain/invoicing/compare-energy.ts";
import { draftBill } from "../../domain/invoicing/draft-bill.ts";
import { billedPointOf, doubtOfEarlierBills } from "../../domain/invoicing/earlier-bills.ts";
import { headerText } from "../../domain/invoicing/fitting.ts";
import { invoicedPoints } from "../../domain/invoicing/invoiced-points.ts";
import { delivered, zone } from "../billing/rating.ts";
import { billLine, billOf, contractWith, gridOperator, household, OCTOBER, orderFor, POINT } from "./bills.ts";

const producer = { ...household, vatNumber: "ATU40000004", iban: "AT483200000012345864" };
const energy = (kwh, more = {}, price = "0.1") => billLine("energy", "Use", kwh, price, more);
const invoiceOf = (lines, more = {}, bill = {}) =>
  draftBill(orderFor(billOf([contractWith(lines, more)], bill), { payer: producer }));

describe("against 310 kWh in October", () => {
  function findingOn(lines, direction = "consumption") {
    const row = { meteringPoint: POINT, direction, gridOperator: "G", metering: "annual", validFrom: "2020-01-01" };
    const readings = delivered([{ meteringPoint: POINT, direction, ...OCTOBER, milliWh: 310_000_000, quality: 0 }]);
    const [billed] = billedEnergy(invoiceOf(lines));
    return compareBilledEnergy(billed, { rows: delivered([row]), readings, blocks: [] }, zone)?.message;
  }

  test("a pause, a share, day and night, and a feed-in agree", () => {
    expect(findingOn([energy("100", { to: "2024-10-11" }), energy("110", { from: "2024-10-21" })])).toBeUndefined();
    expect(findingOn([energy("80", { basis: "shared" })])).toBeUndefined();
    expect(findingOn([energy("200"), energy("110", { description: "Night" })])).toBeUndefined();
    expect(findingOn([energy("310")], "generation")).toBeUndefined();
  });

  test("too little does not, nor a share that is more than the whole", () => {
    expect(findingOn([energy("80")])).toMatch(/^80.000 kWh .* give 310.000/);
    expect(findingOn([energy("400", { basis: "residual" })])).toMatch(/^400.000 kWh/);
  });
});

describe("beside earlier invoices", () => {
  const pointOf = (...given) => invoicedPoints(invoiceOf(...given))[0];
  const first = billedPointOf(pointOf([energy("100")]), "N-1");
  const takingBack = (net) => pointOf([energy("120")], { billedBefore: [{ run: "r", vatRate: "20", net }] });

  test("the same days and product are billed twice", () => {
    expect(doubtOfEarlierBills(pointOf([energy("100")]), [first]).message).toMatch(/billed twice: 10.00 net .* N-1/);
    expect(doubtOfEarlierBills(pointOf([energy("100", { charge: "other" })]), [first])).toBeUndefined();
  });

  test("a deduction must be what they have billed", () => {
    expect(doubtOfEarlierBills(takingBack("10.00"), [first])).toBeUndefined();
    expect(
      doubtOfEarlierBills(takingBack("12.00"), [first, billedPointOf(takingBack("10.00"), "N-2")]),
    ).toBeUndefined();
    expect(doubtOfEarlierBills(takingBack("4.00"), [first])).toMatchObject({ value: "-4.00", expected: "-10.00" });
    expect(doubtOfEarlierBills(takingBack("-214.84"), [])).toMatchObject({ value: "214.84", expected: "0.00" });
    expect(doubtOfEarlierBills(pointOf([energy("100")], { reason: "reversal" }), [])).toMatchObject({ value: "10.00" });
  });
});

test("a self-billed document has its seller's numbers, and says if the seller pays", () => {
  const selfBilled = (price) => invoiceOf([energy("100", {}, price)], {}, { selfBilled: true });
  const doubtsWith = (seller) =>
    doubtsOfParties(selfBilled("-0.1"), new Map([gridOperator, seller].map((one) => [one.id, one])), gridOperator.id);
  expect(doubtsWith(producer)).toEqual([]);
  expect(doubtsWith({ ...producer, iban: gridOperator.iban })).toMatchObject([{ value: producer.iban }]);
  expect(["-0.1", "0.1"].map((price) => headerText(selfBilled(price), "DocumentTitle"))).toEqual([
    "Credit note (self-billing)",
    "Debit note (self-billing)",
  ]);
});

test("a reading below an estimate bears out the negative energy that is billed", () => {
  const meter = { ...OCTOBER, meter: "A", register: "1.8.0", valueFrom: "1200", valueTo: "1000", factor: "1" };
  const { ConsumptionItem, Custom } = invoiceOf([energy("-200")], { meters: [{ ...meter, kwh: "-200.000" }] });
  expect(ConsumptionItem[0].MeteringPosition).toMatchObject([{ MeteringQuantity: "-200" }]);
  expect(Custom.OtherReadings).toEqual([]);
});
