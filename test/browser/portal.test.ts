import { hash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { type Browser, chromium, type Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { BLOCKED, CLEARED, OPEN, type ServedMarket, servedMarket } from "../api/served-market.ts";
import { changed } from "../invoicing/household-invoice.ts";
import { energyCsv, FACTORY, monthFiles, rowsFor, schedulesCsv } from "../support/small-market.ts";

const MARKUP = `<img src=x onerror="document.title='run'">`;

let served: ServedMarket;
let browser: Browser;
const faults: string[] = [];

beforeAll(async () => {
  served = await servedMarket();
  // A rejected file with a long name, which the pages must also fit on a phone.
  await served.market.drop({ [`${MARKUP}.csv`]: "nonsense" }, "BG-SOUTH");
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" });
});
afterEach(async () => {
  for (const context of browser.contexts()) await context.close();
  expect(faults.splice(0)).toEqual([]);
});
afterAll(async () => {
  await browser?.close();
  await served[Symbol.asyncDispose]();
});

async function newPage(): Promise<Page> {
  // Far from the market's zone, whose times it must show all the same.
  const page = await browser.newPage({ timezoneId: "America/Los_Angeles" });
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => /Content Security Policy/.test(message.text()) && faults.push(message.text()));
  return page;
}

async function visit(token: string, place = "", { portal } = served): Promise<Page> {
  const page = await newPage();
  await page.goto(portal.urlFor(token));
  await page.getByRole("heading", { level: 1 }).waitFor();
  await page.goto(`${portal.origin}/#/${place}`);
  return page;
}

const section = (page: Page, name: string | RegExp) => page.getByRole("region", { name, exact: true });
const csv = (name: string, text: string) => ({ name, mimeType: "text/csv", buffer: Buffer.from(text) });

async function confirm(page: Page, action: string, reason?: string) {
  await page.getByRole("button", { name: action, exact: true }).click();
  const dialog = page.getByRole("dialog");
  if (reason) await dialog.getByLabel("Reason").fill(reason);
  await dialog.getByRole("button", { name: action }).click();
  await dialog.waitFor({ state: "detached" });
}

test("the first screen has what is due, blocked, objected to and published, and the token leaves the address", async () => {
  const page = await newPage();
  await page.goto(served.portal.urlFor("finance"));
  expect(await section(page, "Coming up").innerText()).toMatch(/Last day to object.*22\sNov\s2024/s);
  expect(await section(page, "Blocked").innerText()).toContain("no imbalance price");
  expect(await section(page, "Open objections").innerText()).toMatch(/stood still.*15\sNov\s2024,\s11:00/s);
  expect(await section(page, "Latest results").innerText()).toMatch(/149\.00\s+298\.00/);
  expect(page.url()).toBe(`${served.portal.origin}/#/`);
});

test("a partner uploads files and reads their receipts, in which its text stays text", async () => {
  await using own = await served.copy();
  const page = await visit("south", "deliveries", own);
  const good = csv("good.csv", schedulesCsv("BG-SOUTH,BG-NORTH,sale,2024-11-01T00:00:00Z,1.5\n"));
  const bad = csv(`${MARKUP}.csv`, schedulesCsv("BG-SOUTH,BG-NORTH,sale,2024-11-01T00:00:00Z,<b>1</b>\n"));
  await page.getByLabel("Drop files here").setInputFiles([good, bad]);
  const rejected = section(page, "Deliver files").getByRole("link", { name: bad.name });
  await rejected.waitFor();
  expect(await section(page, "Deliver files").innerText()).toContain("good.csv Accepted Series: 1 · Values: 1");
  await rejected.click();
  expect(await section(page, "Errors").innerText()).toMatch(/Line\s2.*Found <b>1<\/b>/s);
  expect(await page.getByRole("heading", { level: 1 }).innerText()).toBe(bad.name);
  expect(await page.locator("main img, main b").count()).toBe(0);
});

test("a partner withdraws its delivery and reinstates it", async () => {
  await using own = await served.copy();
  const page = await visit("north", `receipt?id=${served.northReceipt.id}`, own);
  await confirm(page, "Withdraw", MARKUP);
  expect(await page.getByRole("blockquote").innerText()).toBe(MARKUP);
  await page.getByRole("main").getByRole("link", { name: "Deliveries" }).click();
  await page
    .getByRole("row", { name: /Withdrawn/ })
    .getByRole("link", { name: "north-schedule.csv" })
    .click();
  await confirm(page, "Reinstate", "It was right.");
  await page.getByText(/^Reinstated · /).waitFor();
});

test("an amount is traced to its metering point and file by keyboard", async () => {
  const page = await visit("north", `run?run=${OPEN}`);
  await page.getByRole("button", { name: /^1\sOct.*EUR$/ }).focus();
  await page.keyboard.press("ArrowRight");
  await page.keyboard.press("Enter");
  await section(page, /^Wednesday, 2\sOct/)
    .getByRole("button", { name: / 00:00:.*EUR/ })
    .focus();
  await page.keyboard.press("End");
  await page.keyboard.press("Enter");
  const explained = await section(page, /^Quarter-hour from 2\sOct\s2024,\s23:45/).innerText();
  expect(explained).toMatch(new RegExp(`${FACTORY}.*energy\\.csv.*2\\.000\\b`, "s"));
  expect(await page.locator(":focus").getAttribute("aria-label")).toMatch(/23:45: Pays 0\.05\sEUR, 100\.00\sEUR\/MWh$/);
});

test("a partner objects; the operator upholds it and publishes a new version from corrected data", async () => {
  await using own = await served.copy();
  const partner = await visit("south", `run?run=${OPEN}`, own);
  await partner.getByRole("button", { name: "Object" }).click();
  await partner.getByLabel("Reason").fill(" ");
  await partner.getByRole("dialog").getByRole("button", { name: "Object" }).click();
  await partner.getByText("Please give a reason.").waitFor();
  await partner.getByLabel("Reason").fill(MARKUP);
  await partner.getByRole("dialog").getByRole("button", { name: "Object" }).click();
  expect(await partner.getByRole("blockquote").innerText()).toBe(MARKUP);
  expect(await partner.getByRole("main").innerText()).not.toMatch(/BG-NORTH|Uphold/);

  await own.market.upload({ "corrected.csv": energyCsv(rowsFor("2024-10", `${FACTORY},consumption`, 3)) });
  const operator = await visit("operator", `run?run=${OPEN}`, own);
  await operator.getByRole("article").filter({ hasText: "BG-SOUTH" }).getByRole("button", { name: "Uphold" }).click();
  await operator.getByRole("dialog").getByRole("button", { name: "Uphold" }).click();
  await confirm(operator, "Continue now");
  await operator.getByText("Version 2, before VAT").waitFor();
  expect(await section(operator, "Amounts").innerText()).toMatch(/BG-NORTH.*4,470\.000\s+447\.00/s);
});

test("finance downloads an invoice", async () => {
  const page = await visit("finance", "invoices");
  const row = page.getByRole("row", { name: /BG-NORTH/ });
  expect(await row.innerText()).toMatch(/172\.80/);
  const [download] = await Promise.all([page.waitForEvent("download"), row.getByText("PDF").click()]);
  const issued = (await served.market.files(CLEARED, { party: "BG-NORTH" })).find(({ name }) => name.endsWith(".pdf"));
  expect(`invoices/${download.suggestedFilename()}`).toBe(issued.name);
  expect(hash("sha256", await readFile(await download.path()))).toBe(issued.sha256);
});

test("a run is started from its preview, held, and recalculated from the notice of new data", async () => {
  await using own = await served.copy();
  await own.market.upload(monthFiles("2024-07"));
  const page = await visit("operator", "start?process=first-clearing", own);
  await page.getByLabel("Period").selectOption("2024-07");
  await page.getByRole("button", { name: "Preview" }).click();
  expect(await section(page, "Amounts").innerText()).toMatch(/Preview, before VAT.*BG-NORTH/s);
  const run = "first-clearing-2024-07";
  expect((await own.call("operator", "GET /api/runs/{run}", { run })).status).toBe(404);
  await confirm(page, "Start the run");
  await page.getByText("Version 1, before VAT").waitFor();
  await confirm(page, "Hold", "A meter is being checked.");
  expect(await section(page, "Decisions").getByRole("table").innerText()).toMatch(/Held.*A meter is being checked/s);

  await own.market.upload({ "corrected.csv": energyCsv(rowsFor("2024-07", `${FACTORY},consumption`, 3)) });
  await page.getByRole("link", { name: "Overview" }).click();
  await page.getByText("Please note").waitFor();
  expect(await page.getByRole("main").innerText()).not.toMatch(/gridsettle|--/);
  await page.getByRole("link", { name: "“Recalculate”" }).click();
  await page.getByRole("button", { name: "Preview with today's data" }).click();
  expect(await section(page, "Against version 1").innerText()).toContain("BG-NORTH");
  await confirm(page, "Recalculate", "The meter was wrong.");
  await page.getByText("Version 2, before VAT").waitFor();
});

test("nothing is abandoned before it is confirmed", async () => {
  await using own = await served.copy();
  const statusOf = async () => (await own.call("operator", "GET /api/runs/{run}", { run: BLOCKED })).json.status;
  const page = await visit("operator", `run?run=${BLOCKED}`, own);
  await page.getByRole("button", { name: "Abandon" }).click();
  await page.getByLabel("Reason").fill("Not yet.");
  await page.keyboard.press("Escape");
  await page.getByRole("dialog").waitFor({ state: "detached" });
  expect(await statusOf()).toBe("blocked");
  await confirm(page, "Abandon", "It was started by mistake.");
  expect(await statusOf()).toBe("abandoned");
});

test("a receipt gives its sender the file as it arrived", async () => {
  const { id, sha256 } = served.northReceipt;
  const page = await visit("north", `receipt?id=${id}`);
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByText("Download the original").click(),
  ]);
  expect(download.suggestedFilename()).toBe("north-schedule.csv");
  expect(hash("sha256", await readFile(await download.path()))).toBe(sha256);
  expect((await served.call("south", "GET /api/deliveries/{id}/link", { id })).status).toBe(404);
});

