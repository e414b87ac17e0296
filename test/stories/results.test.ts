import { readFileSync } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { DeleteObjectCommand, S3Client } from "@aws-sdk/client-s3";
import { unzipSync } from "fflate";
import { expect, onTestFinished, test } from "vitest";
import { saveFile } from "../../cli/local-files.ts";
import { parseKwh } from "../../domain/explain/notation.ts";
import { formatKwh } from "../../domain/numbers/energy.ts";
import { getRun } from "../../storage/runs.ts";
import { apiEvent } from "../cdk/api-event.ts";
import { type TestMarket, testMarket } from "../support/market.ts";
import { energyCsv, PARTIES, pricesCsv, rowsFor } from "../support/small-market.ts";
import { step } from "../support/step.ts";

const SHARING = "sharing-2024-10";
/** More than one file of members holds. They join for the last day, which keeps the run small. */
const FLATS = Array.from({ length: 120 }, (_, index) => `FLAT-${index}`);
const csv = (...lines: string[]) => `${lines.join("\n")}\n`;

const MASTER_DATA = {
  "market.json": '{"scheduled": []}',
  "parties.csv": `${PARTIES}${["HILL", "BROOK"].map((id) => `${id},${id},community,ATU10000009,Weg 1,1050,Wien,AT,AT611904300234573201\n`).join("")}`,
  "points.csv": csv(
    "metering_point,direction,valid_from,valid_to,grid_operator,supplier,balance_group,metering",
    "BAKERY,consumption,2024-01-01,2024-10-16,GRID-A,SUP-ONE,BG-NORTH,quarter_hour",
    "BAKERY,consumption,2024-10-16,,GRID-A,SUP-TWO,BG-NORTH,quarter_hour",
    "ROOF,generation,2024-01-01,,GRID-A,SUP-TWO,BG-SOUTH,quarter_hour",
    "ROOF,consumption,2024-01-01,,GRID-A,SUP-TWO,BG-SOUTH,quarter_hour",
    "WHEEL,generation,2024-01-01,,GRID-A,SUP-TWO,BG-SOUTH,quarter_hour",
    ...FLATS.map((id) => `${id},consumption,2024-10-31,,GRID-A,SUP-ONE,BG-NORTH,quarter_hour`),
  ),
  "communities.csv": csv(
    "community,method,metering_point,direction,participation_percent,valid_from",
    "HILL,dynamic,BAKERY,consumption,50,2024-01-01",
    "HILL,dynamic,ROOF,generation,,2024-01-01",
    "HILL,dynamic,ROOF,consumption,,2024-01-01",
    ...FLATS.map((id) => `HILL,dynamic,${id},consumption,,2024-10-31`),
    "BROOK,dynamic,BAKERY,consumption,50,2024-01-01",
    "BROOK,dynamic,WHEEL,generation,,2024-01-01",
  ),
  "customers.csv": csv(
    "party_id,name,role,issuer,street,zip,city,country",
    ...["HILL", "BROOK"].map((issuer) => `BAKER,Ida Berger,customer,${issuer},Feldweg 1,4644,Scharnstein,AT`),
  ),
  "tariffs.csv": csv(
    "issuer,tariff,charge,description,kind,valid_from,price,vat_percent,basis",
    "HILL,SUN,energy,Shared energy,energy,2024-01-01,0.1,20,shared",
  ),
  "contracts.csv": csv(
    "issuer,contract,payer,metering_point,direction,tariff,valid_from",
    "HILL,1,BAKER,BAKERY,consumption,SUN,2024-10-21",
  ),
};

const uneven = (most: number, step: number) => (offset: number) => (((offset * step) % 97) * (most / 97)).toFixed(6);
const valuesOf = (month: string) => ({
  [`energy-${month}.csv`]: energyCsv(
    rowsFor(month, "BAKERY,consumption", uneven(3, 7)),
    rowsFor(month, "ROOF,generation", uneven(2, 11)),
    rowsFor(month, "ROOF,consumption", uneven(0.1, 5)),
    rowsFor(month, "WHEEL,generation", 0.4),
  ),
  [`prices-${month}.csv`]: pricesCsv(rowsFor(month, "imbalance", 100)),
});
const flatValues = (kwh: number) =>
  csv(
    "metering_point,direction,start,end,kwh",
    ...FLATS.map((id) => `${id},consumption,2024-10-31T00:00+01:00,2024-11-01T00:00+01:00,${kwh}`),
  );

const sum = (rows, field: string) => formatKwh(rows.reduce((total, row) => total + parseKwh(row[field]), 0n));
const dateInVienna = new Intl.DateTimeFormat("en-CA", { timeZone: "Europe/Vienna" });
const byDay = (rows) => Map.groupBy(rows, ({ start }) => dateInVienna.format(new Date(start)));

