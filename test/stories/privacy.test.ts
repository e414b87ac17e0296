import { afterAll, beforeAll, expect, test } from "vitest";
import { claimsOf } from "../../cli/serve/user.ts";
import { ROUTES } from "../../functions/api/routes.ts";
import { apiEvent } from "../cdk/api-event.ts";
import { type TestMarket, testMarket } from "../support/market.ts";
import { energyCsv, POINTS_HEADER, rowsFor } from "../support/small-market.ts";

/*
 * Two communities bill their members. Each calls its first one K1, and so does the operator. Every route is asked for
 * the data of HILL and of its member K1, by everybody who must not get it.
 */

const RUN = "billing-2024-10-1";
const ADDRESS = "Weg 1,4644,Scharnstein,AT";
const [ROOF, HOUSE, NEXT_DOOR, FAR, COMMON] = [1, 2, 3, 4, 5].map(
  (place) => `AT00999900000000000000000000000${place}0`,
);
const OWNER = "HILL~K1";
/** What only HILL~K1's data has: its name, contract, point, invoice, energy, amounts and payment. */
const OF_CUSTOMER = new RegExp(`Bergmann|SECRET-1|${HOUSE}|HILL-2024-000001|2318\\.44|231\\.84|278\\.21|12\\.34`);
const OF_ISSUER = new RegExp(`${OF_CUSTOMER.source}|Nachbar|Dachs|SECRET|Hill power|HILL-2024|${NEXT_DOOR}|hill\\.csv`);

const csv = (...lines: string[]) => `${lines.join("\n")}\n`;
const member = (community, point, direction = "consumption") => `${community},${point},${direction},2024-01-01,dynamic`;
const customers = (...rows: string[]) =>
  csv(
    "party_id,name,issuer,role,street,zip,city,country,iban",
    ...rows.map((row) => `${row},customer,${ADDRESS},AT611904300234573201`),
  );
const CONTRACTS = "issuer,contract,payer,tariff,metering_point,direction,valid_from,self_billed";
const TARIFFS = "issuer,tariff,charge,description,kind,valid_from,price,vat_percent,basis,index";

const FILES = {
  "market.json": '{"scheduled": []}',
  "parties.csv": csv(
    "party_id,name,role,vat_number,street,zip,city,country,iban",
    `AGENT,Agent,operator,ATU10000001,${ADDRESS},AT611904300234573201`,
    `GRID,Grid,grid_operator,ATU10000002,${ADDRESS},`,
    `HILL,Hill,community,ATU10000003,${ADDRESS},AT483200000012345864`,
    `VALE,Vale,community,ATU10000004,${ADDRESS},AT026000000001349870`,
  ),
  "customers.csv": customers("K1,Bergmann,HILL", "K2,Nachbar,HILL", "K3,Dachs,HILL", "K1,Talmann,VALE", "K1,Common,"),
  "points.csv": csv(
    POINTS_HEADER,
    `${ROOF},generation,2024-01-01,GRID,,,quarter_hour,,`,
    ...[HOUSE, NEXT_DOOR, FAR, COMMON].map((point) => `${point},consumption,2024-01-01,GRID,,,quarter_hour,,`),
  ),
  "members.csv": csv(
    "community,metering_point,direction,valid_from,method",
    member("HILL", ROOF, "generation"),
    member("HILL", HOUSE),
    member("HILL", NEXT_DOOR),
    member("VALE", FAR),
  ),
  "tariffs.csv": csv(
    TARIFFS,
    "HILL,BUY,energy,Hill power,energy,2024-01-01,0.1,20,shared,",
    "HILL,SELL,energy,Hill power,energy,2024-01-01,-0.05,20,shared,",
    "HILL,SPOT,spot,Hill power,energy,2024-01-01,0,20,metered,reference",
    "VALE,BUY,energy,Vale power,energy,2024-01-01,0.2,20,metered,",
    "AGENT,USE,energy,Service,energy,2024-01-01,0.3,20,metered,",
  ),
  "contracts.csv": csv(
    CONTRACTS,
    `HILL,SECRET-1,K1,BUY,${HOUSE},consumption,2024-10-01,no`,
    `HILL,SECRET-2,K2,BUY,${NEXT_DOOR},consumption,2024-10-01,no`,
    `HILL,SECRET-3,K3,SELL,${ROOF},generation,2024-10-01,yes`,
    `HILL,SECRET-4,K2,SPOT,${NEXT_DOOR},consumption,2024-10-01,no`,
    `VALE,V-1,K1,BUY,${FAR},consumption,2024-10-01,no`,
    `AGENT,G-1,K1,USE,${COMMON},consumption,2024-10-01,no`,
  ),
  "energy.csv": energyCsv(
    rowsFor("2024-10", `${ROOF},generation`, 2) +
      rowsFor("2024-10", `${HOUSE},consumption`, 0.778) +
      [NEXT_DOOR, FAR, COMMON].map((point) => rowsFor("2024-10", `${point},consumption`, 0.5)).join(""),
  ),
};

