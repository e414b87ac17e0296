import { globSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import PostalMime from "postal-mime";
import { expect, onTestFinished, test } from "vitest";
import { listFailedMails } from "../../application/mail/failed-mails.ts";
import { mailOnce } from "../../application/mail/mail-once.ts";
import { urlOf } from "../../cli/embedded/address.ts";
import { listenOnLoopback } from "../../cli/embedded/loopback.ts";
import { sesMailer } from "../../storage/platform/mailer.ts";
import { apiEvent } from "../cdk/api-event.ts";
import { changed } from "../invoicing/household-invoice.ts";
import { gridsettle, testMarket } from "../support/market.ts";
import { MASTER_DATA, monthFiles, OCTOBER } from "../support/small-market.ts";
import { step } from "../support/step.ts";

const addresses = (...rows: string[]) => ({ "mail.csv": `party_id,name,role,email,language\n${rows.join("\n")}\n` });
const AGENT = "AGENT,Mühlbach Clearing GmbH,operator,desk@agent.example,";
const NORTH = 'BG-NORTH,"Nord, Bcc: <x@y.example>",balance_group,desk@north.example,en';
const invoice = (key: string, more = {}) => ({
  key,
  party: "BG-NORTH",
  kind: "invoice",
  values: { issuer: "Mühlbach", number: key, grossEur: "1234.50", dueOn: "2024-12-02" },
  ...more,
});

/** Answers as SES does, and keeps what it has taken. */
async function loopbackSes() {
  const ses = { taken: [], isRefusing: false };
  const server = createServer(async (request, response) => {
    const { Destination, Content } = await json(request);
    if (ses.isRefusing) {
      response.writeHead(400, { "x-amzn-errortype": "MessageRejected" });
      return response.end('{"message":"Email address is not verified."}');
    }
    ses.taken.push({
      envelope: Destination.ToAddresses,
      ...(await PostalMime.parse(Buffer.from(Content.Raw.Data, "base64"))),
    });
    response.end('{"MessageId":"1"}');
  });
  const endpoint = urlOf(await listenOnLoopback(server));
  onTestFinished(() => server.close().closeAllConnections());
  const credentials = { accessKeyId: "test", secretAccessKey: "test" };
  return Object.assign(ses, {
    mailer: sesMailer("clearing@market.example", { endpoint, region: "eu-central-1", credentials }),
  });
}

test("partners are told of each occasion once, in their language, though every worker runs twice", async () => {
  const sent: string[] = [];
  const aroundMailer = (mailer) => ({ ...mailer, send: (mail) => mailer.send(mail).then(() => sent.push(mail.name)) });
  const around = (invoke) => async (name, event) => {
    const isDoubled = name === "ingest" || name === "send-results" || event.step === "conclude-check";
    return (await Promise.all([invoke(name, event), isDoubled && invoke(name, event)]))[0];
  };
  await using market = await testMarket(OCTOBER.dataArrives, { around, aroundMailer });
  const filesIn = (folder: string, pattern = "*/*") => globSync(join(folder, `buckets/reports/mail/${pattern}.eml`));
  const mails = (party: string, kind: string) =>
    Promise.all(filesIn(market.folder, `${party}/${kind}-*`).map((path) => PostalMime.parse(readFileSync(path))));
  const { "energy.csv": energy, ...others } = monthFiles("2024-10");
  await market.upload({ ...MASTER_DATA, ...others, "market.json": '{"language": "de"}' });
  await market.upload(
    addresses(
      AGENT,
      NORTH,
      "GRID-A,Netz Almtal,grid_operator,desk@almtal.example,",
      "BG-SOUTH,Süd,balance_group,s@süd.example,fr",
    ),
  );

  await step("of a rejected file", async () => {
    await market.drop({ "Zähler.csv": "metering_point,direction,start,kwh\nA,consumption,never,1\n" }, "GRID-A");
    await market.drop({ "bad.csv": "nonsense" }, "GRID-B");
    expect(await mails("GRID-A", "rejection")).toMatchObject([
      {
        subject: "Abgelehnt: Zähler.csv",
        from: { name: "Mühlbach Clearing GmbH" },
        replyTo: [{ address: "desk@agent.example" }],
        text: expect.stringMatching(/line 2, start: .*"never"/),
      },
    ]);
    expect(await mails("GRID-B", "rejection")).toEqual([]);
  });

  await step("of missing data, however often the list changes", async () => {
    await market.tick();
    await market.at("2024-11-06T10:00:00Z").upload({ "part.csv": energy.split("\n", 200).join("\n") });
    await market.tick();
    expect(await mails("GRID-A", "missing")).toMatchObject([
      { subject: "Fehlende Daten für Oktober 2024, fällig am 13. November 2024" },
    ]);
  });

  await step("of a publication, with its own amount alone", async () => {
    await market.upload({ "energy.csv": energy });
    await market.at(OCTOBER.calculation).tick();
    const [north] = await mails("BG-NORTH", "publication");
    expect(north.text).toMatch(/bills you EUR 149.00.*last day to object is 22 November 2024/s);
    expect([north.to, north.bcc]).toEqual([
      [{ name: "Nord, Bcc: <x@y.example>", address: "desk@north.example" }],
      undefined,
    ]);
    expect((await mails("BG-SOUTH", "publication"))[0].text).toContain("crédite de 298,00 EUR");
  });

  await step("of an invoice, which is attached", async () => {
    await market.at(OCTOBER.clearing).tick();
    await market.tick();
    expect(await mails("BG-NORTH", "invoice")).toMatchObject([
      {
        subject: "Invoice GS-2024-000001 from Mühlbach Clearing GmbH",
        text: expect.stringContaining("EUR 178.80 is due on 2 December 2024."),
        attachments: ["xml", "pdf", "ubl.xml"].map((extension) => ({ filename: `GS-2024-000001.${extension}` })),
      },
    ]);
  });

  await step("also two issuers' customers that have the same id", async () => {
    for (const issuer of ["SUP-ONE", "SUP-TWO"]) {
      const customers = `party_id,name,role,email\nC1,Customer,customer,c1@${issuer.toLowerCase()}.example\n`;
      await market.upload({ "customers.csv": customers }, issuer);
      await mailOnce(market.platform, invoice("1", { party: "C1", issuer }));
    }
    expect((await mails("C1", "invoice")).map(({ from, to }) => `${from.name} ${to[0].address}`).sort()).toEqual([
      "Erster Versorger GmbH c1@sup-one.example",
      "Zweiter Versorger GmbH c1@sup-two.example",
    ]);
  });

  await step("of an incoming invoice, but not of its copy", async () => {
    await market.upload({ "a.xml": changed(["AT998000", "BG-NORTH"]) });
    await market.upload({ "b.xml": changed(["AT998000", "BG-NORTH"], ["ORIG", "DUPL"]) });
    expect(await mails("BG-NORTH", "incomingInvoice")).toMatchObject([
      { subject: "Invoice N-0042 from Netz Musterdorf" },
    ]);
  });

  await step("of no more than 20 rejections in a row", async () => {
    await market.drop(Object.fromEntries(Array.from({ length: 21 }, (_, index) => [`${index}.csv`, "x"])), "GRID-A");
    // The first one was days ago.
    expect(await mails("GRID-A", "rejection")).toHaveLength(1 + 20);
  });

  await step("and a backup has each mail", async () => {
    expect(sent).toHaveLength(filesIn(market.folder).length);
    const backup = join(market.scratch, "backup");
    const restored = join(market.scratch, "restored");
    await market.cli("backup", backup);
    await gridsettle("restore", backup, "--data", restored);
    expect(filesIn(restored)).toHaveLength(sent.length);
  });
});

test("a mail that SES refuses is shown, holds nothing up, and is tried again", async () => {
  const ses = await loopbackSes();
  await using market = await testMarket(OCTOBER.dataArrives, { aroundMailer: () => ses.mailer });
  const { platform } = market;
  const failed = async () => (await market.cli("status", "--json")).json.failedMails;
  await market.upload({ ...MASTER_DATA, ...monthFiles("2024-10") });
  await market.upload(addresses(NORTH, "BG-SOUTH,Süd,balance_group,desk@south.example,nl"));

  await step("while the run goes on", async () => {
    ses.isRefusing = true;
    const run = await market.at(OCTOBER.calculation).run("first-clearing", "2024-10");
    expect(run).toMatchObject({ status: "communicated", next: "await-objections" });
    await market.tick();
    const error = "MessageRejected: Email address is not verified.";
    expect(await failed()).toMatchObject(["BG-NORTH", "BG-SOUTH"].map((party) => ({ party, attempts: 2, error })));
    const { body } = await market.embedded.invoke("api", apiEvent("GET /api/mails/failed", { party: "BG-SOUTH" }));
    expect(JSON.parse(body).items).toMatchObject([{ to: "desk@south.example", kind: "publication" }]);
  });

  await step("at the mended address, unless the party has none any more", async () => {
    ses.isRefusing = false;
    await market.upload(addresses("BG-NORTH,Nord,balance_group,,", "BG-SOUTH,Süd,balance_group,desk@süd.example,nl"));
    await market.tick();
    await market.tick();
    expect(ses.taken.splice(0)).toMatchObject([
      { envelope: ["desk@xn--sd-xka.example"], subject: "Gepubliceerd: first-clearing-2024-10, versie 1" },
    ]);
    expect(await failed()).toEqual([]);
  });

  await step("by one of many workers, with its attachment", async () => {
    await market.upload(addresses("BG-NORTH,Nord,balance_group,desk@north.example,de"));
    await platform.reports.put("outbox/BG-NORTH/a.pdf", "%PDF");
    const order = invoice("A", { attachments: [{ bucket: "reports", key: "outbox/BG-NORTH/a.pdf", name: "A.pdf" }] });
    await Promise.all(Array.from({ length: 5 }, () => mailOnce(platform, order)));
    await mailOnce(platform, order);
    expect(ses.taken.splice(0)).toMatchObject([
      {
        from: { address: "clearing@market.example" },
        text: expect.stringContaining("1.234,50 EUR sind am 2. Dezember 2024 fällig."),
        attachments: [{ filename: "A.pdf", mimeType: "application/pdf" }],
      },
    ]);
  });

  await step("with no header that a partner's text could add", async () => {
    await mailOnce(platform, invoice("C\r\nBcc: x@y.example"));
    const [{ subject, bcc, envelope }] = ses.taken.splice(0);
    expect([subject, bcc, envelope]).toEqual([
      "Rechnung C Bcc: x@y.example von Mühlbach",
      undefined,
      ["desk@north.example"],
    ]);
  });

  await step("also after its worker has died, but not while that may still be sending", async () => {
    const { promise: hasBegun, resolve } = Promise.withResolvers();
    const mailer = { from: ses.mailer.from, send: () => new Promise(() => resolve(true)) };
    mailOnce({ ...platform, mailer }, invoice("B"));
    await hasBegun;
    await market.tick();
    expect([ses.taken, await failed()]).toEqual([[], []]);
    market.at("2024-11-16T10:00:00Z");
    expect(await failed()).toMatchObject([{ key: "B", error: "the attempt was interrupted" }]);
    await market.tick();
    expect(ses.taken).toMatchObject([{ subject: "Rechnung B von Mühlbach" }]);
  });
});

test("a mail that cannot be written names the path and the cause", async () => {
  await using market = await testMarket(OCTOBER.dataArrives);
  await market.upload({ ...MASTER_DATA, ...addresses(AGENT, NORTH) });
  writeFileSync(join(market.folder, "buckets/reports/mail"), "");
  await mailOnce(market.platform, invoice("N-1"));
  const { items } = await listFailedMails(market.platform, { limit: 1 });
  expect(items[0].error).toMatch(/mail.BG-NORTH.* could not be written: ENOTDIR/);
});
