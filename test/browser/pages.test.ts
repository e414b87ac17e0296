import { cp, mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import axe from "axe-core";
import { type Browser, chromium, type Page } from "playwright-core";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { PortalServer } from "../../cli/serve/portal-server.ts";
import { TRIAL_CLAIM } from "../../functions/api/access.ts";
import { gridsettle, type TestMarket, testMarket } from "../support/market.ts";

/* docs/portal.md says what these settings do. */
const {
  DEMO_MARKET,
  SCREENSHOTS,
  ONLY_PAGES,
  ONLY_USERS,
  PORTAL_LANGUAGE,
  CHROMIUM = "/usr/bin/chromium",
} = process.env;

const WIDTHS = [1280, 390];
const SETTLED = "main:has(h1, [role=alert]):not(:has(.loading))";

/** Each with the language in which it looks, since longer words overflow sooner. */
const USERS = {
  operator: { email: "desk@agent.example", "cognito:groups": "[operator]", language: "en" },
  partner: {
    email: "board@eeg.example",
    "cognito:groups": "[partner]",
    "custom:party": "EEG-SONNENHANG",
    language: "de",
  },
  customer: {
    email: "m2@eeg.example",
    "cognito:groups": "[customer]",
    "custom:party": "EEG-SONNENHANG~M-2",
    [TRIAL_CLAIM]: "yes",
    language: "fr",
  },
};

let scratch: string;
let market: TestMarket;
let portal: PortalServer;
let browser: Browser;

beforeAll(async () => {
  scratch = await mkdtemp(join(tmpdir(), "gridsettle-pages-"));
  const folder = join(scratch, "market");
  if (DEMO_MARKET) await cp(DEMO_MARKET, folder, { recursive: true });
  else expect(await gridsettle("demo", "--out", scratch)).toMatchObject({ code: 0 });
  market = await testMarket("2026-06-02T10:00:00Z", { folder });
  portal = await PortalServer.start(market.embedded, { users: USERS });
  browser = await chromium.launch({ executablePath: CHROMIUM });
}, 300_000);
afterAll(async () => {
  await browser?.close();
  await portal?.[Symbol.asyncDispose]();
  await market?.[Symbol.asyncDispose]();
  await rm(scratch, { recursive: true });
});

async function routerPages() {
  vi.stubGlobal("location", new URL(portal.origin));
  vi.stubGlobal("localStorage", { getItem: () => null });
  const { PAGES } = await import("../../portal/app/pages.ts");
  vi.unstubAllGlobals();
  return PAGES;
}

const pathOf = (address: string) => address.slice("#/".length).split("?")[0];

async function open(page: Page, address: string) {
  if (new URL(page.url()).hash !== address) {
    const left = await page.$("main");
    await page.goto(`${portal.origin}/${address}`);
    await left.waitForElementState("hidden");
  }
  // One part of a page may only begin to load when another has come.
  do {
    await page.waitForSelector(SETTLED);
    await page.waitForTimeout(150);
  } while ((await page.locator(SETTLED).count()) === 0);
}

async function faultsAt(page: Page, width: number): Promise<string[]> {
  await page.setViewportSize({ width, height: 800 });
  const overflows = await page.evaluate(() =>
    [document.documentElement, ...document.querySelectorAll(".scroll, td, dd, h1")]
      .filter((element) => element.clientWidth > 0 && element.scrollWidth > element.clientWidth + 1)
      .map((element) => `overflow of ${element.tagName}: ${element.textContent.trim().slice(0, 60)}`),
  );
  const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ["violations"], preload: false }));
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  return [...overflows, ...serious.map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 160)}`)];
}

/** Opens each page of the user's menu, and each page that these lead to. Returns their paths, and what is wrong. */
async function walk(user: string, examples: Map<string, string>) {
  const page = await browser.newPage();
  await page.addInitScript(axe.source);
  const faults: string[] = [];
  const note = (fault: string) => faults.push(`${user} ${new URL(page.url()).hash}: ${fault}`);
  page.on("pageerror", (error) => note(error.message));
  page.on("console", (message) => message.type() === "error" && note(message.text()));
  await page.goto(portal.urlFor(user));
  await page.locator("#masthead .account select").selectOption(PORTAL_LANGUAGE ?? USERS[user].language);

  // A map's iteration takes in what is added on the way.
  const addresses = new Map([["", "#/"], ...examples]);
  const isWanted = (path: string) => !ONLY_PAGES || ONLY_PAGES.split(",").includes(path || "overview");
  for (const [path, address] of addresses) {
    if (path !== "" && !isWanted(path)) continue;
    await open(page, address);
    for (const link of await page.$$eval("a[href^='#/']", (links) => links.map((one) => one.hash)))
      if (!addresses.has(pathOf(link))) addresses.set(pathOf(link), link);
    if (!isWanted(path)) continue;
    for (const alert of await page.getByRole("alert").allInnerTexts()) note(alert);
    for (const width of WIDTHS) {
      for (const fault of await faultsAt(page, width)) note(`at ${width} px, ${fault}`);
      const name = `${user}-${path.replaceAll("/", "-") || "overview"}-${width}.png`;
      if (SCREENSHOTS) await page.screenshot({ path: join(SCREENSHOTS, name), fullPage: true });
    }
  }
  await page.close();
  return { paths: [...addresses.keys()], faults };
}

test("every page opens without a fault, is accessible, and fits a desk and a phone", async () => {
  const pages = await routerPages();
  const examples = new Map(
    pages.filter(({ example }) => example).map(({ path, example }) => [path, `#/${path}${example}`]),
  );
  const visited = new Set<string>();
  const faults: string[] = [];
  for (const user of ONLY_USERS?.split(",") ?? Object.keys(USERS)) {
    const walked = await walk(user, user === "operator" ? examples : new Map());
    for (const path of walked.paths) visited.add(path);
    faults.push(...walked.faults);
  }
  expect(faults).toEqual([]);
  if (!ONLY_PAGES && !ONLY_USERS) expect([...visited].sort()).toEqual(pages.map(({ path }) => path).sort());
}, 900_000);

