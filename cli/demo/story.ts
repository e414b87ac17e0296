import { statesOf } from "../../application/finance/document-states.ts";
import { cancelInvoice, reissueInvoice } from "../../application/invoices/amend-invoice.ts";
import { listInvoices } from "../../application/invoices/list-invoices.ts";
import { objectToRun, resolveObjections } from "../../application/runs/objections.ts";
import { parseEur } from "../../domain/numbers/money.ts";
import { invariant } from "../../domain/refusal.ts";
import { monthsOf, type Quarter } from "../../domain/time/local-date.ts";
import type { ListedInvoice } from "../../storage/invoice-ledger.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { OPERATOR } from "../../storage/platform/resources.ts";
import { advanceAll } from "../advance.ts";
import { issueDueInstalments } from "../issue-due-instalments.ts";
import type { Market } from "../market.ts";
import { invoicesTable } from "../text/invoices.ts";
import { statementXml } from "./bank-statement.ts";
import * as billing from "./billing-files.ts";
import * as cast from "./cast.ts";
import { r15Archive, rectifications, yearlyReadings } from "./reading-files.ts";
import * as files from "./series-files.ts";
import { ZONE } from "./shapes.ts";
import { Stage, type Theatre } from "./stage.ts";

const { ALM_GRID, LEIE_GRID, CONTROL_AREA, RETAIL, GREEN, AUSTRIAN_MEMBERS, FLEMISH_MEMBERS, HOUSEHOLDS, POINTS } =
  cast;
const MONTH = "2024-10";
const QUARTER = "2024-Q4" as Quarter;
const QUARTER_MONTHS = monthsOf(QUARTER).map((month) => ZONE.month(month));

const CONFIG = {
  timeZone: ZONE.name,
  holidays: "AT",
  clearing: { feeConsumptionEurPerMwh: "0.0887", feeTurnoverEurPerMwh: "0.0079" },
};

const marketJson = (config: object): Record<string, string> => ({
  "market.json": `${JSON.stringify(config, undefined, 2)}\n`,
});

/** October 2024 in a small market, from its first file to its last payment. The market must be empty. */
export async function playDemo(theatre: Theatre): Promise<void> {
  const stage = new Stage(theatre);
  await setUp(stage);
  await payInAdvance(stage, theatre.market);
  await deliverOctober(stage, theatre.market);
  await clearFirst(stage, theatre.market);
  await bill(stage, theatre.market);
  await correct(stage, theatre.market);
  await reconcile(stage);
  await close(stage);
  await collect(stage, theatre.market);
}

async function setUp(stage: Stage): Promise<void> {
  const pointsOf = (grid: string): string =>
    cast.pointsCsv(
      POINTS.filter((point) => point.grid === grid),
      "2023-01-01",
      grid === ALM_GRID,
    );
  stage.on("2024-09-02", "The market is set up. Its parties are invented and its load profile is synthetic.");
  await stage.drop(OPERATOR, {
    ...marketJson(CONFIG),
    "parties.csv": cast.partiesCsv(),
    "synthetic-profile.csv": files.profileCsv(),
  });
  await stage.drop(ALM_GRID, {
    "metering-points.csv": pointsOf(ALM_GRID),
    ...r15Archive(1, "2024-09-02", yearlyReadings(2024)),
  });
  await stage.drop(LEIE_GRID, { "metering-points.csv": pointsOf(LEIE_GRID) });
  await stage.drop(cast.AUSTRIAN_COMMUNITY, {
    "members.csv": cast.membersCsv(cast.AUSTRIAN_COMMUNITY, "dynamic", AUSTRIAN_MEMBERS),
  });
  await stage.drop(cast.FLEMISH_COMMUNITY, {
    "members.csv": cast.membersCsv(cast.FLEMISH_COMMUNITY, "optimal", FLEMISH_MEMBERS, [0, 60, 40]),
  });

  stage.on("2024-09-16", "A grid operator and a community deliver their contracts. Their tariffs are invented.");
  await stage.drop(ALM_GRID, { "invented-tariffs.csv": billing.GRID_TARIFFS });
  await stage.drop(ALM_GRID, { "contracts.csv": billing.gridContractsCsv() });
  await stage.drop(cast.AUSTRIAN_COMMUNITY, {
    "invented-tariffs.csv": billing.COMMUNITY_TARIFFS,
    "customers.csv": billing.customersCsv(),
    "addresses.csv": billing.addressesCsv(),
  });
  await stage.drop(cast.AUSTRIAN_COMMUNITY, { "contracts.csv": billing.memberContractsCsv() });
}