let market: TestMarket;
/** What names the data of HILL and its K1, by the name of the field that takes it. */
let targets: Record<string, unknown[]>;

async function ask(as: string | undefined, operation: string, fields = {}, role?: string) {
  const event = apiEvent(operation, fields);
  event.requestContext.authorizer.jwt.claims = await claims(as, role);
  const { statusCode, body } = await market.embedded.invoke("api", event);
  return { status: statusCode, text: body, json: JSON.parse(body) };
}

const known = new Map();
function claims(as?: string, role?: string) {
  if (!known.has(`${as} ${role}`)) known.set(`${as} ${role}`, claimsOf(market.platform, { as, role }));
  return known.get(`${as} ${role}`);
}

beforeAll(async () => {
  market = await testMarket("2024-11-05T10:00:00Z");
  for (const [name, content] of Object.entries(FILES)) await market.upload({ [name]: content });
  await market.at("2024-11-20T10:00:00Z").run("sharing", "2024-10");
  await market.run("billing", "2024-10");
  expect((await market.cli("approve", RUN)).code).toBe(0);
  const [{ number }] = (await ask(OWNER, "GET /api/invoices")).json.items;
  const payments = csv("date,amount_eur,reference", `2024-11-20,12.34,Bergmann ${number}`);
  const [receipt] = await market.upload({ "hill.csv": payments }, "HILL");
  const [payment] = (await ask("HILL", "GET /api/payments")).json.items;
  const [file] = (await ask("HILL", "POST /api/payouts")).json.files;
  targets = {
    ...{ run: [RUN, "sharing-2024-10"], version: [1], period: ["2024-10", "2024-11"], month: ["2024-10"], date: [] },
    ...{
      number: [number],
      contract: ["SECRET-1"],
      payer: ["K1"],
      community: ["HILL"],
      point: [HOUSE],
      file: [file.id],
    },
    id: [receipt.id, payment.id, file.id, HOUSE, OWNER, "HILL", "HILL~SECRET-1", "HILL~SELL"],
    kind: ["party", "customer", "community", "point", "tariff", "contract"],
    name: [`customers/K1/invoices/${number}.pdf`, `parties/HILL/lines.csv`, "lines.csv"],
    upload: [receipt.key.slice("inbox/HILL/".length)],
    ...{ format: ["pdf"], text: ["mann", "SECRET"], reason: ["A trial."], bytes: [1], execution: ["none"] },
  };
}, 300_000);
afterAll(() => market[Symbol.asyncDispose]());

