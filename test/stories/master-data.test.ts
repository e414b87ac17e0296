import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { serve } from "../api/served-market.ts";
import { testMarket } from "../support/market.ts";
import { energyCsv, rowsFor } from "../support/small-market.ts";

const HOUSE = "AT0099990000000000000000000004711";
const ROOF = "AT0099990000000000000000000000815";
const ADDRESS = { street: "Weg 1", zip: "4644", city: "Scharnstein", country: "AT" };
const as = (role: string, party: string) => ({ sub: party, "cognito:groups": `[${role}]`, "custom:party": party });
const USERS = {
  operator: { sub: "desk", "cognito:groups": "[operator]" },
  grid: as("partner", "GRID"),
  first: as("partner", "SUP-1"),
  second: as("partner", "SUP-2"),
  community: as("partner", "EEG"),
  anna: as("customer", "EEG~M-1"),
  namesake: as("customer", "M-1"),
};

let served: Awaited<ReturnType<typeof serve>>;
const get = async (user: string, path: string, fields = {}) =>
  (await served.call(user, `GET /api/${path}`, fields)).json;
const view = (kind: string, id: string, user = "operator") => get(user, "record", { kind, id });
const found = async (text: string, user = "operator") =>
  (await get(user, "search", { text })).items.map(({ kind, id }) => `${kind} ${id}`);
const days = (rows, column: string) => rows.map(({ from, to, fields }) => [from, to, fields[column]]);

async function submit(form: string, action: string, fields: object, of = {}, user = "operator", editId?: string) {
  const { json } = await served.call(user, "POST /api/edits", { form, action, fields, of, editId });
  if (!json.upload) return json;
  const receipt = async () => (await get(user, "uploads/receipt", { upload: json.upload })).receipt;
  await served.market.embedded.workUntil(async () => (await receipt()) !== undefined);
  return receipt();
}

async function save(...edit: Parameters<typeof submit>) {
  const receipt = await submit(...edit);
  expect(receipt).toMatchObject({ errors: [], status: "accepted" });
  return receipt;
}

beforeAll(async () => {
  served = await serve(await testMarket("2024-11-05T10:00:00Z"), USERS);
  const valid_from = "2024-01-01";
  const parties = {
    AGENT: "operator",
    GRID: "grid_operator",
    EEG: "community",
    "SUP-1": "supplier",
    "SUP-2": "supplier",
  };
  for (const [party_id, role] of Object.entries({ ...parties, BG: "balance_group" }))
    await save("party", "add", {
      party_id,
      role,
      name: `${party_id} Süd`,
      vat_number: "ATU10000001",
      ...ADDRESS,
      iban: "AT611904300234573201",
    });
  await save(
    "customer",
    "add",
    { party_id: "M-1", name: 'Müller, Anna "Anni"', phone: "+43 1 234", ...ADDRESS },
    {},
    "community",
  );
  for (const [metering_point, direction] of [
    [HOUSE, "consumption"],
    [ROOF, "generation"],
  ]) {
    const held = { grid_operator: "GRID", supplier: "SUP-1", balance_group: "BG", metering: "quarter_hour" };
    await save("point", "add", { metering_point, direction, valid_from, ...held, annual_kwh: "3500.125" }, {}, "grid");
    await save("member", "add", { community: "EEG", method: "dynamic", metering_point, direction, valid_from });
  }
  const charge = { charge: "use", description: "Shared energy", kind: "energy", basis: "shared", vat_percent: "20" };
  await save("tariff", "add", { tariff: "SUN", ...charge, price: "0.125", valid_from }, {}, "community");
  const contract = { contract: "C-77", payer: "M-1", tariff: "SUN", metering_point: HOUSE, valid_from: "2024-10-11" };
  await save("contract", "add", contract, {}, "community");
  const of = { metering_point: HOUSE, direction: "consumption", valid_from };
  await save("point", "change", { valid_from: "2024-10-21", supplier: "SUP-2" }, of, "grid");
  await served.market.upload({
    "energy.csv": energyCsv(
      rowsFor("2024-10", `${HOUSE},consumption`, 1),
      rowsFor("2024-10", `${ROOF},generation`, 0.5),
    ),
    "estimate.csv": `metering_point,direction,start,kwh,quality\n${HOUSE},consumption,2024-10-27T01:00:00Z,1,estimated\n`,
  });
  await served.market.upload({
    "points.csv":
      "metering_point,direction,valid_from,grid_operator,supplier,balance_group,metering,profile\n" +
      "ANNUAL,consumption,2024-01-01,GRID,SUP-1,BG,annual,H0\nANNUAL,consumption,2024-01-11,GRID,SUP-2,BG,annual,H0\n",
    "reading.csv": "metering_point,direction,start,end,kwh\nANNUAL,consumption,2024-01-01,2024-03-01,600\n",
  });
  await served.market.at("2024-11-26T10:00:00Z").run("billing", "2024-10");
  await served.market.at("2024-12-10T10:00:00Z").run("billing", "2024-10");
}, 180_000);
afterAll(() => served[Symbol.asyncDispose]());

