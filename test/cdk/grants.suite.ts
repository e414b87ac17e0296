import { beforeAll, describe, expect, test } from "vitest";
import { mailOnce } from "../../application/mail/mail-once.ts";
import { AUSTRIAN_COMMUNITY, RETAIL } from "../../cli/demo/cast.ts";
import { playDemo } from "../../cli/demo/story.ts";
import { ROUTES } from "../../functions/api/routes.ts";
import { FUNCTIONS } from "../../storage/platform/resources.ts";
import { contracts, customers, FEE, tariffs } from "../billing-input/files.ts";
import { changed } from "../invoicing/household-invoice.ts";
import { type TestMarket, testMarket } from "../support/market.ts";
import { apiEvent } from "./api-event.ts";
import { allows, type Request, refused, requestsOf } from "./iam.ts";
import { settings, statementsOf } from "./synthesis.ts";

const ADDRESS = { street: "Aweg 1", zip: "5020", city: "Salzburg" };
const CALLERS = [...Object.keys(FUNCTIONS), "cli"];
const made = new Map<string, Request[]>(CALLERS.map((caller) => [caller, []]));

/** Middleware also sees the calls that are only presigned, which are made with the function's rights all the same. */
const observe = (caller: string) => (_, client) => {
  const note = (call) => made.get(caller).push(...requestsOf(call, settings));
  const noting =
    (next, { commandName: command }) =>
    (call) => {
      note({ command, input: call.input });
      return next(call).catch((error) => {
        note({ command, input: call.input, error });
        throw error;
      });
    };
  client.middlewareStack.add(noting, { step: "initialize" });
};