/** The operator asks, confined to `party` in the way that a partner always is. */
const askerOf =
  ({ embedded }: TestMarket) =>
  async (path: string, fields = {}) => {
    const { statusCode, body } = await embedded.invoke("api", apiEvent(`GET /api/${path}`, fields));
    return { code: statusCode, ...JSON.parse(body) };
  };

test("results add up to the reports, and each party sees its own", async () => {
  const keysRead: string[] = [];
  const observe = (caller: string) => (service, client) => {
    if (caller !== "api" || service !== "s3") return;
    const noting = (next) => (call) => {
      keysRead.push(call.input.Key);
      return next(call);
    };
    client.middlewareStack.add(noting, { step: "initialize" });
  };
  await using market = await testMarket("2024-11-05T10:00:00Z", { observe });
  const ask = askerOf(market);
  for (const [name, content] of Object.entries(MASTER_DATA)) await market.upload({ [name]: content });
  await market.upload({ ...valuesOf("2024-09"), ...valuesOf("2024-10"), "flats.csv": flatValues(4.7) });
  expect(await ask("results/trend", { party: "HILL" })).toEqual({ code: 200, entries: [], invoiced: [] });
  market.at("2024-11-15T10:00:00Z");
  for (const month of ["2024-09", "2024-10"])
    for (const process of ["sharing", "first-clearing"]) await market.run(process, month);
  const shares = await market.rows(SHARING, "shares.csv");

  const checkCommunities = async () => {
    const reported = await market.rows(SHARING, "communities.csv");
    const first = await ask("runs/{run}/communities", { run: SHARING, limit: 1 });
    const second = await ask("runs/{run}/communities", { run: SHARING, limit: 1, after: first.next });
    expect(second.next).toBeUndefined();
    expect([...first.items, ...second.items]).toEqual(
      reported.map((row) => ({
        community: row.community,
        points: Number(row.members),
        generationKwh: row.generation_kwh,
        consumptionKwh: row.consumption_kwh,
        sharedKwh: row.shared_kwh,
        surplusKwh: row.surplus_kwh,
        residualKwh: row.residual_consumption_kwh,
        selfSufficiencyPercent: row.self_sufficiency_percent,
        selfConsumptionPercent: row.self_consumption_percent,
      })),
    );
    const members = [];
    let after: string | undefined;
    do {
      const page = await ask("results/community", { community: "HILL", limit: 33, ...(after && { after }) });
      expect(page.total).toEqual(second.items[0]);
      members.push(...page.members.items);
      after = page.members.next;
    } while (after);
    expect(members).toHaveLength(123);
    expect(members).toEqual(
      (await market.rows(SHARING, "members.csv", { party: "HILL" })).map((row) => ({
        meteringPoint: row.metering_point,
        name: row.metering_point === "BAKERY" ? "Ida Berger" : undefined,
        direction: row.direction,
        grossKwh: row.gross_kwh,
        sharedKwh: row.shared_kwh,
        residualKwh: row.residual_kwh,
        sharedPercent: row.shared_percent,
      })),
    );
  };
  await step("a sharing run's totals and members are those of its reports", checkCommunities);

  await step("a community's days are the sums of its quarter-hours, also on the day of 25 hours", async () => {
    const { source, days } = await ask("results/community", { community: "HILL", party: "HILL" });
    expect(source).toMatchObject({ run: SHARING, version: 1, status: "published", period: "2024-10" });
    const expected = [...byDay(shares.filter(({ community }) => community === "HILL"))].map(([date, rows]) => {
      const { consumption, generation } = Object.groupBy(rows, ({ direction }) => direction);
      const left = (ofDirection) => parseKwh(sum(ofDirection, "gross_kwh")) - parseKwh(sum(ofDirection, "shared_kwh"));
      return {
        date,
        generationKwh: sum(generation, "gross_kwh"),
        consumptionKwh: sum(consumption, "gross_kwh"),
        sharedKwh: sum(consumption, "shared_kwh"),
        surplusKwh: formatKwh(left(generation)),
        residualKwh: formatKwh(left(consumption)),
      };
    });
    expect(expected).toHaveLength(31);
    expect(days).toMatchObject(expected);
  });

  await step("a member's part is seen only on the days on which it is the party's", async () => {
    const seenBy = async (party: string, point = "BAKERY") =>
      (await ask("results/point", { point, party, month: "2024-10" })).shares;
    const outline = async (party: string, point?: string) =>
      (await seenBy(party, point)).map(({ community, days }) => `${community} ${days[0].date} ${days.length}`);
    expect(await outline("GRID-A")).toEqual(["BROOK 2024-10-01 31", "HILL 2024-10-01 31"]);
    expect(await outline("SUP-ONE")).toEqual(["BROOK 2024-10-01 15", "HILL 2024-10-01 15"]);
    expect(await outline("SUP-TWO")).toEqual(["BROOK 2024-10-16 16", "HILL 2024-10-16 16"]);
    expect(await outline("BROOK")).toEqual(["BROOK 2024-10-01 31"]);
    expect(await outline("HILL~BAKER")).toEqual(["HILL 2024-10-21 11"]);
    expect(await outline("HILL", "ROOF")).toEqual(["HILL 2024-10-01 31", "HILL 2024-10-01 31"]);
    for (const flat of ["FLAT-1", "FLAT-79", "FLAT-8", "FLAT-99"])
      expect(await outline("HILL", flat)).toEqual(["HILL 2024-10-31 1"]);
    for (const stranger of ["BROOK~BAKER", "BAKER", "GRID-B", "BG-SOUTH"]) expect(await outline(stranger)).toEqual([]);
    expect(await outline("HILL~BAKER", "ROOF")).toEqual([]);
    const paidFor = shares.filter(
      (row) => row.community === "HILL" && row.metering_point === "BAKERY" && row.start >= "2024-10-20T22",
    );
    expect(await seenBy("HILL~BAKER")).toMatchObject([
      { grossKwh: sum(paidFor, "gross_kwh"), sharedKwh: sum(paidFor, "shared_kwh") },
    ]);
    for (const party of ["BROOK", "SUP-ONE"])
      expect(await ask("results/community", { community: "HILL", party })).toMatchObject({ code: 404 });
    const listedFor = async (party: string) =>
      (await ask("runs/{run}/communities", { run: SHARING, party })).items.map(({ community }) => community);
    expect([await listedFor("BROOK"), await listedFor("SUP-ONE")]).toEqual([["BROOK"], []]);
  });

  await step("a supplier's volumes are its rows of aggregates.csv, with its points on each day", async () => {
    const aggregates = await market.rows("first-clearing-2024-10", "aggregates.csv");
    const columns = { supplier: "supplier", balanceGroup: "balance_group", gridOperator: "grid_operator" };
    const volumesOf = (rows) => ({
      consumptionKwh: sum(
        rows.filter(({ direction }) => direction === "consumption"),
        "kwh",
      ),
      generationKwh: sum(
        rows.filter(({ direction }) => direction === "generation"),
        "kwh",
      ),
    });
    const roles = {
      "SUP-ONE": "supplier",
      "SUP-TWO": "supplier",
      "BG-NORTH": "balanceGroup",
      "GRID-A": "gridOperator",
    };
    for (const [party, role] of Object.entries(roles)) {
      const own = aggregates.filter((row) => row[columns[role]] === party);
      const days = [...byDay(own)].map(([date, rows]) => ({ date, ...volumesOf(rows) }));
      expect((await ask("results/volumes", { party })).roles).toMatchObject([{ role, ...volumesOf(own), days }]);
    }
    const [{ days, ...month }] = (await ask("results/volumes", { party: "SUP-ONE" })).roles;
    expect([14, 15, 30].map((day) => days[day].consumptionPoints)).toEqual([1, 0, 120]);
    expect(month).toMatchObject({ consumptionPoints: 120, aggregates: [{ supplier: "SUP-ONE", points: 120 }] });
    expect(await ask("results/volumes", { party: "GRID-B" })).toEqual({ code: 200, roles: [] });
  });

  await step("no request has read a report, a result or a manifest", async () => {
    expect(keysRead).not.toEqual([]);
    expect(keysRead.filter((key) => !key.includes("/summaries/"))).toEqual([]);
  });

  await step("a trend follows the last run of each month, and has what issuers invoiced", async () => {
    await market.at("2024-11-27T10:00:00Z").run("first-clearing", "2024-10");
    await market.upload({ "flats-again.csv": flatValues(9) });
    const correction = await market.run("correction", "2024-10");
    await market.run("sharing", "2024-10");
    const billing = await market.run("billing", "2024-10");
    await market.cli("approve", billing.run);
    const outline = ({ source }) => `${source.run} v${source.version}`;
    const north = await ask("results/trend", { party: "BG-NORTH" });
    expect(north).toMatchObject({ from: "2023-11", through: "2024-10", invoiced: [] });
    expect(north.entries.map(outline)).toEqual(["first-clearing-2024-09 v1", "correction-2024-10-1 v1"]);
    const { totalEur } = correction.parties.find(({ party }) => party === "BG-NORTH");
    expect(north.entries[1].amount).toMatchObject({ totalEur, isIssuer: false });
    const hill = await ask("results/trend", { party: "HILL", months: 1 });
    const [{ net_eur: netEur }] = await market.rows(billing.run, "totals.csv");
    expect(hill.entries.map(outline)).toEqual(["billing-2024-10-1 v1", `${SHARING} v2`]);
    expect(hill.entries[0].amount).toMatchObject({ totalEur: netEur, isIssuer: true });
    expect((await ask("results/trend", { party: "HILL~BAKER" })).invoiced).toMatchObject([
      { period: "2024-10", netEur },
    ]);
    for (const party of ["BROOK~BAKER", "BAKER"])
      expect(await ask("results/trend", { party })).toMatchObject({ entries: [], invoiced: [] });
    const earlier = await ask("results/community", { community: "HILL", run: SHARING, version: 1 });
    expect(parseKwh(hill.entries[1].community.consumptionKwh) - parseKwh(earlier.total.consumptionKwh)).toBe(
      516_000_000n,
    );
  });

  await step("show has the same figures", async () => {
    const shown = async (...words: string[]) => (await market.cli("show", ...words, "--json")).json.results;
    const withCode = (results) => Object.values(results).map((answer) => ({ code: 200, ...answer }));
    expect(withCode(await shown("HILL", "--period", "2024-09"))).toEqual([
      await ask("results/community", { community: "HILL", month: "2024-09" }),
      await ask("results/trend", { party: "HILL", through: "2024-09" }),
    ]);
    expect(withCode(await shown("SUP-ONE"))).toEqual([
      await ask("results/volumes", { party: "SUP-ONE" }),
      await ask("results/trend", { party: "SUP-ONE" }),
    ]);
    expect(withCode(await shown("BAKERY", "--party", "BROOK"))).toEqual([
      await ask("results/point", { point: "BAKERY", party: "BROOK" }),
    ]);
    expect(await shown("customer", "HILL~BAKER", "--party", "HILL")).toBeUndefined();
    const { total } = await ask("results/community", { community: "BROOK" });
    const { out } = await market.cli("show", "BROOK");
    expect(out).toContain(`from ${SHARING}, version 2`);
    expect(out).toMatch(
      new RegExp(`2024-10 +${total.generationKwh} +${total.sharedKwh} .* ${total.selfSufficiencyPercent}`),
    );
  });

  await step("verify finds an altered summary, and a version without any shows its reports' totals", async () => {
    const { folder } = (await getRun(market.platform.table, SHARING)).versions[1];
    await market.platform.reports.put(`${folder}summaries/communities/BROOK/month.json`, "{}");
    expect((await market.cli("verify", SHARING, "--json")).json.problems).toMatchObject([{ kind: "file-altered" }]);
    const s3 = new S3Client(market.embedded.optionsFor("s3"));
    for await (const { key } of market.platform.reports.list(`${folder}summaries/`))
      await s3.send(new DeleteObjectCommand({ Bucket: market.platform.reports.name, Key: key }));
    await checkCommunities();
    expect((await ask("results/community", { community: "HILL" })).days).toBeUndefined();
    const partOf = async (party: string) =>
      (await ask("results/point", { point: "BAKERY", party, month: "2024-10" })).shares.length;
    expect([await partOf("GRID-A"), await partOf("SUP-ONE")]).toEqual([2, 0]);
  });
});

test("a clearing of the first release shows its totals", async () => {
  const folder = await mkdtemp(join(tmpdir(), "gridsettle-test-"));
  onTestFinished(() => rm(folder, { recursive: true }));
  const files = unzipSync(readFileSync(join(import.meta.dirname, "../stored/format-1.zip")));
  for (const [path, content] of Object.entries(files)) await saveFile(join(folder, path), content);
  await using market = await testMarket("2025-02-13T10:00:00Z", { folder });
  const ask = askerOf(market);
  const run = "correction-2024-10-1";
  const own = (await market.rows(run, "aggregates.csv")).filter(({ supplier }) => supplier === "SUP-ONE");
  const kwh = sum(own, "kwh");
  const { source, roles } = await ask("results/volumes", { party: "SUP-ONE" });
  expect(source.run).toBe(run);
  expect(roles).toEqual([
    { role: "supplier", consumptionKwh: kwh, generationKwh: "0.000", aggregates: [expect.objectContaining({ kwh })] },
  ]);
  expect((await ask("results/trend", { party: "BG-NORTH" })).entries).toMatchObject([
    { amount: { totalEur: "298.00" }, volumes: [{ role: "balanceGroup", consumptionKwh: kwh }] },
  ]);
});