async function payInAdvance(stage: Stage, market: Market): Promise<void> {
  const issuer = cast.AUSTRIAN_COMMUNITY;
  stage.on("2024-10-01", "One member pays by instalments, and gets the invoice for the first.");
  await stage.drop(issuer, { "instalments.csv": billing.INSTALMENTS });
  await issueDueInstalments(market);
  const instalments = await listInvoices(market.platform, { issuer });
  stage.tell(invoicesTable(instalments));
  stage.on("2024-10-16", "It is paid. The member's final invoice will set it off.");
  await dropStatement(stage, issuer, instalments);
}

async function deliverOctober(stage: Stage, market: Market): Promise<void> {
  stage.on("2024-11-05", "Partners drop October's meter data, schedules and prices.");
  await stage.drop(ALM_GRID, {
    "load-curves.edi": files.octoberMscons(Date.parse("2024-11-05T04:00:00Z")),
    "community-values.csv": files.quarterHoursCsv(AUSTRIAN_MEMBERS, [files.OCTOBER]),
    "daily-values.csv": files.daysCsv(HOUSEHOLDS.filter(({ metering }) => metering === "daily")),
  });
  await stage.drop(LEIE_GRID, { "community-values.csv": files.quarterHoursCsv(FLEMISH_MEMBERS, [files.OCTOBER]) });
  for (const [group, csv] of Object.entries(files.schedulesByGroup()))
    await stage.drop(group, { [`schedule-${group}.csv`]: csv });
  await stage.drop(CONTROL_AREA, { "imbalance-prices.csv": files.imbalancePricesCsv() });

  stage.on("2024-11-11", "The daily schedule sends the new values on, and lists what is still missing.");
  const { forwardingFailure } = await advanceAll(market);
  if (forwardingFailure) throw new Error(forwardingFailure);
}

async function clearFirst(stage: Stage, { platform }: Market): Promise<void> {
  stage.on("2024-11-15", "The first clearing is calculated and published.");
  const { run } = await stage.run("first-clearing", MONTH, "communicated");

  stage.on(
    "2024-11-18",
    `${RETAIL} objects: a gap was filled from the week before, but its factory stood still that day.`,
  );
  await objectToRun(platform, run, { party: RETAIL, by: "demo", reason: "The factory stood still on 16 October." });

  stage.on(
    "2024-11-19",
    "The grid operator delivers the day, the objection is upheld, and a new version is published.",
  );
  await stage.drop(ALM_GRID, { "factory-16-october.csv": files.outageCsv() });
  await resolveObjections(platform, run, RETAIL, {
    decision: "upheld",
    by: "demo",
    reason: "The meter confirms it.",
    reopens: [],
  });
  await stage.run("first-clearing", MONTH, "communicated");

  stage.on("2024-11-25", "The two communities' energy is shared.");
  await stage.run("sharing", MONTH, "published");
  stage.tell("The grid operator and the Austrian community get the drafts of their bills.");
  await stage.run("billing", MONTH, "communicated");

  stage.on("2024-11-29", "Nobody has objected again, so the month clears.");
  await stage.run("first-clearing", MONTH, "cleared");
  stage.tell(invoicesTable(await listInvoices(platform)));
}

async function bill(stage: Stage, { platform }: Market): Promise<void> {
  stage.on(
    "2024-12-02",
    "The grid operator bills a supplier. The community bills its members and credits its producer.",
  );
  const { run } = await stage.run("billing", MONTH, "cleared");
  stage.tell(invoicesTable(await listInvoices(platform, { run })));
}