/** Starts a run, offers an upload, withdraws a delivery, and calls every route that reads. */
async function useApi({ embedded, upload: deliver, report }: TestMarket) {
  const called = new Set<string>();
  const call = async (operation: string, fields = {}) => {
    const { statusCode, body } = await embedded.invoke("api", apiEvent(operation, fields));
    expect([operation, statusCode], body).toEqual([operation, 200]);
    called.add(operation);
    return JSON.parse(body);
  };
  const party = RETAIL;
  const { run, execution } = await call("POST /api/runs", { process: "sharing", period: "2024-11" });
  await embedded.rest();
  const { upload } = await call("POST /api/uploads", { name: "never-sent.csv", bytes: 1 });
  await call("GET /api/uploads/receipt", { upload });
  await call("GET /api/runs/{run}/progress", { run, execution });

  await call("POST /api/runs/{run}/decisions", { run, action: "abandon", reason: "A trial." });
  const preview = await call("POST /api/previews", { process: "second-clearing", period: "2024-10" });
  await embedded.rest();
  expect(await call("GET /api/runs/{run}", { run: preview.run })).toMatchObject({ status: "previewed" });

  const cleared = { run: "first-clearing-2024-10", party };
  for (const { name } of (await call("GET /api/runs/{run}/reports", cleared)).items) {
    await call("GET /api/runs/{run}/reports/link", { ...cleared, name });
  }
  const [{ number }] = (await call("GET /api/invoices", { party })).items;
  await call("GET /api/invoices/link", { number, format: "pdf" });
  const { items: issued } = await call("GET /api/invoices", { party, run: "second-clearing-2024-10" });
  await call("POST /api/invoices/{number}/cancellation", { number: issued[0].number, reason: "A trial." });
  await embedded.rest();
  const [mirror] = (await call("GET /api/invoices", { party })).items;
  await deliver({ "cancellation.xml": await report(mirror.run, `invoices/${mirror.number}.xml`, { party }) });
  await call("POST /api/invoices/{number}/replacement", { number: issued[0].number });
  await embedded.rest();
  const { items: ofCommunity } = await call("GET /api/invoices", { issuer: AUSTRIAN_COMMUNITY });
  const { number: instalment } = ofCommunity.find(({ instalment }) => instalment);
  await call("POST /api/invoices/{number}/cancellation", { number: instalment, reason: "A trial." });
  // The demo has switched its schedule off, which would take this step.
  await embedded.invoke("invoice", { step: "instalments", item: 0, cursor: "" });
  expect(await call("GET /api/invoices/{number}", { number: instalment })).toHaveProperty("cancelledBy");
  const [{ name }] = (await call("GET /api/outbox", { party })).items;
  await call("GET /api/outbox/link", { party, name });
  const [point] = (await call("GET /api/records", { kind: "point" })).items;
  await call("GET /api/search", { text: point.id.slice(-6) });
  await call("GET /api/record", { kind: "point", id: point.id });
  await call("GET /api/curve", { id: point.id });
  await call("GET /api/settings", {});
  await call("POST /api/edits", { form: "customer", action: "add", fields: { party_id: "C-1", name: "Anna Berg" } });
  const [{ id }] = (await call("GET /api/deliveries", { party })).items;
  await call("GET /api/deliveries/{id}/link", { id });
  const { items: deliveries } = await call("GET /api/deliveries");
  const ofValues = deliveries.find(({ status, counts }) => status === "accepted" && counts.values);
  const invoice = { "invoice.xml": changed(["AT998000", party]) };
  const [ofInvoice] = await deliver(invoice);
  // This copy becomes the original while the first is withdrawn.
  await deliver(invoice, party);
  for (const decision of ["withdrawal", "reinstatement"])
    for (const { id } of [ofValues, ofInvoice])
      await call(`POST /api/deliveries/{id}/${decision}`, { id, reason: "A trial." });
  await deliver({ "payments.csv": "date,amount_eur,reference\n2024-11-29,1.00,Unknown\n" });
  const [payment] = (await call("GET /api/payments", { state: "unassigned" })).items;
  await call("POST /api/payments/{id}/assignment", { id: payment.id, isOther: true });
  await call("POST /api/reminders");
  await call("GET /api/payouts/preview");
  const [file] = (await call("POST /api/payouts")).files;
  await call("GET /api/payment-files/link", { file: file.id });
  await deliver({
    "fee.csv": tariffs({ ...FEE, issuer: party }),
    // UBL knows no such country, so the invoice's UBL form is held.
    "customer.csv": customers({ ...ADDRESS, country: "OE" }),
    "contract.csv": contracts({ issuer: party, metering_point: "", valid_to: "2024-02-01" }),
  });
  const drafted = await call("POST /api/runs", { process: "billing", period: "2024-01" });
  await embedded.rest();
  await call("POST /api/runs/{run}/approvals", { run: drafted.run, party, version: 1 });
  await embedded.rest();
  const drafts = { run: drafted.run, party };
  const [{ payer }] = (await call("GET /api/runs/{run}/drafts", drafts)).items;
  await call("GET /api/runs/{run}/left-out", drafts);
  const [{ contract }] = (await call("GET /api/runs/{run}/bill", { ...drafts, payer })).items;
  await call("GET /api/runs/{run}/bill/explanation", { ...drafts, payer, contract });
  const [billed] = (await call("GET /api/invoices", drafts)).items;
  await call("GET /api/invoices/{number}", { number: billed.number });
  await call("GET /api/invoices/{number}/bill", { number: billed.number });
  await call("GET /api/invoices/{number}/bill/explanation", { number: billed.number, contract });
  const { items: communities } = await call("GET /api/runs/{run}/communities", { run: "sharing-2024-10" });
  const { members } = await call("GET /api/results/community", { community: communities[0].community });
  await call("GET /api/results/point", { point: members.items[0].meteringPoint });
  // Asking again while it is being worked out looks at its execution and its progress.
  const question = apiEvent("GET /api/runs/{run}/explanation", { ...cleared, at: "2024-10-17T10:00:00Z", wait: 0 });
  for (const _ of ["starts", "follows"]) await embedded.invoke("api", question);
  await embedded.rest();
  const known = {
    run: "second-clearing-2024-10",
    party,
    id,
    period: "2024-10",
    month: "2024-10",
    date: "2024-10-16",
    at: "2024-10-16T10:00:00Z",
  };
  for (const [operation, { input }] of Object.entries(ROUTES)) {
    if (called.has(operation) || !operation.startsWith("GET")) continue;
    await call(operation, Object.fromEntries(Object.entries(known).filter(([field]) => field in input.shape)));
  }
}

/** Leaves the next tick an invoice to pass on, a UBL form to make, and a mail with an attachment to try again. */
async function leaveWorkForTick({ platform, upload, cli }: TestMarket) {
  const [{ id }] = await upload({ "early.xml": changed(["N-0042", "N-0043"], ["AT998000", "LATE"]) });
  await cli("withdraw", id, "--reason", "A trial.");
  await upload({ "late.csv": "party_id,name,role,country\nLATE,Late,supplier,AT\n" });
  await upload({ "customer.csv": customers({ ...ADDRESS, country: "AT" }) });
  await cli("reinstate", id, "--reason", "A trial.");
  const [{ key }] = await Array.fromAsync(platform.invoices.list(""));
  const mailer = { from: "a@b.example", send: () => Promise.reject(new Error("down")) };
  const values = { issuer: "Trial", number: "1", grossEur: "1.00", dueOn: "2024-12-01" };
  const attachments = [{ bucket: "invoices", key, name: "a.pdf" }];
  await mailOnce({ ...platform, mailer }, { key: "trial", party: RETAIL, kind: "invoice", values, attachments });
}

