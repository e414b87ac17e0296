import { beforeEach, expect, test, vi } from "vitest";
import { Edition } from "../../domain/editions.ts";
import { ROUTES } from "../../functions/api/routes.ts";
import { getRun } from "../../storage/runs.ts";
import { testMarket } from "../support/market.ts";
import { MASTER_DATA } from "../support/small-market.ts";
import { release } from "./meter-fee.ts";

// The one line that a new process adds to the registry.
vi.mock("../../application/processes/registry.ts", async (original) => ({
  PROCESSES: [...(await original()).PROCESSES, (await import("./meter-fee.ts")).meterFee],
}));

const RUN = "meter-fee-2024-10";
const FIRST_RELEASE = { ...release };
const { CURRENT } = Edition;

beforeEach(() => {
  Object.assign(release, FIRST_RELEASE);
  Edition.CURRENT = CURRENT;
});

async function published() {
  const market = await testMarket("2024-11-04T10:00:00Z");
  await market.upload(MASTER_DATA);
  await market.tick();
  return market;
}

const problemsOf = async (market, ...flags) =>
  (await market.cli("verify", RUN, "--json", ...flags)).json.problems.map(({ kind, file }) => `${kind} ${file}`);

test("a process in the registry is planned, run, sent, invoiced, explained and verified", async () => {
  await using market = await published();
  const json = async (...words) => (await market.cli(...words, "--json")).json;
  const dates = (await json("calendar", "2024-10")).filter(({ process }) => process === "meter-fee");
  expect(dates.map(({ date }) => date)).toEqual(["2024-11-04", "2024-11-05", "2024-11-06", "2024-11-20"]);
  expect(await json("status", RUN)).toMatchObject({ status: "communicated", parties: [{ billedEur: "4.00" }] });
  expect((await market.cli("outbox", "--party", "GRID-A")).out).toContain(`runs/${RUN}/v1/meters.csv`);

  market.at("2024-11-06T10:00:00Z");
  expect((await market.cli("run", "meter-fee", "2024-10")).out).toMatch(/cleared.*grid operator.*GRID-A .* 4\.00/s);
  expect(await json("invoices")).toMatchObject([{ run: RUN, party: "GRID-A", netEur: "4.00", dueOn: "2024-11-20" }]);
  expect(await market.report(RUN, "journal.csv")).toContain("METERS,Fee for metering points");
  expect(await json("explain", RUN, "--party", "GRID-A")).toMatchObject({ process: "meter-fee", aggregates: [] });
  expect(await problemsOf(market)).toEqual([]);
  expect((await market.cli("run", "meter-fee", "2024-Q4")).code).toBe(2);

  const caller = { platform: market.platform, user: { name: "desk", role: "operator" } };
  const ask = async (route, input) => route.output.parse(await route.answer(caller, route.input.parse(input)));
  expect((await ask(ROUTES["GET /api/processes"], {})).processes.at(-1)).toMatchObject({ title: "Meter fee" });
  expect(await ask(ROUTES["GET /api/runs/{run}"], { run: RUN })).toMatchObject({ payableEur: "4.00" });
  expect(await ask(ROUTES["POST /api/runs"], { process: "meter-fee", period: "2024-10" })).toMatchObject({ run: RUN });
});

test("a version is verified by the reports and columns that it had", async () => {
  await using market = await published();
  const report = "reports/parties/GRID-A/meters.csv";
  Object.assign(release, { columns: ["note", "points", "eur"], hasList: true });
  expect(await problemsOf(market)).toEqual([]);

  release.columns = ["note", "eur"];
  expect(await problemsOf(market)).toEqual([`recalculated-otherwise ${report}`]);

  release.columns = ["note", "points"];
  const { folder } = (await getRun(market.platform.table, RUN)).versions[0];
  await market.platform.reports.put(`${folder}${report}`, "note\nanything\n");
  expect(await problemsOf(market)).toEqual([`file-altered ${report}`, `recalculated-otherwise ${report}`]);
});

test("a changed rule breaks an old version unless it is a new edition", async () => {
  await using market = await published();
  release.eurPerPoint = () => 3;
  expect(await problemsOf(market)).toEqual([
    "recalculated-otherwise reports/result.json",
    "recalculated-otherwise summaries/parties/GRID-A.json",
  ]);

  Edition.CURRENT = new Edition(CURRENT.number + 1);
  release.eurPerPoint = (edition) => (edition.number > CURRENT.number ? 3 : 2);
  await market.cli("object", RUN, "--party", "GRID-A", "--reason", "The fee has changed.");
  await market.cli("resolve", RUN, "--party", "GRID-A", "--uphold");
  expect(await market.run("meter-fee", "2024-10")).toMatchObject({
    parties: [{ billedEur: "6.00" }],
    versions: [{ edition: CURRENT.number }, { edition: CURRENT.number + 1 }],
  });
  expect([await problemsOf(market, "--version", "1"), await problemsOf(market)]).toEqual([[], []]);

  Edition.CURRENT = CURRENT;
  expect((await market.cli("verify", RUN)).err).toContain(`follows edition ${CURRENT.number + 1} of the rules`);
});