/** The required fields that name nobody's data, and the optional ones without which a route does nothing. */
const FURTHER = {
  "GET /api/runs/{run}/days/{date}": { date: "2024-10-01" },
  "POST /api/runs": { process: "billing" },
  "POST /api/previews": { process: "billing" },
  "POST /api/runs/{run}/decisions": { action: "hold" },
  "POST /api/runs/{run}/resolutions": { decision: "rejected" },
  "POST /api/payments/{id}/assignment": { isOther: true },
  "POST /api/edits": {
    form: "customer",
    action: "change",
    of: { issuer: "HILL", party_id: "K1" },
    fields: { name: "X" },
  },
};

/** Each combination of the targets that the route takes: the required ones alone, and with all optional ones. */
function requestsTo(operation: string): Record<string, unknown>[] {
  const { shape } = ROUTES[operation].input;
  const combined = (names: string[]) =>
    names.reduce(
      (all, name) => all.flatMap((one) => targets[name].map((value) => ({ ...one, [name]: value }))),
      [FURTHER[operation] ?? {}],
    );
  const taken = Object.keys(shape).filter((name) => targets[name]?.length > 0);
  const required = taken.filter((name) => !shape[name].safeParse(undefined).success);
  const owners = [
    {},
    "issuer" in shape && { issuer: "HILL" },
    "of" in shape && operation.startsWith("GET") && { of: OWNER },
  ];
  const requests = [...combined(required), ...(taken.length > required.length ? combined(taken) : [])];
  return requests.flatMap((request) => owners.filter(Boolean).map((owner) => ({ ...request, ...owner })));
}

/** An answer may repeat what the request said. */
function withoutEcho(text: string, request: object): string {
  return Object.values(request).reduce(
    (rest, value) => (String(value).length > 4 ? rest.replaceAll(value, "") : rest),
    text,
  );
}

const booksOfHill = () =>
  Promise.all(
    ["invoices", "payments", "payment-files", "deliveries", "log", "runs"].map(
      async (path) => (await ask("HILL", `GET /api/${path}`)).text,
    ),
  );

test("the requests are well formed for every route, and give the owners their data", async () => {
  const giving = { HILL: new Set(), [OWNER]: new Set() };
  for (const [operation, { input }] of Object.entries(ROUTES)) {
    const party = "party" in input.shape ? { party: "HILL" } : {};
    const requests = requestsTo(operation);
    expect(
      requests.some((request) => input.safeParse({ ...request, ...party }).success),
      operation,
    ).toBe(true);
    for (const [owner, marks] of operation.startsWith("GET")
      ? [
          ["HILL", OF_ISSUER],
          [OWNER, OF_CUSTOMER],
        ]
      : []) {
      for (const request of requests) {
        const { text, json } = await ask(owner, operation, request);
        if (!json.url && !marks.test(withoutEcho(text, request))) continue;
        giving[owner].add(operation.slice("GET /api/".length));
        break;
      }
    }
  }
  const ofBills = [
    "invoices",
    "invoices/link",
    "invoices/{number}/bill",
    "invoices/{number}/bill/explanation",
    "accounts",
  ];
  expect([...giving[OWNER]]).toEqual(
    expect.arrayContaining([...ofBills, "invoices/totals", "record", "curve", "search"]),
  );
  expect([...giving.HILL]).toEqual(
    expect.arrayContaining([
      ...ofBills,
      "runs/{run}/drafts",
      "runs/{run}/bill",
      "payments",
      "payment-files/link",
      "journal",
    ]),
  );
});

