import { advanceRun } from "../../cli/advance.ts";
import { PROFILE } from "../../cli/demo/cast.ts";
import { profileCsv } from "../../cli/demo/series-files.ts";
import type { EmbeddedMarket } from "../../cli/embedded/market.ts";
import type { NextStep } from "../../domain/runs/lifecycle.ts";
import type { Month } from "../../domain/time/local-date.ts";
import { ROUTES } from "../../functions/api/routes.ts";
import { getRun } from "../../storage/runs.ts";
import { rounded } from "../report.ts";
import { scratch } from "../scratch.ts";
import { fromOperator, openMarket, upload } from "../settling.ts";
import { runApart, type WorkerReport } from "./apart.ts";
import type { Measured } from "./measured.ts";
import { Usage } from "./usage.ts";

const ISSUER = "GRID";
const MONTH = "2024-10" as Month;
const CALCULATION = "2024-12-02T10:00:00Z";
/** After the issuers' time to review. */
const CLEARING = "2024-12-16T10:00:00Z";
const PAGE = 50;

interface Tasks {
  readonly folder: string;
  readonly items: readonly number[];
}

/** One grid operator bills its households, and then ten times as many. */
export async function billing(count: number): Promise<Measured> {
  const small = await billMarket(count);
  const large = await billMarket(count * 10);
  const ratio = (figureOf: (measured: typeof small) => number): number => rounded(figureOf(large) / figureOf(small));
  const tablesOf = (invoices: number, { phases, steps }: typeof small): Measured["tables"] => ({
    [`${invoices.toLocaleString("en")} invoices`]: phases,
    [`${invoices.toLocaleString("en")} invoices: the steps of issuing`]: steps,
  });
  return {
    tables: { ...tablesOf(count, small), ...tablesOf(count * 10, large) },
    bounds: {
      "time to calculate and issue ten times the invoices": { measured: ratio(({ seconds }) => seconds), most: 11 },
      "processor time for the same": { measured: ratio(({ cpuSeconds }) => cpuSeconds), most: 11 },
      "a worker's peak memory for ten times the invoices": { measured: ratio(({ peakMb }) => peakMb), most: 1.5 },
      // A page may begin in one range of numbers and end in the next, and each read is rounded up.
      "further read units for a page": {
        measured: large.phases["a page"].readUnits - small.phases["a page"].readUnits,
        most: 2,
      },
      "read units for one invoice, large over small": {
        measured: ratio(({ phases }) => phases["one invoice"].readUnits),
        most: 1,
      },
    },
  };
}

async function billMarket(count: number) {
  await using folder = await scratch();
  const usage = new Usage();
  let now = CALCULATION;
  const { observe, around } = usage;
  await using market = await openMarket(folder.pathOf("market"), { observe, around, clock: () => new Date(now) });
  const input = await usage.of(async () => {
    for (const file of fromOperator(inputFiles(count))) await upload(market, [file]);
  });
  let run = "";
  const calculation = await usage.of(async () => {
    const calculated = await advanceRun(market, { process: "billing", period: MONTH });
    if (calculated.versions.length === 0) throw new Error(`nothing was billed: ${JSON.stringify(calculated)}`);
    run = calculated.id;
  });
  now = CLEARING;
  const phase = (await market.invoke("lifecycle", { step: "clear", run })) as NextStep;
  if (phase.next !== "invoice") throw new Error(`${run} has not cleared, but is to ${phase.next}`);
  const steps = await issueApart(market, folder.pathOf("market"), run);
  const { billing: books } = await getRun(market.platform.table, run);
  if (books?.documents !== count)
    throw new Error(`${run} has issued ${books?.documents} of ${count}: ${JSON.stringify(books?.waiting[0])}`);

  const caller = { platform: market.platform, user: { name: "bench", role: "finance" } } as const;
  const page = () => ROUTES["GET /api/invoices"].answer(caller, { limit: PAGE });
  const number = (await page()).items[0]?.number ?? "";
  const phases = {
    input,
    calculation,
    "a page": await usage.of(page),
    "one invoice": await usage.of(() => ROUTES["GET /api/invoices/link"].answer(caller, { number, format: "pdf" })),
  };
  const reports = Object.values(steps);
  const seconds = reports.reduce((sum, step) => sum + step.seconds, calculation.seconds);
  const cpuSeconds = reports.reduce((sum, step) => sum + step.cpuSeconds, calculation.cpuSeconds);
  return { phases, steps, seconds, cpuSeconds, peakMb: Math.max(...reports.map(({ peakMb }) => peakMb)) };
}