async function correct(stage: Stage, { platform }: Market): Promise<void> {
  stage.on("2024-12-03", `${GREEN} has moved. Its invoice is cancelled and issued anew.`);
  await stage.drop(OPERATOR, { "parties.csv": cast.partiesCsv({ [GREEN]: "Kollektorgasse 3" }) });
  for (const { number } of await listInvoices(platform, { party: GREEN })) {
    stage.tell(
      invoicesTable([
        await cancelInvoice(platform, number, "The address has changed."),
        await reissueInvoice(platform, number),
      ]),
    );
  }

  stage.on("2024-12-20", "The three issuers' bank statements show that all this is paid.");
  for (const issuer of [cast.CLEARING, ALM_GRID, cast.AUSTRIAN_COMMUNITY])
    await dropStatement(stage, issuer, await openDocuments(stage, platform, issuer));

  stage.on(
    "2025-02-03",
    "Twenty households turn out to have switched supplier on 10 October. A correction bills the difference.",
  );
  const switched = HOUSEHOLDS.filter(({ balanceGroup }) => balanceGroup === RETAIL).slice(-20);
  const rows = switched.map((point) => ({ ...point, supplier: cast.SOLAR_SUPPLIER, balanceGroup: GREEN }));
  await stage.drop(ALM_GRID, { "supplier-switches.csv": cast.pointsCsv(rows, "2024-10-10") });
  await stage.run("correction", MONTH, "communicated");
  stage.on("2025-02-13", "The correction clears.");
  await stage.run("correction", MONTH, "cleared");
}

async function reconcile(stage: Stage): Promise<void> {
  stage.on(
    "2025-03-25",
    "With the rest of the quarter's data, what the Flemish community shared is reconciled between suppliers.",
  );
  await stage.drop(LEIE_GRID, {
    "community-values.csv": files.quarterHoursCsv(FLEMISH_MEMBERS, QUARTER_MONTHS.slice(1)),
  });
  await stage.drop(CONTROL_AREA, { "reference-prices.csv": files.referencePricesCsv(QUARTER_MONTHS) });
  await stage.run("reconciliation-1", QUARTER, "communicated");
  stage.on("2025-05-02", "Phase 1 clears.");
  await stage.run("reconciliation-1", QUARTER, "cleared");
}

async function close(stage: Stage): Promise<void> {
  stage.on("2025-09-01", "The yearly meter readings arrive.");
  await stage.drop(ALM_GRID, r15Archive(2, "2025-09-01", yearlyReadings(2025)));
  stage.on("2025-11-17", "Three of them are rectified, and so is December for the Flemish community's roof.");
  await stage.drop(ALM_GRID, r15Archive(3, "2025-11-17", rectifications(2025)));
  await stage.drop(LEIE_GRID, {
    "roof-rectified.csv": files.quarterHoursCsv(FLEMISH_MEMBERS.slice(0, 1), QUARTER_MONTHS.slice(2), 1.25),
  });

  stage.on("2026-01-02", "The second clearing replaces annual values with the readings.");
  await stage.run("second-clearing", MONTH, "communicated");
  stage.on("2026-02-02", "It clears, and October 2024 is closed for good.");
  await stage.run("second-clearing", MONTH, "cleared");

  stage.on("2026-03-25", "Phase 2 of the reconciliation settles the difference.");
  await stage.run("reconciliation-2", QUARTER, "communicated");
  stage.on("2026-05-04", "It clears. The sample has no later months, so its schedule is switched off.");
  await stage.run("reconciliation-2", QUARTER, "cleared");
  await stage.drop(OPERATOR, marketJson({ ...CONFIG, scheduled: [] }));
}

async function collect(stage: Stage, { platform }: Market): Promise<void> {
  stage.on(
    "2026-06-01",
    "The operator's bank statement settles all but one invoice, now overdue, and one credit note.",
  );
  const open = await openDocuments(stage, platform, cast.CLEARING);
  const invoice = open.findLast(({ grossEur }) => parseEur(grossEur) > 0n);
  const credit = open.findLast(({ grossEur }) => parseEur(grossEur) < 0n);
  const paid = open.filter((document) => document !== invoice && document !== credit);
  await dropStatement(stage, cast.CLEARING, paid);
  const left = await openDocuments(stage, platform, cast.CLEARING);
  invariant(left.length === 2, `the demo should leave two documents open, not ${left.length}`);
  for (const { number, party, grossEur, dueOn } of left)
    stage.tell(`Still open: ${number} for ${party}, ${grossEur} EUR, due on ${dueOn}.`);
}

async function openDocuments(stage: Stage, platform: Platform, issuer: string): Promise<ListedInvoice[]> {
  const documents = await listInvoices(platform, { issuer });
  const states = await statesOf(platform.table, documents, stage.today);
  return documents.filter(({ number }) => states.get(number)?.openEur !== "0.00");
}

function dropStatement(stage: Stage, issuer: string, paid: readonly ListedInvoice[]): Promise<void> {
  const xml = statementXml(cast.ibanOfParty(issuer), stage.today, paid);
  return stage.drop(issuer === cast.CLEARING ? OPERATOR : issuer, { "bank-statement.xml": xml });
}
