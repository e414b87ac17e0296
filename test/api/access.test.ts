import { readFileSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { z } from "zod";
import { authorise, operationsOf, rolesFor, runFor, USER_ROLES, userOf } from "../../functions/api/access.ts";
import { ROUTES } from "../../functions/api/routes.ts";
import { FACTORY } from "../support/small-market.ts";
import { BLOCKED, CLEARED, OPEN, type ServedMarket, servedMarket } from "./served-market.ts";

const party = "BG-NORTH";
const TOKENS = ["operator", "finance", "north", "south", "roleless", "forged", undefined];

let served: ServedMarket;
let openApi: Awaited<ReturnType<ServedMarket["call"]>>["json"];
/** What belongs to BG-NORTH. */
const its = { invoice: "", sent: "", upload: "", receipt: "", execution: "" };
/** What is in the operator's books. */
const books = { statement: "", assigned: "", unassigned: "", file: "" };

beforeAll(async () => {
  served = await servedMarket();
  const ask = async (operation: string, fields = {}) => (await served.call("operator", operation, fields)).json;
  openApi = await ask("GET /api/openapi.json");
  its.invoice = (await ask("GET /api/invoices", { party })).items[0].number;
  its.sent = `invoices/${its.invoice}.pdf`;
  its.receipt = served.northReceipt.id;
  its.upload = served.northReceipt.key.slice(`inbox/${party}/`.length);
  its.execution = (await ask("POST /api/runs", { process: "first-clearing", period: "2024-08" })).execution;
  await served.market.embedded.rest();
  const header = "date,amount_eur,reference,party\n";
  const [, spare] = await served.market.upload({
    "payments.csv": `${header}2024-11-01,1.00,,${party}\n2024-11-02,2.00,,\n`,
    "spare.csv": `${header}2024-11-03,3.00,,\n`,
  });
  const [assigned, unassigned] = (await ask("GET /api/payments")).items;
  const [file] = (await ask("POST /api/payouts")).files;
  Object.assign(books, { statement: spare.id, assigned: assigned.id, unassigned: unassigned.id, file: file.id });
});
afterAll(() => served[Symbol.asyncDispose]());

/** The statuses for the operator, finance, BG-NORTH itself and another partner. */
const OWN = [200, 200, 200, 403];
const ACTS = [200, 403, 200, 403];
const KEEPS_BOOKS = [200, 200, 200, 403];
const IN_OPERATORS_BOOKS = [200, 200, 404, 404];
const NO_DRAFTS = [409, 409, 409, 403];
const OPERATES = [200, 403, 403, 403];

const TABLE: Record<string, [fields: () => object, statuses: number[]]> = {
  "GET /api/me": [() => ({ party }), OWN],
  "GET /api/openapi.json": [() => ({ party }), OWN],
  "GET /api/processes": [() => ({ party }), OWN],
  "GET /api/overview": [() => ({ party }), OWN],
  "GET /api/parties": [() => ({ party }), OWN],
  "GET /api/search": [() => ({ party, text: "bilanz" }), OWN],
  "GET /api/records": [() => ({ party, kind: "point" }), OWN],
  "GET /api/record": [() => ({ party, kind: "point", id: FACTORY }), OWN],
  "GET /api/curve": [() => ({ party, id: FACTORY }), OWN],
  "GET /api/settings": [() => ({ party }), OWN],
  "POST /api/edits": [() => ({ party, form: "customer", action: "add", fields: { party_id: "C", name: "C" } }), ACTS],
  "GET /api/calendar/{period}": [() => ({ party, period: "2024-10" }), OWN],
  "GET /api/runs": [() => ({ party }), OWN],
  "GET /api/runs/{run}": [() => ({ party, run: OPEN }), OWN],
  "GET /api/runs/{run}/progress": [() => ({ run: BLOCKED, execution: its.execution }), [200, 200, 403, 403]],
  "GET /api/runs/{run}/reports": [() => ({ party, run: CLEARED }), OWN],
  "GET /api/runs/{run}/reports/link": [() => ({ party, run: CLEARED, name: its.sent }), OWN],
  "GET /api/runs/{run}/days": [() => ({ party, run: OPEN }), OWN],
  "GET /api/runs/{run}/days/{date}": [() => ({ party, run: OPEN, date: "2024-10-27" }), OWN],
  "GET /api/runs/{run}/explanation": [() => ({ party, run: OPEN }), OWN],
  "GET /api/runs/{run}/communities": [() => ({ party, run: OPEN }), OWN],
  "GET /api/results/community": [() => ({ community: party }), [200, 200, 200, 404]],
  "GET /api/results/point": [() => ({ party, point: "SHOP" }), OWN],
  "GET /api/results/volumes": [() => ({ party }), OWN],
  "GET /api/results/trend": [() => ({ party }), OWN],
  "GET /api/uploads/receipt": [() => ({ party, upload: its.upload }), OWN],
  "GET /api/deliveries": [() => ({ party }), OWN],
  "GET /api/deliveries/{id}": [() => ({ party, id: its.receipt }), OWN],
  "GET /api/deliveries/{id}/link": [() => ({ party, id: its.receipt }), OWN],
  "GET /api/incoming-invoices": [() => ({ party }), OWN],
  "GET /api/mails/failed": [() => ({ party }), OWN],
  "GET /api/completeness": [() => ({ party }), OWN],
  "GET /api/invoices": [() => ({ party }), OWN],
  "GET /api/invoices/totals": [() => ({ party }), OWN],
  "GET /api/invoices/{number}": [() => ({ number: its.invoice }), [200, 200, 200, 404]],
  // A clearing has no bills for contracts. test/stories/privacy.test.ts asks a market that has.
  "GET /api/invoices/{number}/bill": [() => ({ party, number: its.invoice }), [404, 404, 404, 403]],
  "GET /api/invoices/{number}/bill/explanation": [
    () => ({ party, number: its.invoice, contract: "C" }),
    [404, 404, 404, 403],
  ],
  "GET /api/runs/{run}/drafts": [() => ({ issuer: party, run: OPEN }), NO_DRAFTS],
  "GET /api/runs/{run}/left-out": [() => ({ issuer: party, run: OPEN }), NO_DRAFTS],
  "GET /api/runs/{run}/bill": [() => ({ issuer: party, run: OPEN, payer: "K" }), NO_DRAFTS],
  "GET /api/runs/{run}/bill/explanation": [() => ({ issuer: party, run: OPEN, payer: "K", contract: "C" }), NO_DRAFTS],
  "GET /api/invoices/link": [() => ({ party, number: its.invoice, format: "pdf" }), OWN],
  // BG-NORTH is its payer, and only an issuer may. The invoice stands, so it cannot be issued anew.
  "POST /api/invoices/{number}/cancellation": [() => ({ number: its.invoice, reason: "Wrong." }), [200, 403, 403, 404]],
  "POST /api/invoices/{number}/replacement": [() => ({ number: its.invoice }), [409, 403, 403, 404]],
  "POST /api/statements": [() => ({ party, name: "a.xml", bytes: 1 }), KEEPS_BOOKS],
  "POST /api/statements/{id}/withdrawal": [() => ({ id: books.statement, reason: "Wrong." }), IN_OPERATORS_BOOKS],
  "POST /api/statements/{id}/reinstatement": [
    () => ({ id: its.receipt, reason: "No statement." }),
    [404, 404, 404, 404],
  ],
  "GET /api/payments": [() => ({ issuer: "AGENT" }), [200, 200, 403, 403]],
  "POST /api/payments/matching": [() => ({ party }), KEEPS_BOOKS],
  "POST /api/payments/{id}/assignment": [() => ({ id: books.unassigned, isOther: true }), IN_OPERATORS_BOOKS],
  "POST /api/payments/{id}/unassignment": [() => ({ id: books.assigned }), [200, 409, 404, 404]],
  "GET /api/accounts": [() => ({ party }), OWN],
  "GET /api/open-items": [() => ({ party }), OWN],
  "GET /api/ageing": [() => ({ party }), OWN],
  "GET /api/reminders": [() => ({ party }), OWN],
  "POST /api/reminders": [() => ({ party }), KEEPS_BOOKS],
  "GET /api/payouts/preview": [() => ({ party }), OWN],
  "POST /api/payouts": [() => ({ party }), KEEPS_BOOKS],
  "GET /api/payment-files": [() => ({ party }), OWN],
  "GET /api/payment-files/link": [() => ({ file: books.file }), IN_OPERATORS_BOOKS],
  "POST /api/payment-files/{id}/withdrawal": [() => ({ id: books.file, reason: "Wrong." }), IN_OPERATORS_BOOKS],
  "GET /api/journal": [() => ({ party, period: "2024" }), OWN],
  "GET /api/vat": [() => ({ party, period: "2024" }), OWN],
  "GET /api/log": [() => ({ party }), OWN],
  "GET /api/outbox": [() => ({ party }), OWN],
  "GET /api/outbox/link": [() => ({ party, name: its.sent }), OWN],
  "POST /api/uploads": [() => ({ party, name: "a.csv", bytes: 1 }), ACTS],
  "POST /api/deliveries/{id}/withdrawal": [() => ({ party, id: its.receipt, reason: "Wrong." }), ACTS],
  "POST /api/deliveries/{id}/reinstatement": [() => ({ party, id: its.receipt, reason: "Right." }), ACTS],
  "POST /api/runs": [() => ({ process: "first-clearing", period: "2024-10" }), OPERATES],
  "POST /api/previews": [() => ({ process: "first-clearing", period: "2024-10" }), OPERATES],
  "POST /api/runs/{run}/decisions": [() => ({ run: OPEN, action: "hold", reason: "Wait." }), OPERATES],
  "POST /api/runs/{run}/objections": [() => ({ party, run: OPEN, reason: "Too high." }), ACTS],
  // A clearing has no drafts, so those who may ask are refused.
  "POST /api/runs/{run}/approvals": [() => ({ party, run: OPEN, version: 1 }), [409, 403, 409, 403]],
  "POST /api/runs/{run}/resolutions": [() => ({ party, run: OPEN, decision: "rejected" }), OPERATES],
};

function publishedSchema(operation: string, status: number) {
  const [method, path] = operation.split(" ");
  const { responses } = openApi.paths[path][method.toLowerCase()];
  const { schema } = (responses[status] ?? responses.default).content["application/json"];
  const whole = JSON.stringify({ ...schema, $defs: openApi.components.schemas });
  return z.fromJSONSchema(JSON.parse(whole.replaceAll("#/components/schemas/", "#/$defs/")));
}

describe("a partner that names no party", () => {
  const NOT_ITS_OWN = /BG-NORTH|Nordstrom|north|GRID-A\b.*delivered no|stood still|"(149|144)\.00"/;
  const notFound = [/link$/, /(record|curve)$/, /deliveries\/\{id\}/];
  const reading = Object.keys(TABLE).filter((operation) => TABLE[operation][1] === OWN);

  test.each(reading)("gets nothing of another's from %s", async (operation) => {
    const { status, text } = await served.call("south", operation, { ...TABLE[operation][0](), party: undefined });
    expect(status).toBe(notFound.some((pattern) => pattern.test(operation)) ? 404 : 200);
    expect(text).not.toMatch(NOT_ITS_OWN);
  });

  test("is kept from what finance does see there", async () => {
    for (const path of ["overview", "parties", "runs", "deliveries", "completeness", "invoices"]) {
      expect((await served.call("finance", `GET /api/${path}`)).text).toMatch(NOT_ITS_OWN);
    }
  });

  test("sees its own amount, and that a run is blocked but not why", async () => {
    const open = (await served.call("south", "GET /api/runs/{run}", { run: OPEN })).json;
    expect(open.parties).toMatchObject([{ party: "BG-SOUTH", billedEur: "-298.00" }]);
    expect(open).toMatchObject({ payableEur: "0.00", receivableEur: "298.00", objections: [] });
    const blocked = (await served.call("south", "GET /api/runs/{run}", { run: BLOCKED })).json;
    expect(blocked).toMatchObject({ status: "blocked", reasons: [] });
  });

  test.each(["result.json", "parties/BG-NORTH/summary.csv", "../BG-NORTH/summary.csv"])("gets no %s", async (name) => {
    expect((await served.call("south", "GET /api/runs/{run}/reports/link", { run: OPEN, name })).status).toBe(404);
  });

  test("cannot leave its outbox or its receipts by a path", async () => {
    expect((await served.call("south", "GET /api/outbox/link", { name: `../${party}/${its.sent}` })).status).toBe(404);
    expect((await served.call("south", "GET /api/outbox", { prefix: "../" })).status).toBe(404);
    const upload = `../${party}/${its.upload}`;
    expect((await served.call("south", "GET /api/uploads/receipt", { upload })).status).toBe(400);
  });

  test("objects in its own name, and is not shown the other objections in the answer", async () => {
    await using own = await served.copy();
    const { json } = await own.call("south", "POST /api/runs/{run}/objections", { run: OPEN, reason: "Too low." });
    expect(json.objections).toMatchObject([{ party: "BG-SOUTH", by: "desk@south.example", reason: "Too low." }]);
  });
});

describe("every route", () => {
  test("is in the table", () => {
    expect(Object.keys(TABLE).sort()).toEqual(Object.keys(ROUTES).sort());
  });

  test("has its roles in the manual", () => {
    const rows = readFileSync("docs/portal.md", "utf8").matchAll(/^\| (GET|POST) \| (.+) \| (.+) \|$/gm);
    const quoted = (cell: string) => [...cell.matchAll(/`(.+?)`/g)].map(([, text]) => text);
    const described = [...rows].flatMap(([, method, roles, paths]) =>
      quoted(paths).map((path) => [`${method} /api${path}`, quoted(roles).sort()]),
    );
    const allowed = Object.keys(ROUTES).map((operation) => [operation, rolesFor(operation).toSorted()]);
    expect(Object.fromEntries(described)).toEqual(Object.fromEntries(allowed));
  });

  test("that has no row is refused to every role", () => {
    for (const role of USER_ROLES)
      expect(() => authorise({ name: "a", role }, "GET /api/new", {})).toThrow(
        expect.objectContaining({ status: 403 }),
      );
  });

  test("that a customer may use only reads, and takes its account", () => {
    for (const operation of operationsOf({ name: "a", role: "customer" })) {
      expect(operation).toMatch(/^GET /);
      expect(ROUTES[operation].input.shape.party.safeParse("GRID-A~K1").success, operation).toBe(true);
    }
  });

  test.each(Object.keys(TABLE))("%s lets in whom it should, and answers as OpenAPI says", async (operation) => {
    const [fields, statuses] = TABLE[operation];
    await using own = /cancellation|objections|resolutions|decisions|payment-files.*withdrawal|previews/.test(operation)
      ? await served.copy()
      : undefined;
    const answers = [];
    for (const token of TOKENS) answers.push(await (own ?? served).call(token, operation, fields()));
    expect(answers.map(({ status }) => status)).toEqual([...statuses, 403, 401, 401]);
    for (const { status, json } of answers) expect(publishedSchema(operation, status).parse(json)).toEqual(json);
  });

  test("is refused by the function itself if the authoriser has passed no claims", async () => {
    for (const [method, rawPath] of Object.keys(TABLE).map((operation) => operation.split(" "))) {
      const event = { rawPath, requestContext: { requestId: "1", http: { method } } };
      expect(await served.market.embedded.invoke("api", event)).toMatchObject({ statusCode: 401 });
    }
  });
});

describe("claims", () => {
  test.each([
    ["[operator]", "operator"],
    ["[finance operator]", "operator"],
    ["[auditors finance]", "finance"],
    ["[finance partner]", "partner"],
    ["[operator partner customer]", "customer"],
  ])("the groups %s make the role %s", (groups, role) => {
    expect(userOf({ sub: "1", "cognito:groups": groups, "custom:party": party }).role).toBe(role);
  });

  test.each([
    ["[operators]", party],
    ["[]", party],
    ["[partner]", undefined],
    ["[partner]", "operator"],
    ["[partner]", "GRID-A~K1"],
    ["[customer]", undefined],
    ["[customer]", "GRID-A~"],
    ["[customer]", "GRID-A~K1~K2"],
    ["[partner]", "BG-NORTH/../operator"],
  ])("the groups %s with the party %s are refused", (groups, id) => {
    const claims = { sub: "1", "cognito:groups": groups, "custom:party": id };
    expect(() => userOf(claims)).toThrow(expect.objectContaining({ status: 403 }));
  });

  test("the name is the e-mail address, else the user name, else the subject", () => {
    const claims = { sub: "1", "cognito:groups": "[finance]" };
    const named = { ...claims, "cognito:username": "books" };
    const names = [{ ...named, email: "a@b.example" }, named, claims].map((given) => userOf(given).name);
    expect(names).toEqual(["a@b.example", "books", "1"]);
  });
});

test("a partner is not shown a failure, or that another's invoice waits", () => {
  const waitingInvoices = [party, "BG-SOUTH"].map((id) => ({ party: id, missing: ["street"] }));
  const view = { reasons: [], objections: [], failure: { cause: "a block of BG-SOUTH" }, waitingInvoices };
  expect(runFor(party, view as never)).toMatchObject({ failure: undefined, waitingInvoices: [{ party }] });
});