/** The state machine's steps, each in a process of its own. A step that was done once would find nothing to do again. */
async function issueApart(
  market: EmbeddedMarket,
  dataFolder: string,
  run: string,
): Promise<Record<string, WorkerReport>> {
  const apart = (
    step: string,
    folder: string,
    items: readonly (number | undefined)[] = [undefined],
  ): Promise<WorkerReport> =>
    runApart({
      folder: dataFolder,
      tasks: items.map((item) => ({ name: "invoice", event: { step, run, folder, item } })),
    });
  const plan = (await market.invoke("invoice", { step: "plan", run })) as Tasks;
  if (plan.items.length === 0) throw new Error(`${run} has no bills`);
  const draft = await apart("draft", plan.folder, plan.items);
  const reserve = await apart("reserve", plan.folder);
  const reserved = (await market.invoke("invoice", { step: "reserve", run, folder: plan.folder })) as Tasks;
  const issue = await apart("issue", reserved.folder, reserved.items);
  return { draft, reserve, issue, close: await apart("close", plan.folder) };
}

/** In the order in which they can be delivered. Everything in them is invented. */
function inputFiles(count: number): Record<string, Iterable<string>> {
  function* csv(header: string, rowsOf: (id: string, point: string, index: number) => string): Generator<string> {
    yield `${header}\n`;
    for (let index = 0; index < count; index++) {
      const id = String(index + 1).padStart(7, "0");
      yield `${rowsOf(id, `AT009999${id.padStart(25, "0")}`, index)}\n`;
    }
  }
  const address = "Wehrgasse 1,1050,Wien,AT";
  return {
    "parties.csv": [
      "party_id,name,role,vat_number,street,zip,city,country,iban\n",
      `${ISSUER},Netz GmbH,grid_operator,ATU10000002,${address},AT611904300234573201\n`,
    ],
    "customers.csv": csv(
      "party_id,name,role,issuer,street,zip,city,country",
      (id) => `K${id},Household ${id},customer,${ISSUER},${address}`,
    ),
    "profile.csv": [profileCsv()],
    "points.csv": csv(
      "metering_point,direction,valid_from,grid_operator,metering,profile,annual_kwh",
      (_, point) => `${point},consumption,2024-01-01,${ISSUER},annual,${PROFILE},3000`,
    ),
    "tariffs.csv": [
      "issuer,tariff,charge,description,kind,valid_from,price,vat_percent,per,of\n",
      `${ISSUER},HOME,use,Use of the grid,energy,2024-01-01,0.0612,20,,\n`,
      `${ISSUER},HOME,losses,Grid losses,energy,2024-01-01,0.0054,20,,\n`,
      `${ISSUER},HOME,meter,Metering,time,2024-01-01,2.18,20,month,\n`,
      `${ISSUER},HOME,levy,Municipal levy,percent,2024-01-01,6,20,,use losses\n`,
    ],
    "contracts.csv": csv(
      "issuer,contract,payer,metering_point,direction,tariff,valid_from",
      (id, point) => `${ISSUER},V${id},K${id},${point},consumption,HOME,2024-10-01`,
    ),
    "readings.csv": csv("metering_point,direction,meter,register,date,value", (id, point, index) =>
      [`2024-10-01,1000`, `2024-11-01,${1_150 + (index % 200)}`]
        .map((read) => `${point},consumption,M${id},1.8.0,${read}`)
        .join("\n"),
    ),
  };
}
