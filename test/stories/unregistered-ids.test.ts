import { expect, test } from "vitest";
import { Calculation } from "../../application/calculation/calculation.ts";
import { unregisteredParties } from "../../application/calculation/unregistered-parties.ts";
import { findMissing } from "../../application/completeness/missing-data.ts";
import { unregisteredFindings } from "../../application/processes/clearing/unregistered.ts";
import { verify } from "../../application/verification/verify.ts";
import { Edition } from "../../domain/editions.ts";
import { Accepted } from "../../storage/deliveries.ts";
import { nearestPoint } from "../../storage/nearest-point.ts";
import { getRun } from "../../storage/runs.ts";
import { testMarket } from "../support/market.ts";
import { energyCsv, FACTORY, OCTOBER, OCTOBER_FILES, POINTS_HEADER, schedulesCsv } from "../support/small-market.ts";
import { step } from "../support/step.ts";

const AT = "2024-10-10T10:00:00Z";
const RUN = "first-clearing-2024-10";
const MISTYPED = FACTORY.replace("AT009", "AT008");
const row = (id, group = "BG-NORTH", profile = "", from = "2024-01-01") =>
  `${id},consumption,${from},GRID-A,SUP-ONE,${group},quarter_hour,${profile},\n`;
const points = (...rows) => `${POINTS_HEADER}\n${rows.join("")}`;
/** Each unregistered id with the one that is offered for it. */
const offered = ({ warnings }) =>
  warnings
    .filter(({ message }) => message.includes("not registered"))
    .map(({ value, message }) => [value, /nearest registered id is (.*)/.exec(message)?.[1]]);

test("an id that nobody has registered is named on the receipt, by missing and by the run", async () => {
  await using market = await testMarket(OCTOBER.dataArrives);
  const { platform } = market;
  const clean = await market.upload({ ...OCTOBER_FILES, "profile.csv": `profile,start,kwh\nH0,${AT},0.02\n` });
  expect(clean.flatMap(offered)).toEqual([]);

  await step("receipts", async () => {
    const receipts = await market.upload({
      "switch.csv": points(row(FACTORY, "BG-NROTH", "", "2024-10-20"), row("LATER", "BG-NORTH", "HO", "2025-01-01")),
      "values.csv": energyCsv(`${MISTYPED},consumption,${AT},1\n`),
      "trades.csv": schedulesCsv(`BG-NORTH,BG-SUOTH,sale,${AT},1\n`, `BG-NORTH,EXCHANGE,sale,${AT},1\n`),
      "members.csv": "community,method,metering_point,direction,valid_from\nSUN,dynamic,LATRE,consumption,2025-01-01\n",
      "player.csv":
        "party_id,name,role,iban,residual_balance_group\n" +
        "GRID-B,B,grid_operator,,BG-NEW\nBG-NEW,N,balance_group,,\nGRID-C,C,grid_operator,,BG-SOUT\nAGENT,A,operator,,\n",
    });
    expect(receipts.map(offered)).toEqual([
      [
        ["BG-NROTH", "BG-NORTH"],
        ["HO", "H0"],
      ],
      [[MISTYPED, FACTORY]],
      [["BG-SUOTH", "BG-SOUTH"]],
      [
        ["SUN", expect.any(String)],
        ["LATRE", "LATER"],
      ],
      [["BG-SOUT", "BG-SOUTH"]],
    ]);
  });

  await step("a partner is offered only its own points", async () => {
    const file = { "own.csv": energyCsv(`${MISTYPED},consumption,${AT},2\n`) };
    expect((await market.upload(file, "GRID-A")).map(offered)).toEqual([[[MISTYPED, FACTORY]]]);
    expect((await market.upload(file, "GRID-B")).map(offered)).toEqual([[[MISTYPED, undefined]]]);
  });

  await step("missing", async () => {
    const rows = await Array.fromAsync(findMissing(platform, "2024-10", "AGENT"));
    const of = (wanted) =>
      rows.filter(({ kind }) => kind === wanted).map(({ subject, series }) => `${subject} ${series}`);
    expect(of("party")).toEqual(["BG-NROTH balance_group", "BG-SOUT balance_group", "BG-SUOTH counterparty"]);
    expect(of("invoice_data")).toEqual([
      "AGENT iban",
      ...["city", "country", "iban", "street", "vat_number", "zip"].map((field) => `BG-NEW ${field}`),
    ]);
  });

  await step("the run", async () => {
    const { notices } = await market.at(OCTOBER.calculation).run("first-clearing", "2024-10");
    expect(notices).toContainEqual(expect.stringMatching(/^BG-NROTH has a part .* nearest registered id is BG-NORTH/));
    const findings = (await market.rows(RUN, "completeness.csv")).filter(({ detail }) => detail.includes("nearest"));
    expect(findings).toMatchObject([
      { finding: "unknown_party", party: "BG-NORTH", detail: expect.stringMatching(/BG-SUOTH.*BG-SOUTH$/) },
      { finding: "unknown_point", metering_point: MISTYPED, detail: expect.stringContaining(FACTORY) },
    ]);
  });

  await step("a nearer point that comes later does not change the version", async () => {
    await market.upload({ "nearer.csv": points(row(`${MISTYPED}0`)) });
    expect((await verify(platform, await getRun(platform.table, RUN))).problems).toEqual([]);
  });

  await step("edition 1 lists none of it", async () => {
    const { versions } = await getRun(platform.table, RUN);
    const calculation = Object.assign(await Calculation.open(platform, versions[0].folder), {
      edition: new Edition(1),
    });
    const register = new Map([["BG1", { id: "BG1", roles: ["balance_group"] }]]);
    expect(await unregisteredParties(calculation, ["BG-NROTH"])).toEqual([]);
    expect(await unregisteredFindings(calculation, { jobs: [], trades: [{ counterparty: "BG7" }], register })).toEqual(
      [],
    );
  });
});

test("a near point is found among many, wherever the slip is, without reading them all", async () => {
  await using market = await testMarket(OCTOBER.dataArrives);
  const idOf = (index) => `AT0077770${String((index * 7_919_317) % 1e9).padStart(9, "0")}`;
  const rows = Array.from({ length: 400 }, (_, index) => row(idOf(index)));
  await market.upload({ "points.csv": points(...rows) });
  const { table } = market.platform;
  const filter = new Accepted(table);
  let read = 0;
  const counting = {
    prepare: (items) => {
      read += items.length;
      return filter.prepare(items);
    },
    deliveryOf: (item) => filter.deliveryOf(item),
  };
  const id = idOf(123);
  const slips = [
    `${id.slice(0, -1)}X`,
    id.slice(0, -1),
    id.replace("AT00", "AT01"),
    id.replace("AT007", "AT070"),
    id.replace("AT00", "AT0"),
    id.replace("AT", "ATT"),
    id.toLowerCase(),
  ];
  for (const slip of slips)
    expect([slip, await nearestPoint({ table, shards: 2, filter: counting }, slip)]).toEqual([slip, id]);
  expect(await nearestPoint({ table, shards: 2, filter: counting }, "ELSEWHERE")).toBeUndefined();
  expect(read).toBeLessThan(rows.length / 2);
});