describe("a community that was set up by forms alone", () => {
  test("is billed, and its invoice is on the pages of customer, contract and point", async () => {
    // 21 days and an hour of 0.5 kWh a quarter-hour, at 12.5 cents.
    for (const [kind, id] of [
      ["customer", "EEG~M-1"],
      ["contract", "EEG~C-77"],
      ["point", HOUSE],
    ])
      expect((await view(kind, id, "anna")).invoices).toMatchObject([{ netEur: "126.25", state: "open" }]);
    expect((await view("point", HOUSE, "second")).invoices).toEqual([]);
    const { memberships } = await view("community", "EEG");
    expect(memberships.map(({ payer }) => payer?.name)).toEqual([undefined, 'Müller, Anna "Anni"']);
  }, 120_000);

  test("tells where to pay, which month has values, and who its members are", async () => {
    expect((await get("anna", "invoices/{number}", { number: "EEG-2024-000001" })).payToIban).toBe(
      "AT611904300234573201",
    );
    expect((await get("operator", "processes")).latestMonth).toBe("2024-10");
    expect((await get("community", "records", { kind: "community", of: "EEG" })).items).toHaveLength(1);
    expect((await get("operator", "records", { kind: "community", of: "GRID" })).items).toEqual([]);
    await served.market.run("sharing", "2024-10");
    const { members } = await get("community", "results/community", { community: "EEG" });
    expect(Object.fromEntries(members.items.map(({ meteringPoint, name }) => [meteringPoint, name]))).toEqual({
      [HOUSE]: 'Müller, Anna "Anni"',
    });
  }, 120_000);

  async function findsByAnyPart() {
    expect(await found("0471")).toEqual([`point ${HOUSE}`]);
    expect(await found("anna muller")).toEqual(["customer EEG~M-1"]);
    expect(await found("c77")).toEqual(["contract EEG~C-77"]);
    expect(await found("un")).toEqual(["tariff EEG~SUN"]);
    expect(await found("eeg s")).toEqual(expect.arrayContaining(["party EEG", "community EEG"]));
    expect(await found("24-000001", "anna")).toEqual(["invoice EEG-2024-000001"]);
    expect(await found("AT00", "anna")).toEqual([`point ${HOUSE}`]);
    expect(await found("AT00", "second")).toEqual([`point ${HOUSE}`]);
    for (const user of ["second", "namesake"])
      for (const text of ["815", "anna", "C-77", "SUN", "24-000001", "GRID"])
        expect(await found(text, user)).toEqual([]);
    const page = await get("grid", "records", { kind: "point", limit: 2 });
    expect(page).toMatchObject({ items: [{ id: "ANNUAL" }, { id: ROOF }], next: ROOF });
    expect(await get("grid", "records", { kind: "point", after: page.next })).toMatchObject({
      items: [{ id: HOUSE }],
    });
    expect((await get("community", "records", { kind: "contract", tariff: "EEG~SUN" })).items).toHaveLength(1);
  }

  test("is found by any part, before and after the schedule has sorted it in", async () => {
    await findsByAnyPart();
    await served.market.tick();
    expect(await served.market.platform.table.all("directory#new")).toEqual([]);
    await findsByAnyPart();
  }, 120_000);

  test("shows each viewer only its own days of a point", async () => {
    const kwh = async (user: string, period = "2024") =>
      (await get(user, "curve", { id: HOUSE, period })).series?.[0]?.kwh;
    expect(await kwh("operator")).toBe("2980.000");
    expect(await kwh("first")).toBe("1920.000");
    expect(await kwh("second")).toBe("1060.000");
    expect(await kwh("anna")).toBe("2020.000");
    expect(await kwh("second", "2024-10-20")).toBeUndefined();
    expect(days((await view("point", HOUSE, "first")).rows, "supplier")).toEqual([
      ["2024-01-01", "2024-10-21", "SUP-1"],
    ]);
    expect(await view("point", HOUSE, "second")).toMatchObject({ contracts: [], files: [] });
    for (const [kind, id] of [
      ["point", ROOF],
      ["customer", "EEG~M-1"],
      ["tariff", "EEG~SUN"],
      ["community", "EEG"],
      ["party", "GRID"],
    ])
      for (const user of ["second", "namesake"]) expect((await view(kind, id, user)).error).toMatch(/There is no/);
    expect((await get("second", "records", { kind: "point", of: "GRID" })).error).toMatch(/There is no/);
  });

  test("lets nobody see a point by inventing a contract for it", async () => {
    const contract = { contract: "X", payer: "SUP-2", tariff: "T", metering_point: ROOF, direction: "generation" };
    await save("contract", "add", { ...contract, valid_from: "2024-01-01" }, {}, "second");
    expect((await get("second", "curve", { id: ROOF, period: "2024" })).error).toMatch(/There is no/);
    expect(await found("815", "second")).toEqual([]);
  });

  test("marks quality from the year down to the quarter-hour", async () => {
    const values = async (period?: string) => (await get("operator", "curve", { id: HOUSE, period })).series[0].values;
    expect((await values("2024")).slice(8, 10).map(({ quality }) => quality)).toEqual(["missing", "estimated"]);
    expect((await values()).filter(({ quality }) => quality !== "measured")).toEqual([
      { start: "2024-10-27", kwh: "100.000", quality: "estimated" },
    ]);
    const day = await values("2024-10-27");
    expect([day.length, day[12]]).toEqual([
      100,
      { start: "2024-10-27T02:00:00+01:00", kwh: "1.000", quality: "estimated" },
    ]);
  });

  test("splits a reading at a switch, and shows the next supplier only its share", async () => {
    expect((await view("point", "ANNUAL")).readings).toMatchObject([{ previousDate: "2024-01-01", kwh: "600.000" }]);
    expect((await view("point", "ANNUAL", "second")).readings).toMatchObject([
      { previousDate: "2024-01-11", kwh: "500.000" },
    ]);
    const [{ values }] = (await get("operator", "curve", { id: "ANNUAL" })).series;
    expect(values.slice(0, 2).map(({ kwh }) => kwh)).toEqual(["310.000", "290.000"]);
  });

  test("is shown by the command line", async () => {
    const { market } = served;
    expect((await market.cli("show", "4711")).out).toMatch(
      /Holders:[\s\S]*SUP-2[\s\S]*C-77[\s\S]*2024-10-27 +100.000 +estimated/,
    );
    expect((await market.cli("show", "tariff", "SUN", "--json")).json.rows[0].fields.price).toBe("0.125");
    expect((await market.cli("show", "points", "--party", "SUP-2", "--json")).json.items).toHaveLength(2);
    expect((await market.cli("show", "points", "--party", "EEG~M-1", "--json")).json.items).toHaveLength(1);
    expect(await market.cli("show", "points", "--party", "M-1")).toMatchObject({ code: 1 });
    expect(await market.cli("show", "nothing-like-it")).toMatchObject({ code: 1 });
  });
});