test("results are drawn for each kind of party, and a long explanation shows its progress", async () => {
  const page = await browser.newPage({ locale: PORTAL_LANGUAGE ?? "en" });
  await page.addInitScript(axe.source);
  await page.addInitScript(`localStorage.setItem("language", navigator.language)`);
  await page.goto(portal.urlFor("operator"));
  await page.waitForSelector(SETTLED);
  const check = async (name: string) => {
    for (const width of WIDTHS) {
      expect.soft(await faultsAt(page, width), `${name} at ${width} px`).toEqual([]);
      if (SCREENSHOTS) await page.screenshot({ path: join(SCREENSHOTS, `${name}-${width}.png`), fullPage: true });
    }
  };

  await open(page, "#/run?run=sharing-2024-10");
  const [community] = await market.rows("sharing-2024-10", "communities.csv");
  const figures = (await page.locator(".figures dd").allInnerTexts()).join(" ").replaceAll(",", ".");
  expect(figures).toMatch(new RegExp(`${Math.floor(community.self_sufficiency_percent)}(\\.\\d)?\\s%`));
  expect(await page.locator(".bars button").count()).toBe(2 * 31);
  await check("sharing-run");

  // The demo has one month, and a trend is charted from two.
  await page.route("**/api/results/trend?*", async (route) => {
    const trend = await (await route.fetch()).json();
    const earlier = ["2024-08", "2024-09"].flatMap((period) =>
      trend.entries
        .filter(({ source }) => source.period === "2024-10")
        .map((entry) => ({ ...entry, source: { ...entry.source, period } })),
    );
    await route.fulfill({ json: { ...trend, entries: [...earlier, ...trend.entries] } });
  });
  const [{ metering_point: member }] = await market.rows("sharing-2024-10", "members.csv");
  const examples = {
    community: "?id=EEG-SONNENHANG",
    party: "?id=SUP-STADTSTROM",
    results: "?party=BG-ALPENLICHT",
    point: `?id=${member}`,
  };
  for (const [path, query] of Object.entries(examples)) {
    await open(page, `#/${path}${query}`);
    expect(await page.locator(".chart").count()).toBeGreaterThan(1);
    await check(`results-of-${path}`);
  }

  const progress = [
    { stage: "masterData", done: 8, total: 8 },
    { stage: "values", done: 3, total: 8 },
  ];
  await page.route("**/explanation?*", async (route) => {
    await page.waitForTimeout(500);
    await route.fulfill({ status: 202, json: { status: "working", progress, location: "", retryAfterSeconds: 1 } });
  });
  await open(page, "#/run-party?run=sharing-2024-10&party=EEG-SONNENHANG");
  expect(await page.$$eval("progress", (bars) => bars.map(({ value }) => value))).toEqual([8, 3]);
  await check("explanation-in-progress");
  await page.unrouteAll({ behavior: "wait" });
  await page.waitForSelector("progress", { state: "detached" });
  await page.waitForSelector("details");
  await page.close();
});