test.each([
  ["another issuer", "VALE", undefined, OF_ISSUER],
  ["another issuer's customer with the same id", "VALE~K1", undefined, OF_ISSUER],
  ["the operator's customer with the same id", "K1", undefined, OF_ISSUER],
  ["the same issuer's other customer", "HILL~K2", undefined, OF_CUSTOMER],
  ["a customer who has the issuer's id", "HILL", "customer", OF_CUSTOMER],
])("%s reaches nothing by any route, and changes nothing", async (_, as, role, marks) => {
  const before = await booksOfHill();
  const { operations } = (await ask(as, "GET /api/me", {}, role)).json;
  const leaks = [];
  for (const operation of Object.keys(ROUTES)) {
    const requests = requestsTo(operation).slice(0, operations.includes(operation) ? undefined : 1);
    for (const party of ["HILL", OWNER].filter((one) => one !== as))
      expect((await ask(as, operation, { ...requests[0], party }, role)).status, operation).toBe(403);
    for (const request of requests) {
      const { status, text, json } = await ask(as, operation, request, role);
      // Each has reports and an inbox of its own, and a link names whose it is.
      const isOthersFile = json.url !== undefined && !json.url.includes(`/${as}/`);
      if (status >= 500 || isOthersFile || marks.test(withoutEcho(text, request)))
        leaks.push({ operation, request, text: text.slice(0, 400) });
    }
  }
  await market.embedded.rest();
  expect(leaks).toEqual([]);
  expect(await booksOfHill()).toEqual(before);
});

test("a customer sees its own invoice, its payment, and each line down to the tariff's row", async () => {
  const [number] = targets.number;
  expect((await ask(OWNER, "GET /api/me")).json).toMatchObject({
    role: "customer",
    partyName: "Bergmann",
    isTrial: true,
  });
  expect((await ask(OWNER, "GET /api/invoices/{number}", { number })).json).toMatchObject({
    ...{ grossEur: "278.21", openEur: "265.87", state: "partly paid", hasBill: true },
    payments: [{ bookedOn: "2024-11-20", eur: "12.34" }],
  });
  const explaining = "GET /api/invoices/{number}/bill/explanation";
  expect((await ask(OWNER, explaining, { number, contract: "SECRET-1" })).json.contracts).toMatchObject([
    { lines: [{ quantity: "2318.44", net: "231.84", tariffRow: { file: "tariffs.csv", line: 2 } }] },
  ]);
  expect((await ask(OWNER, explaining, { number, contract: "SECRET-2" })).status).toBe(404);
  expect((await ask(OWNER, "GET /api/accounts")).json.items).toMatchObject([{ issuer: "HILL", balanceEur: "265.87" }]);
  expect((await ask("K1", "GET /api/accounts")).json.items).toMatchObject([{ issuer: "AGENT", name: "Common" }]);
});

test("an issuer pages through its drafts, searches them, and sees what is left out", async () => {
  const drafts = (fields) => ask("HILL", "GET /api/runs/{run}/drafts", { run: RUN, ...fields });
  const { items, next } = (await drafts({ limit: 2 })).json;
  const rest = (await drafts({ after: next })).json;
  expect([...items, ...rest.items].map(({ payer }) => payer).sort()).toEqual(["K1", "K2", "K3"]);
  expect(rest.next).toBeUndefined();
  expect((await drafts({ text: "BERGMÄNN secret" })).json.items).toMatchObject([{ payer: "K1", grossEur: "278.21" }]);
  expect((await drafts({ after: "2.1" })).status).toBe(409);
  expect((await ask("HILL", "GET /api/runs/{run}/left-out", { run: RUN })).json.items).toMatchObject([
    { contract: "SECRET-4", reason: expect.stringContaining("reference price") },
  ]);
  expect((await ask("HILL", "GET /api/invoices/totals", { text: "bergmann" })).json.items).toEqual([
    { issuer: "HILL", documents: 1, netEur: "231.84", vatEur: "46.37", grossEur: "278.21", openEur: "265.87" },
  ]);
});

test.each([
  [["--as", "NOBODY"], /no party or customer/],
  [["--role", "customer"], /--as/],
  [["--as", "HILL", "--role", "finance"], /takes no --as/],
  [["--as", OWNER, "--role", "partner"], /cannot be a partner/],
  [["--role", "king"], /one of/],
])("serve %j is refused", async (words, message) => {
  const { code, err } = await market.cli("serve", ...words);
  expect([code > 0, err]).toEqual([true, expect.stringMatching(message)]);
});
