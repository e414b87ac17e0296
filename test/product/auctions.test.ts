import { expect, test } from "vitest";
import { a44, price, timeSeries } from "../formats/prices/prices.ts";
import { testMarket } from "../support/market.ts";
import { OCTOBER, OCTOBER_FILES } from "../support/small-market.ts";

test("a second auction that is delivered after the first is not settled", async () => {
  await using market = await testMarket(OCTOBER.dataArrives);
  const auction = (number, eur) =>
    a44(timeSeries([price(1, eur)], { "classificationSequence_AttributeInstanceComponent.position": number }));
  await market.upload(OCTOBER_FILES);
  await market.upload({ "first.xml": auction(1, 71) }, "operator", { priceKind: "imbalance" });
  await market.upload({ "second.xml": auction(2, 72) }, "operator", { priceKind: "imbalance" });
  const { run } = await market.at(OCTOBER.calculation).run("first-clearing", "2024-10");
  const { json } = await market.cli("explain", run, "--party", "BG-NORTH", "--at", "2024-10-01T00:15Z", "--json");
  expect(JSON.stringify(json)).toMatch(/"71(\.0+)?".*first\.xml/);
  expect(JSON.stringify(json)).not.toContain("second.xml");
});
