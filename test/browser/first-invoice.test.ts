import { join } from "node:path";
import { chromium, type Page } from "playwright-core";
import { expect, test } from "vitest";
import { PortalServer } from "../../cli/serve/portal-server.ts";
import { claimsOf } from "../../cli/serve/user.ts";
import { TRIAL_CLAIM } from "../../functions/api/access.ts";
import { testMarket } from "../support/market.ts";
import { energyCsv, FACTORY as HOUSE, SOLAR_PARK as ROOF, rowsFor } from "../support/small-market.ts";
import { step } from "../support/step.ts";

/*
 * October 2024 has 2,980 quarter-hours. The roof gives 0.1 kWh in each and the house takes 0.25, so 298 kWh are
 * shared. At 0.12 EUR they cost 35.76, and 42.91 with VAT. The roof's owner gets 0.08 EUR for each: 28.61 with VAT.
 */

const ADDRESS = { street: "Sonnweg 1", zip: "4644", city: "Scharnstein", country: "AT" };
const FROM = { valid_from: "2024-10-01" };

const csv = (name: string, text: string) => ({ name, mimeType: "text/csv", buffer: Buffer.from(text) });

/** With SCREENSHOTS, what the walk of all pages does not see: dialogs, and a market that is still empty. */
async function picture(page: Page, name: string) {
  for (const width of process.env.SCREENSHOTS ? [390, 1280] : []) {
    await page.setViewportSize({ width, height: 800 });
    await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name.replaceAll(" ", "-")}-${width}.png`) });
  }
}

function actionsOn(page: Page) {
  const main = page.getByRole("main");
  const dialog = page.getByRole("dialog");
  const follow = (name: string | RegExp) => main.getByRole("link", { name, exact: true }).first().click();
  const press = (name: string) => main.getByRole("button", { name, exact: true }).first().click();
  const menu = (name: string) => page.getByRole("navigation").getByRole("link", { name, exact: true }).click();
  const shows = (text: string | RegExp) => main.getByText(text).first().waitFor();
  const confirm = async (name: string) => {
    await picture(page, name);
    await dialog.getByRole("button", { name, exact: true }).click();
    await dialog.waitFor({ state: "detached" });
  };
  /** Fills in the form that a link of the first steps opens. */
  const add = async (link: string, fields: Record<string, string>, role?: string) => {
    await menu("Overview");
    await follow(link);
    for (const [name, value] of Object.entries(fields)) {
      const field = main.locator(`form [name=${name}]`);
      if (await field.evaluate((element) => element.tagName === "SELECT")) await field.selectOption(value);
      else await field.fill(value);
    }
    if (role) await main.getByLabel(role, { exact: true }).check();
    await press("Save");
    await main.getByText("Saved", { exact: true }).or(main.getByRole("alert")).waitFor();
    expect(await main.innerText()).toContain("Saved");
  };
  return { main, dialog, follow, press, menu, shows, confirm, add };
}

test("from an empty market to a community's paid invoice, without the terminal", async () => {
  await using market = await testMarket("2024-11-20T10:00:00Z");
  const member = { sub: "anna", "cognito:groups": "[customer]", "custom:party": "SONNE~ANNA", [TRIAL_CLAIM]: "yes" };
  const users = { operator: await claimsOf(market.platform, {}), member };
  await using portal = await PortalServer.start(market.embedded, { users });
  await using browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" });
  const page = await browser.newPage({ locale: "en" });
  page.setDefaultTimeout(60_000);
  const faults: string[] = [];
  page.on("pageerror", (error) => faults.push(error.message));
  const { main, dialog, follow, press, menu, shows, confirm, add } = actionsOn(page);
  const row = (name: string | RegExp) => main.getByRole("row", { name });
  const upload = async (name: string, payments: string) => {
    await main
      .getByLabel("Statement", { exact: true })
      .setInputFiles(csv(name, `date,amount_eur,reference\n${payments}`));
    await press("Upload");
    await shows(`${name} is in the books`);
  };
  /** A failure says what the page showed. */
  const told = (name: string, perform: () => Promise<unknown>) =>
    step(name, () =>
      perform().catch(async (error) => {
        throw Object.assign(error, { message: `${error.message}\n${await page.locator("body").innerText()}` });
      }),
    );

  await told("the start page leads through the forms", async () => {
    await page.goto(portal.urlFor("operator"));
    await shows("First steps");
    const bank = { vat_number: "ATU10000001", iban: "AT483200000012345864" };
    await add("Add a community", { party_id: "SONNE", name: "Sonnenhang", ...ADDRESS, ...bank });
    await add("Add a grid operator", { party_id: "GRID", name: "Netz Almtal" });
    for (const [metering_point, direction] of [
      [ROOF, "generation"],
      [HOUSE, "consumption"],
    ]) {
      await add("Add a metering point", { metering_point, direction, grid_operator: "GRID", ...FROM });
      await add("Add a member", { community: "SONNE", metering_point, direction, ...FROM });
    }
    const issuer = "SONNE";
    await add("Add a customer", { issuer, party_id: "ANNA", name: "Anna Berg", ...ADDRESS });
    await add("Add a customer", {
      issuer,
      party_id: "FARM",
      name: "Hof Eder",
      ...ADDRESS,
      vat_number: "ATU10000002",
      iban: "AT611904300234573201",
    });
    const charge = {
      issuer,
      charge: "energy",
      description: "Shared energy",
      basis: "shared",
      vat_percent: "20",
      ...FROM,
    };
    await add("Add a tariff", { ...charge, tariff: "BUY", price: "0.12" });
    await add("Add a tariff", { ...charge, tariff: "SELL", price: "-0.08" });
    await add("Add a contract", {
      issuer,
      contract: "C1",
      payer: "ANNA",
      tariff: "BUY",
      metering_point: HOUSE,
      direction: "consumption",
      ...FROM,
    });
    await add("Add a contract", {
      issuer,
      contract: "C2",
      payer: "FARM",
      tariff: "SELL",
      metering_point: ROOF,
      direction: "generation",
      self_billed: "yes",
      ...FROM,
    });
  });

  await told("the meter values are uploaded", async () => {
    await menu("Overview");
    await shows("Deliver meter values");
    await picture(page, "First steps");
    await follow("Deliver meter values");
    const values = rowsFor("2024-10", `${ROOF},generation`, 0.1) + rowsFor("2024-10", `${HOUSE},consumption`, 0.25);
    await page.getByLabel("Drop files here").setInputFiles(csv("october.csv", energyCsv(values)));
    await main.getByRole("article").getByText("Accepted").waitFor();
  });

  await told("the month is previewed and billed", async () => {
    await menu("Overview");
    await follow("Bill a month");
    await press("Preview");
    await row(/Sonnenhang.*11\.92/)
      .getByRole("link", { name: "Sonnenhang" })
      .click();
    await row(/Anna Berg.*42\.91/).waitFor();
    await page.goBack();
    await press("Start the run");
    await confirm("Start the run");
    await main.getByRole("button", { name: "Approve" }).waitFor();
  });

  await told("a draft is explained down to its files, and approved", async () => {
    await menu("Drafts");
    await row(/Anna Berg.*35\.76.*7\.15.*42\.91/)
      .getByRole("link")
      .click();
    await shows(/298 kWh × 0\.12/);
    await shows("Draft for Anna Berg");
    await follow("Explain");
    await shows("october.csv");
    await menu("Drafts");
    await press("Approve");
    await dialog.getByText("This cannot be undone").waitFor();
    await confirm("Approve");
    await shows("Approved");
  });

  await told(
    "one payment matches by its reference, the rest is assigned by hand, and the invoice is paid",
    async () => {
      await menu("Invoices");
      await row(/Anna Berg.*Open.*42\.91/)
        .getByRole("link", { name: /^SONNE-/ })
        .click();
      const number = (await main.getByRole("heading", { name: /^Invoice SONNE/ }).innerText()).split(" ")[1];
      await follow("Upload a statement");
      await upload("bank.csv", `2024-11-20,40.00,${number}\n2024-11-20,2.91,The rest\n`);
      await row(/The rest/)
        .getByRole("button", { name: "Assign" })
        .click();
      await dialog.getByLabel(/Anna Berg.*2\.91/).check();
      await confirm("Assign");
      await shows("No payment waits to be assigned.");
      await menu("Invoices");
      await row(/Anna Berg.*Paid.*42\.91.*0\.00/).waitFor();
    },
  );

  await told("the producer's changed IBAN gets no money until it is confirmed", async () => {
    await menu("Customers");
    await follow(/Hof Eder|FARM/);
    await main.locator("a[href*='form=customer']").first().click();
    await main.locator("[name=iban]").fill("AT026000000001349870");
    await press("Save");
    await shows("Saved");
    await menu("Payment files");
    await shows("It was AT611904300234573201, and is now AT026000000001349870.");
    await press("Make payment files");
    await confirm("Make payment files");
    await shows("Files made: 0. Held back: 1.");
    await press("Make payment files");
    await dialog.getByLabel("Hof Eder has confirmed").check();
    await confirm("Make payment files");
    const [file] = await Promise.all([
      page.waitForEvent("download"),
      row(/Transfer.*28\.61/)
        .getByRole("button", { name: /^Download/ })
        .click(),
    ]);
    expect(await textOf(file)).toMatch(/28\.61.*AT026000000001349870/s);
    await press("Withdraw");
    await dialog.getByLabel("Reason").fill("Not sent.");
    await confirm("Withdraw");
    await shows("Withdrawn");
  });

  await told("the books show it", async () => {
    await menu("Journal and VAT");
    await row(/Output less input VAT.*2\.38/).waitFor();
    const [file] = await Promise.all([page.waitForEvent("download"), press("Download CSV")]);
    expect(await textOf(file)).toMatch(/^date,document,.*Anna Berg,PARTY,[^\n]*,42\.91,0\.00\n/s);
  });

  await told("a credit is cancelled and issued anew, and a payment that is taken off leads to a reminder", async () => {
    await menu("Invoices");
    await row(/Hof Eder/)
      .getByRole("link", { name: /^SONNE-/ })
      .click();
    await press("Cancel invoice");
    await dialog.getByLabel("Reason").fill("A new address.");
    await dialog.getByLabel("Issue it anew").check();
    await confirm("Cancel invoice");
    await follow("SONNE-2024-000004");
    await shows("Replaces");

    await menu("Payments");
    await follow("Matched");
    await row(/The rest/)
      .getByRole("button", { name: "Unassign" })
      .click();
    await confirm("Unassign");
    market.at("2024-12-20T10:00:00Z");
    await menu("Reminders");
    await row(/Anna Berg.*Payment reminder.*2\.91/).waitFor();
    await press("Send reminders");
    await confirm("Send reminders");
    await shows("Reminders sent: 1");
    await shows("No reminder is due.");
  });

  await told("the member sees its own invoice, and why it is so much", async () => {
    await page.goto(portal.urlFor("member"));
    await page.getByText("as Anna Berg (SONNE~ANNA). Role: Customer.").waitFor();
    await row(/Overdue.*42\.91/).waitFor();
    expect(await main.innerText()).not.toMatch(/Hof Eder|28\.61/);
    await follow(/^SONNE-/);
    await follow("Explain");
    await shows(/298 kWh × 0\.12/);
  });
  expect(faults).toEqual([]);
}, 900_000);

async function textOf(download): Promise<string> {
  return Buffer.concat(await Array.fromAsync(await download.createReadStream())).toString();
}
