import { chromium } from "playwright-core";
import { expect, test } from "vitest";
import { PortalServer } from "../../cli/serve/portal-server.ts";
import { testMarket } from "../support/market.ts";
import { FACTORY, MASTER_DATA, monthFiles } from "../support/small-market.ts";

const { CHROMIUM = "/usr/bin/chromium" } = process.env;

test("master data is found, looked into and edited in the browser", async () => {
  await using market = await testMarket("2024-11-05T10:00:00Z");
  await market.upload({
    ...MASTER_DATA,
    "energy.csv": monthFiles("2024-10")["energy.csv"],
    "estimate.csv": `metering_point,direction,start,kwh,quality\n${FACTORY},consumption,2024-10-27T01:00:00Z,3,estimated\n`,
    "tariffs.csv": `issuer,tariff,charge,description,kind,valid_from,price,vat_percent,product_id
GRID-A,BASIC,use,Grid use,energy,2024-01-01,0.05,20,P-1
GRID-A,NIGHT,use,Grid use at night,energy,2024-01-01,0.02,20,P-2\n`,
    "contracts.csv": `issuer,contract,payer,metering_point,tariff,valid_from\nGRID-A,C-1,SUP-ONE,${FACTORY},BASIC,2024-01-01\n`,
  });
  const users = { operator: { email: "desk@agent.example", "cognito:groups": "[operator]" } };
  await using portal = await PortalServer.start(market.embedded, { users });
  await using browser = await chromium.launch({ executablePath: CHROMIUM });
  const page = await browser.newPage({ locale: "en", viewport: { width: 1280, height: 800 } });
  const faults: string[] = [];
  page.on("pageerror", (error) => faults.push(error.message));
  const field = (name: string) => page.locator(`main [name="${name}"]`);
  const link = (name: string) => page.locator("main").getByRole("link", { name, exact: true }).first().click();
  const rowsOf = async (card: string, expected: RegExp) => {
    const table = page.getByRole("region", { name: card }).locator("tbody");
    await expect
      .poll(async () => (await table.innerText()).replace(/\s+/g, " "), { timeout: 20_000 })
      .toMatch(expected);
  };
  const submit = async (button = "Save") => {
    const answered = page.waitForResponse(/api\/edits/);
    await page.getByRole("button", { name: button, exact: true }).click();
    await answered;
    await market.embedded.workUntil(async () => (await page.locator("form[aria-busy=true]").count()) === 0);
  };
  await page.goto(portal.urlFor("operator"));

  await page.getByRole("searchbox", { name: "Search", exact: true }).fill("0000001");
  await page.getByRole("link", { name: FACTORY }).waitFor();
  await page.keyboard.press("Enter");
  const estimated = page.getByRole("button", { name: /^27.Oct.2024.*201.000.kWh, Estimated/ });
  await estimated.waitFor();
  await estimated.click();
  await page.getByRole("button", { name: /02:00.\(UTC\+01:00\).*3.000.kWh, Estimated/ }).waitFor();

  await link("BASIC");
  await page.getByRole("region", { name: "Charges" }).getByRole("link", { name: "Edit" }).click();
  expect(await field("valid_from").inputValue()).toBe("2024-12-01");
  await field("price").fill("0.0612345");
  await submit();
  await page.getByText("More decimals than an invoice can print").waitFor();
  expect(await field("price").getAttribute("aria-invalid")).toBe("true");
  await field("price").fill("0,061");
  await submit();
  await link("Open BASIC");
  await rowsOf("Charges", /0.05 .*P-1 1 Jan 2024 – 30 Nov 2024.* 0.061 .*P-1 from 1 Dec 2024/);

  await link("C-1");
  await page.getByRole("heading", { name: "C-1" }).waitFor();
  await link("Edit");
  await field("tariff").fill("NIGHT");
  await submit();
  await link("Open C-1");
  await link("End the contract");
  await field("valid_to").fill("2025-03-01");
  await submit("End");
  await link("Open C-1");
  await rowsOf("Tariffs", /BASIC 1 Jan 2024 – 30 Nov 2024.* NIGHT 1 Dec 2024 – 28 Feb 2025/);

  await link("GRID-A");
  await page.getByRole("heading", { name: "Netz Almtal GmbH" }).waitFor();
  await link("Edit");
  await field("city").fill("Grünau");
  await submit();
  await link("Open GRID-A");
  await page.getByText("4644 Grünau (AT)").waitFor();
  await page.getByText("ATU10000002").waitFor();

  await page.goto(`${portal.origin}/#/settings?group=invoicing&edit=yes`);
  await field("invoicing.vatPercent").fill("21");
  await field("validFrom").fill("2025-07");
  await submit();
  await link("Back");
  await page.getByText("21, from July 2025").waitFor();
  expect(faults).toEqual([]);
}, 240_000);
