import { expect, test } from "vitest";
import { interchange, line, message, POINT, value } from "../formats/mscons/interchanges.ts";
import { schedule, series } from "../formats/schedules/schedules.ts";
import { dayRows } from "../outbox/outbox.ts";
import { testMarket } from "../support/market.ts";
import { energyCsv, FACTORY, MASTER_DATA, OCTOBER, POINTS } from "../support/small-market.ts";
import { step } from "../support/step.ts";

test("a receipt says where a file does not count", async () => {
  await using market = await testMarket(OCTOBER.dataArrives);
  const send = async (name: string, content: string, sender = "operator") => {
    const [{ id, status, warnings }] = await market.upload({ [name]: content }, sender);
    return {
      id,
      status,
      told: warnings
        .map(({ message }) => message)
        .filter((text) => /count|displaced/.test(text))
        .join("\n"),
    };
  };
  const withdraw = (id: string) => market.cli("withdraw", id, "--reason", "Wrong.");
  await market.upload(MASTER_DATA);

  await step("a duplicate of values that others have displaced", async () => {
    const day = (date: string, kwh: number) => energyCsv(dayRows(`${FACTORY},consumption`, date, kwh));
    const again = async () => (await send("a.csv", day("2024-10-01", 1), "GRID-A")).told;
    await again();
    await send("next-day.csv", day("2024-10-02", 7), "GRID-A");
    await send("alike.csv", `${day("2024-10-01", 1)}\n`, "GRID-A");
    expect(await again()).toBe("");
    const wrong = await send("b.csv", day("2024-10-01", 2), "GRID-A");
    expect(await again()).toMatch(
      new RegExp(`${FACTORY} in 2024-10 has been displaced by b.csv.*withdraw ${wrong.id}`),
    );
    await withdraw(wrong.id);
    expect(await again()).toBe("");
    expect(await send("b.csv", day("2024-10-01", 2), "GRID-A")).toMatchObject({
      status: "duplicate",
      told: expect.stringContaining(`reinstate ${wrong.id}`),
    });
    await send("private.csv", day("2024-10-01", 3));
    expect(await again()).toMatch(/^(?!.*(private|withdraw)).*by a file from the market's operator/);
  });

  await step("a duplicate of master data or settings", async () => {
    await send("moved.csv", POINTS.replace("BG-NORTH", "BG-SOUTH"));
    expect((await send("points.csv", POINTS)).told).toContain(`of ${FACTORY} has been displaced by moved.csv`);
    for (const ramp of [true, false]) await send(`${ramp}.json`, JSON.stringify({ clearing: { ramp } }));
    expect((await send("again.json", JSON.stringify({ clearing: { ramp: true } }))).told).toContain("by false.json");
  });

  await step("a document that was created before one that is there", async () => {
    const created = (day: string, kwh: number) =>
      interchange([
        message([`LOC+172+${POINT}`, ...line("1-1:1.29.0", value(`220:${kwh}`))], {
          created: `202411${day}0600?+01:303`,
        }),
      ]);
    expect((await send("second.edi", created("02", 2))).told).toBe("");
    expect((await send("first.edi", created("01", 1))).told).toContain(
      `${POINT} in 2024-10 does not count: second.edi`,
    );
    expect((await send("third.edi", created("03", 3))).told).toBe("");
  });

  await step("a lower version of a schedule, even with a trade that the higher lacks", async () => {
    await send("v2.xml", schedule());
    expect((await send("v1.xml", schedule([series({ OutParty: "BG3" })], { MessageVersion: 1 }))).told).toContain(
      "does not count: v2.xml",
    );
    expect((await send("v3.xml", schedule([series({}, [5, 5, 5, 5])], { MessageVersion: 3 }))).told).toBe("");
  });
});