test("the recipient of an incoming invoice reads its findings and downloads it", async () => {
  await using own = await served.copy();
  await own.market.upload({ "invoice.xml": changed(["AT998000", "BG-NORTH"]) });
  const [{ findings }] = (await own.call("north", "GET /api/incoming-invoices")).json.items;
  const page = await visit("north", "incoming-invoices", own);
  await page.getByRole("button", { name: `Findings: ${findings.length}` }).click();
  expect(await page.getByRole("dialog").innerText()).toContain(findings[0].message);
  await page.getByRole("button", { name: "Close" }).click();
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("button", { name: "N-0042" }).click(),
  ]);
  expect(await readFile(await download.path(), "utf8")).toContain("N-0042");
});

test("it speaks the browser's language until another is chosen, with that language's figures and dates", async () => {
  const page = await browser.newPage({ locale: "de-AT" });
  await page.goto(served.portal.urlFor("finance"));
  expect(await section(page, "Neueste Ergebnisse").innerText()).toMatch(
    /Erstes Clearing, Oktober 2024.*22\.\sNov\..*149,00/s,
  );
  await page.getByLabel("Sprache").selectOption("nl");
  await section(page, "Laatste resultaten").waitFor();
  await page.reload();
  expect(await section(page, "Laatste resultaten").innerText()).toContain("Eerste clearing, oktober 2024");
  expect(await page.locator("html").getAttribute("lang")).toBe("nl");
});