describe("a form", () => {
  test("keeps what it does not change, can go back to an earlier value, and can be withdrawn", async () => {
    const of = { party_id: "M-1" };
    const before = (await view("customer", "EEG~M-1")).fields;
    expect(before.phone).toBe("+43 1 234");
    for (const city of ["Linz", "Graz"]) await save("customer", "change", { city }, of, "community");
    const again = await save("customer", "change", { city: "Linz" }, of, "community", "the-same-click");
    expect((await view("customer", "EEG~M-1")).fields).toEqual({ ...before, city: "Linz" });
    const repeated = await submit("customer", "change", { city: "Linz" }, of, "community", "the-same-click");
    expect(repeated.status).toBe("duplicate");
    await served.call("community", "POST /api/deliveries/{id}/withdrawal", { id: again.id, reason: "Wrong." });
    expect((await view("customer", "EEG~M-1")).fields.city).toBe("Graz");
    expect((await view("point", HOUSE)).rows[1].fields).toMatchObject({ supplier: "SUP-2", annual_kwh: "3500.125" });
  });

  test("has its errors at their fields, and no more authority than a file", async () => {
    const party = { party_id: "NEW", name: "New", role: "supplier" };
    expect((await submit("party", "add", { ...party, iban: "12" })).errors).toMatchObject([{ field: "iban" }]);
    expect((await submit("party", "add", { ...party, party_id: "GRID" })).refusal.field).toBe("party_id");
    expect((await submit("party", "add", party, {}, "grid")).status).toBe("rejected");
    const of = { metering_point: HOUSE, direction: "consumption", valid_from: "2024-11-01" };
    expect((await submit("point", "correct", { annual_kwh: "1" }, of, "second")).status).toBe("rejected");
    expect(await found("NEW")).toEqual([]);
  });

  test("names all misshapen fields at once, a member's odd direction, and the file of an address", async () => {
    const wrong = { party_id: "MAX", name: "Max", country: "Austria", iban: "AT12 3456", email: "max@" };
    const { errors } = await submit("customer", "add", wrong);
    expect(errors.map(({ field }) => field)).toEqual(["country", "iban", "email"]);
    const member = { community: "EEG", method: "dynamic", metering_point: ROOF, valid_from: "2025-01-01" };
    const { id: joined, warnings } = await save("member", "add", { ...member, direction: "consumption" });
    expect(warnings).toContainEqual(expect.objectContaining({ field: "direction", value: "consumption" }));
    await served.call("operator", "POST /api/deliveries/{id}/withdrawal", { id: joined, reason: "Wrong." });
    const { id } = await save("address", "add", { metering_point: ROOF, ...ADDRESS });
    expect((await view("point", ROOF)).files).toContainEqual(expect.objectContaining({ receipt: id }));
  });

  test("changes a price from a date, and ends a membership and a contract", async () => {
    const charge = { tariff: "SUN", charge: "use", valid_from: "2024-01-01" };
    await save("tariff", "change", { valid_from: "2025-01-01", price: "0.15" }, charge, "community");
    expect(days((await view("tariff", "EEG~SUN")).rows, "price")).toEqual([
      ["2024-01-01", "2025-01-01", "0.125"],
      ["2025-01-01", undefined, "0.15"],
    ]);
    const contract = { contract: "C-77", tariff: "SUN", valid_from: "2024-10-11" };
    await save("contract", "change", { valid_from: "2025-06-01", quantity: "2" }, contract, "community");
    await save("contract", "end", { valid_to: "2025-03-01" }, { contract: "C-77" }, "community");
    await save("member", "end", { valid_to: "2025-03-01" }, { community: "EEG", metering_point: HOUSE }, "community");
    const { memberships, contracts } = await view("point", HOUSE, "community");
    expect(days(memberships, "method")).toEqual([["2024-01-01", "2025-03-01", "dynamic"]]);
    expect(days(contracts, "quantity")).toEqual([["2024-10-11", "2025-03-01", "1"]]);
  });

  test("changes one setting and leaves the others, each from when it holds", async () => {
    await save("settings", "change", { language: "de" });
    await save("settings", "change", { "invoicing.vatPercent": "21", validFrom: "2025-07" });
    await save("settings", "change", { sendAggregates: "false" });
    const changed = (await get("operator", "settings")).settings.filter(({ values }) => values.at(-1).delivery);
    expect(
      changed.map(({ setting, values }) => [setting, ...values.map(({ from = "", value }) => `${from} ${value}`)]),
    ).toEqual([
      ["language", " de"],
      ["sendAggregates", " false"],
      ["invoicing.vatPercent", " 20", "2025-07 21"],
    ]);
  });
});
