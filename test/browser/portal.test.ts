import { hash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { type Browser, chromium, type Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { CLEARED, OPEN, type ServedMarket, servedMarket } from "../api/served-market.ts";
import { energyCsv, FACTORY, rowsFor, schedulesCsv } from "../support/small-market.ts";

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

test("the first screen has what is due, blocked, objected to and published, and the token leaves the address", async () => {
  const page = await newPage();
  await page.goto(served.portal.urlFor("finance"));
  expect(await section(page, "Due").innerText()).toMatch(/Last day to object.*22\sNov\s2024/s);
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
  await page.getByRole("link", { name: "Receipt with 1 error" }).waitFor();
  expect(await section(page, "Deliver files").innerText()).toContain("good.csv Accepted 1 series, 1 value.");
  await page.getByRole("link", { name: "Receipt with 1 error" }).click();
  expect(await section(page, "Errors").innerText()).toMatch(/Line 2.*Found <b>1<\/b>/s);
  expect(await page.getByRole("heading", { level: 1 }).innerText()).toBe(bad.name);
  expect(await page.locator("main img, main b").count()).toBe(0);
});

test("a partner withdraws its delivery and reinstates it", async () => {
  await using own = await served.copy();
  const page = await visit("north", `receipt?id=${served.northReceipt.id}`, own);
  await page.getByLabel("Reason").fill(MARKUP);
  await page.getByRole("button", { name: "Withdraw" }).click();
  expect(await page.getByRole("blockquote").innerText()).toBe(MARKUP);
  await page.getByRole("main").getByRole("link", { name: "Deliveries" }).click();
  await page
    .getByRole("row", { name: /Withdrawn/ })
    .getByRole("link")
    .click();
  await page.getByLabel("Reason").fill("It was right.");
  await page.getByRole("button", { name: "Reinstate" }).click();
  await page.getByText(/^Reinstated by/).waitFor();
});

test("an amount is traced to its metering point and file by keyboard", async () => {
  const page = await visit("north", `run?run=${OPEN}`);
  await page.getByRole("button", { name: /^1\sOct.*EUR$/ }).focus();
  await page.keyboard.press("ArrowRight");
  await page.keyboard.press("Enter");
  await section(page, /^Wednesday, 2\sOct/)
    .getByRole("button", { name: /^00:00.*EUR/ })
    .focus();
  await page.keyboard.press("End");
  await page.keyboard.press("Enter");
  const explained = await section(page, /^Quarter-hour from 2\sOct\s2024,\s23:45/).innerText();
  expect(explained).toMatch(new RegExp(`${FACTORY}.*energy\\.csv.*2\\.000000`, "s"));
  expect(await page.locator(":focus").getAttribute("aria-label")).toBe("23:45: 0.05 EUR at 100.00 EUR/MWh");
});

test("a partner objects; the operator upholds it and publishes a new version from corrected data", async () => {
  await using own = await served.copy();
  const partner = await visit("south", `run?run=${OPEN}`, own);
  await partner.getByText("Object to version 1").click();
  await partner.getByLabel("Reason").fill(" ");
  await partner.getByRole("button", { name: "Send objection" }).click();
  expect(await partner.getByRole("alert").innerText()).toBe("An objection needs a reason.");
  await partner.getByLabel("Reason").fill(MARKUP);
  await partner.getByRole("button", { name: "Send objection" }).click();
  expect(await partner.getByRole("blockquote").innerText()).toBe(MARKUP);
  expect(await partner.getByRole("main").innerText()).not.toMatch(/BG-NORTH|Decide/);

  await own.market.upload({ "corrected.csv": energyCsv(rowsFor("2024-10", `${FACTORY},consumption`, 3)) });
  const operator = await visit("operator", `run?run=${OPEN}`, own);
  await operator.getByText("Decide for BG-SOUTH").click();
  await operator.getByRole("button", { name: "Uphold" }).click();
  await operator.getByRole("button", { name: "Continue now" }).click();
  await operator.getByText("Version 2, before VAT").waitFor();
  expect(await section(operator, "Amounts").innerText()).toMatch(/BG-NORTH.*4,470\.000\s+447\.00/s);
});

test("finance downloads an invoice", async () => {
  const page = await visit("finance", "invoices");
  const row = page.getByRole("row", { name: /BG-NORTH/ });
  expect(await row.innerText()).toMatch(/144\.00\s+28\.80\s+172\.80/);
  const [download] = await Promise.all([page.waitForEvent("download"), row.getByText("PDF").click()]);
  const issued = (await served.market.files(CLEARED, { party: "BG-NORTH" })).find(({ name }) => name.endsWith(".pdf"));
  expect(`invoices/${download.suggestedFilename()}`).toBe(issued.name);
  expect(hash("sha256", await readFile(await download.path()))).toBe(issued.sha256);
});

test.each(["operator", "finance", "grid"])("every page opens for %s, and fits a phone", async (token) => {
  const page = await visit(token);
  await page.setViewportSize({ width: 360, height: 700 });
  const pages = ["runs", `run?run=${CLEARED}`, `party?run=${OPEN}&party=GRID-A`, "deliveries", "completeness"];
  for (const place of [...pages, "invoices", "outbox", "calendar", ""]) {
    await page.goto(`${served.portal.origin}/#/${place}`);
    await page.reload();
    await page.waitForSelector("main:has(h1):not([aria-busy], :has(.loading))");
    expect(await page.getByRole("alert").allInnerTexts(), place).toEqual([]);
    expect(await page.locator("html").evaluate((html) => html.scrollWidth), place).toBe(360);
  }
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