test("a statement shows all its figures on a phone", async () => {
  const page = await browser.newPage({ viewport: { width: 360, height: 700 } });
  await page.setContent(await served.market.report(OPEN, "statement.html", { party: "BG-NORTH" }));
  const clipped = await page.$$eval(
    "html, .scroll",
    (all) => all.filter((one) => one.scrollWidth > one.clientWidth).length,
  );
  expect(clipped).toBe(0);
});

test("a wrong token and a server that is away are said plainly", async () => {
  expect(await (await visit("stale")).getByRole("alert").innerText()).toContain("Open the address that");
  const page = await visit("finance");
  await page.route("**/api/runs", (route) => route.abort(), { times: 1 });
  await page.getByRole("link", { name: "All runs" }).click();
  expect(await page.getByRole("alert").innerText()).toContain("The server cannot be reached.");
  await page.getByRole("button", { name: "Try again" }).click();
  await page.getByRole("link", { name: "First clearing, August 2024" }).waitFor();
});

test("with Cognito it signs in by code and PKCE, renews its token, and signs out", async () => {
  const { origin } = served.portal;
  const page = await newPage();
  const seen: Record<string, string>[] = [];
  const signIn = { domain: `${origin}/cognito`, clientId: "portal" };
  await page.route("**/config.json", (route) => route.fulfill({ json: { signIn } }));
  await page.route("**/cognito/**", (route) => {
    const { pathname, search } = new URL(route.request().url());
    const fields = Object.fromEntries(new URLSearchParams(route.request().postData() ?? search));
    seen.push(fields);
    if (pathname.endsWith("/logout")) return route.fulfill({ contentType: "text/html", body: "Signed out" });
    if (pathname.endsWith("/token")) {
      return route.fulfill({
        json: fields.code ? { id_token: "expired", refresh_token: "more" } : { id_token: "north" },
      });
    }
    const body = `<a href="${fields.redirect_uri}?code=granted&state=${fields.state}">Continue</a>`;
    return route.fulfill({ contentType: "text/html", body });
  });
  await page.goto(`${origin}/?code=planted&state=unknown`);
  expect(await page.getByRole("alert").innerText()).toContain("This sign-in was not started here.");
  await page.goto("about:blank");
  await page.goto(`${origin}/#/invoices`);
  await page.getByRole("link", { name: "Continue" }).click();
  await page.getByRole("heading", { name: "Invoices" }).waitFor();
  await page.getByRole("button", { name: "Sign out" }).click();
  await page.getByText("Signed out").waitFor();
  const [client_id, home] = ["portal", `${origin}/`];
  const code_challenge = hash("sha256", seen[1].code_verifier, "base64url");
  expect(seen).toMatchObject([
    { client_id, response_type: "code", redirect_uri: home, code_challenge_method: "S256", code_challenge },
    { client_id, grant_type: "authorization_code", code: "granted", redirect_uri: home },
    { client_id, grant_type: "refresh_token", refresh_token: "more" },
    { client_id, logout_uri: home },
  ]);
});