describe("the grants", () => {
  beforeAll(async () => {
    await using market = await testMarket("2024-09-01T00:00:00Z", { observe });
    const { embedded } = market;
    const tick = () => embedded.invoke("tick", {}).then(embedded.rest);
    // The demo starts its runs by hand. Here the daily schedule gets to the first clearing before it does.
    const catchUp = () => (market.platform.clock().toISOString().startsWith("2024-11-15") ? tick() : embedded.rest());
    await playDemo({ market: { ...embedded, catchUp }, setClock: (instant) => market.at(instant.toISOString()) });
    await useApi(market);
    // A partner's machine uses a name again, which the demo never does.
    for (const content of ["first", "second"]) {
      await market.platform.inbox.put(`inbox/${RETAIL}/daily.csv`, content).then(embedded.rest);
    }
    await leaveWorkForTick(market);
    await tick();
  }, 300_000);

  test.each(CALLERS)("allow every call that %s makes in the demo", (caller) => {
    expect(made.get(caller)).not.toEqual([]);
    expect(refused(statementsOf(caller), made.get(caller))).toEqual([]);
  });

  // These share their statements with others, so the next test would not notice if the demo no longer needed them.
  test.each([
    ["tick", "s3:PutObject", /\.ubl\.xml/],
    ["tick", "s3:PutObject", /incoming-invoices/],
    ["tick", "s3:GetObject", new RegExp(settings.buckets.invoices)],
    ["tick", "dynamodb:PutItem", /mail#/],
    ["tick", "dynamodb:BatchWriteItem", /directory#lists/],
    ["invoice", "dynamodb:BatchWriteItem", /instalment-requests/],
    ["api", "dynamodb:BatchWriteItem", /incoming-claims/],
  ])("are tried on %s's %s of %s", (caller, action, subject) => {
    const requests = made.get(caller).filter((request) => request.action === action);
    expect(requests.some((request) => subject.test(JSON.stringify(request)))).toBe(true);
  });

  test.each(Object.keys(FUNCTIONS))(
    "of %s hold no statement on the market's data that the demo can do without",
    (name) => {
      const statements = statementsOf(name);
      const onData = statements.filter(({ Action }) => /dynamodb:|s3:(Get|Put)|states:/.test(Action));
      const unneeded = onData.filter(
        (statement) =>
          refused(
            statements.filter((other) => other !== statement),
            made.get(name),
          ).length === 0,
      );
      expect(unneeded).toEqual([]);
    },
  );

  const table = `arn:aws:dynamodb:eu-central-1:999988887777:table/${settings.table}`;
  const write = (key: string) => ({
    action: "dynamodb:PutItem",
    resource: table,
    context: { "dynamodb:LeadingKeys": [key] },
  });
  const object = (action: string, bucket: string, key: string) => ({
    action,
    resource: `arn:aws:s3:::${settings.buckets[bucket]}/${key}`,
  });
  const secret = (name: string) => ({ action: "secretsmanager:GetSecretValue", resource: settings.secrets[name] });

  const mail = (from: string) => ({
    action: "ses:SendRawEmail",
    resource: "arn:aws:ses:eu-central-1:999988887777:identity/example.com",
    context: { "ses:FromAddress": [from] },
  });

  test.each([
    ["send mail", mail(settings.mailFrom), ["ingest", "tick", "send-results", "invoice", "send-values", "api", "cli"]],
    ["change an issuer's books", write("books"), ["ingest", "tick", "invoice", "api", "cli"]],
    ["store a mandate", write("mandates#A"), ["ingest"]],
    ["send mail from another address", mail("director@example.com"), []],
    ["store a meter's values", write("series#2024-10#0"), ["ingest"]],
    ["make a delivery count, or withdraw it", write("delivery#1"), ["ingest", "api", "cli"]],
    ["begin an epoch", write("epoch"), ["calculate", "send-values"]],
    ["draw an invoice number", write("sequence#operator"), ["invoice", "cli"]],
    ["change a run", write("runs"), ["tick", "lifecycle", "invoice", "api", "cli"]],
    ["write a receipt", object("s3:PutObject", "reports", "receipts/a/b.json"), ["ingest"]],
    ["write a run's reports", object("s3:PutObject", "reports", "runs/a/b.csv"), ["calculate", "invoice", "cli"]],
    ["store an invoice", object("s3:PutObject", "invoices", "a/b.xml"), ["invoice", "cli"]],
    ["add its UBL form", object("s3:PutObject", "invoices", "a/b.ubl.xml"), ["tick", "invoice", "cli"]],
    ["delete an invoice", object("s3:DeleteObject", "invoices", "a/b.xml"), []],
    ["delete a delivered file", object("s3:DeleteObject", "inbox", "inbox/a/b.csv"), []],
    ["read the signing key", secret("signingKey"), ["invoice", "cli"]],
    ["read the archive keys", secret("archiveKeys"), ["ingest", "cli"]],
  ])("name who may %s", (_, request, callers) => {
    expect(CALLERS.filter((caller) => allows(statementsOf(caller), request))).toEqual(callers);
  });
});
