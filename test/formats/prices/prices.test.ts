import { expect, it } from "vitest";
import { inspectFile } from "../../../domain/formats/read-delivery.ts";
import { fileOfBytes } from "../../../domain/intake/source-file.ts";
import { Zone } from "../../../domain/time/zone.ts";
import { zipOf } from "../archive/packing.ts";
import { read } from "../xml/documents.ts";
import { a44, a85, imbalance, price, timeSeries } from "./prices.ts";

const SECOND_AUCTION = { "classificationSequence_AttributeInstanceComponent.position": 2 };
const INTRADAY = { "contract_MarketAgreement.type": "A07" };
const flat = (amount, values?, period?) => timeSeries([price(1, amount)], values, period);
const hourly = (amount, day?) => flat(amount, {}, { resolution: "PT60M", day });
const status = (xml, code) => xml.replace("</type>", `</type><docStatus><value>${code}</value></docStatus>`);

it.each([
  ["omitted positions of A03", a44(timeSeries([price(3, "-0.01"), price(1, 5)])), [5, 5, -0.01, -0.01], ""],
  [
    "a gap in A01",
    a44(timeSeries([price(1, 5), price(4, 7)], { curveType: "A01" })),
    [5, Number.NaN, Number.NaN, 7],
    "2 of",
  ],
  ["a point beyond the period", a44(timeSeries([price(1, 5), price(6, 7)])), [5, 5, 5, 5], "beyond"],
  ["a repeated series", a44(flat(5), flat("5.00")), [5, 5, 5, 5], ""],
  ["two auctions", a44(flat(9, SECOND_AUCTION), hourly(5)), [5, 5, 5, 5], "only auction 1"],
  [
    "a day that only the second auction has",
    a44(flat(9, SECOND_AUCTION, { day: "2024-10-02" }), hourly(5)),
    [5, 5, 5, 5],
    "only",
  ],
  ["intraday beside day-ahead", a44(flat(9, INTRADAY), flat(5)), [5, 5, 5, 5], "intraday"],
  ["two resolutions while hours were traded", a44(flat(9), hourly(5)), [5, 5, 5, 5], "coarser"],
  [
    "two resolutions since then",
    a44(flat(9, {}, { day: "2025-10-01" }), hourly(5, "2025-10-01")),
    [9, 9, 9, 9],
    "finer",
  ],
  [
    "equal categories",
    a85(timeSeries([imbalance(1, 5, "A04")]), timeSeries([imbalance(1, 5, "A05")])),
    [5, 5, 5, 5],
    "",
  ],
  ["both categories in a period", a85(timeSeries([imbalance(1, 5, "A04"), imbalance(1, 5, "A05")])), [5, 5, 5, 5], ""],
  ["a changing category", a85(timeSeries([imbalance(1, 5, "A04"), imbalance(2, 6, "A05")])), [5, 6, 6, 6], ""],
  ["intermediate prices", status(a85(timeSeries([imbalance(1, 5)])), "A01"), [5, 5, 5, 5], "intermediate"],
])("gives each price once, with %s", async (_, xml, prices, warning) => {
  const { values, errors, warningText } = await read(xml);
  expect(errors).toEqual([]);
  expect(values).toEqual(prices.map((eur) => eur * 1e6));
  expect(warningText).toMatch(warning || /^$/);
});

it.each([
  ["after", ["first", "second"]],
  ["before", ["second", "first"]],
])("counts the first auction where a newer document of the second comes %s it", async (_, order) => {
  const created = (xml, hour) =>
    xml.replace("</type>", `$&<createdDateTime>2024-09-30T${hour}:00:00Z</createdDateTime>`);
  const documents = { first: created(a44(flat(5)), 11), second: created(a44(flat(9, SECOND_AUCTION)), 12) };
  const zip = zipOf(Object.fromEntries(order.map((name, index) => [`${index}.xml`, documents[name]])));
  const { series } = await inspectFile(fileOfBytes("prices.zip", zip), { zone: Zone.named("Europe/Vienna") });
  expect(series).toMatchObject([{ count: 4, total: "20" }]);
});

it("takes day-ahead prices as the reference unless told otherwise", async () => {
  const kindOf = async (xml, hints) => {
    const { format, blocks } = await read(xml, { hints });
    return `${format} ${blocks[0].key.price}`;
  };
  expect(await kindOf(a44(flat(5)), {})).toBe("day-ahead-prices reference");
  expect(await kindOf(a44(flat(5)), { priceKind: "imbalance" })).toBe("day-ahead-prices imbalance");
  expect(await kindOf(a85(timeSeries([imbalance(1, 5)])), {})).toBe("imbalance-prices imbalance");
});

it.each([
  [a44(flat(5, { "currency_Unit.name": "PLN" })), '"PLN"; expected EUR'],
  [a44(flat(5), flat(5, { "in_Domain.mRID": "FAR" })), "another area"],
  [a44(flat(5), flat(6)), "has another price"],
  [a44(flat(5, INTRADAY)), "intraday prices only"],
  [a44(flat(5, { curveType: "A05" })), "A01 or A03"],
  [a44(flat("")), "price.amount: is missing"],
  [a44(flat(5)).replace("A44", "A25"), "expected A44"],
  [a44(flat(5)).replace("<end>2024", "<end>2999"), "quarter-hours"],
  [a44(flat(5)).replace("<end>2024", "<end>2030"), "the interval is too long; expected at most 1830 days"],
  [a85(timeSeries([imbalance(1, 5)])).replace("<end>2024", "<end>2030"), "the interval is too long"],
  [a44(flat(5, {}, { day: "1989-12-31" })), "Point: the interval is out of range"],
  [a44(...Array(5).fill(flat(5).replace("<end>2024", "<end>2029"))), "more than 750000 quarter-hours"],
  [status(a44(flat(5)), "A13"), "withdrawn"],
  [a44(), "no prices"],
  [
    a85(timeSeries([imbalance(1, 5, "A04"), imbalance(1, 5, "A05"), imbalance(3, 6, "A05")])),
    "00:30:00Z the price of category A05 differs",
  ],
])("refuses fault %#", async (xml, error) => {
  expect((await read(xml)).errorText).toContain(error);
});

it("refuses imbalance prices of two control areas", async () => {
  const ofArea = (area) =>
    timeSeries([imbalance(1, 5, "A04")], { "in_Domain.mRID": undefined, "controlArea_Domain.mRID": area });
  expect((await read(a85(ofArea("HOME"), ofArea("AWAY")))).errorText).toContain("another area besides HOME");
});
