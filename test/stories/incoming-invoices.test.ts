import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parseInvoice } from "../../domain/formats/invoice/read.ts";
import { writeInvoice } from "../../domain/formats/invoice/write.ts";
import { describeProblem } from "../../domain/intake/problems.ts";
import { draftCancellation } from "../../domain/invoicing/draft-cancellation.ts";
import { listOutbox } from "../../storage/outbox.ts";
import { apiEvent } from "../cdk/api-event.ts";
import { distributor, flow } from "../formats/r15/flows.ts";
import { changed, POINT } from "../invoicing/household-invoice.ts";
import { pointsCsv } from "../outbox/outbox.ts";
import { testMarket } from "../support/market.ts";
import { MASTER_DATA, OCTOBER } from "../support/small-market.ts";
import { step } from "../support/step.ts";

const GRID = "AT999000";
const RETAILER = "AT998000";
/** All its invoices bill the same point and days. */
const ONLY_BILLED_TWICE = /^accepted\n.*may be billed twice.*$/;
const partyFile = (id, role) => ({ [`${id}.csv`]: `party_id,name,role\n${id},Party ${id},${role}\n` });
/** With meters that show the 586 kWh of its lines. */
const numbered = (number, ...more) =>
  changed(
    ["<InvoiceNumber>N-0042", `<InvoiceNumber >${number}`],
    [">46333.9<", ">45318.3<"],
    [">2087.6<", ">1072<"],
    [">1043.8<", ">536<"],
    ...more,
  );
const cancellationOf = (xml, number) =>
  draftCancellation(parseInvoice(xml), { number, issuedOn: "2007-12-01", signed: false, reason: "Wrong tariff" });
const read = (kwh) => ({
  [`read-${kwh}.csv`]: `metering_point,direction,start,end,kwh\n${POINT},consumption,2007-01-01T00:00:00+01:00,2007-11-06T00:00:00+01:00,${kwh}\n`,
});

test("an incoming invoice, from checked and passed on to cancelled and withdrawn", async () => {
  await using market = await testMarket(OCTOBER.dataArrives);
  const { platform } = market;
  await market.upload({ ...MASTER_DATA, ...partyFile(GRID, "grid_operator") });
  const findings = async (xml, sender?) => {
    const [{ status, errors, warnings }] = await market.drop({ "invoice.xml": xml }, sender);
    return [status, ...[...errors, ...warnings].map(describeProblem)].join("\n");
  };
  const listed = async (number, ...filter) =>
    (await market.cli("incoming-invoices", ...filter, "--json")).json.filter((one) => one.number === number);
  const sent = async (number, party = RETAILER) => {
    const { files } = await listOutbox(platform, party, { prefix: `incoming-invoices/2024-11-05/${number}_` });
    const texts = files.map(async ({ name, key }) => [
      name.replace(/^.*?-\d+(?=[._][a-z\d-]+(\.|$))/, ""),
      `${await platform.reports.get(key)}`,
    ]);
    return Object.fromEntries(await Promise.all(texts));
  };

  await step("waits for a recipient that is no party, and goes out with its findings once it is", async () => {
    expect(await findings(numbered("A"))).toMatch(
      /^accepted\n.*586.000 kWh .* cover 0 of these 309 days.*\n.*is no party/,
    );
    expect(await listed("A")).toMatchObject([{ status: "waiting", addressedTo: RETAILER, grossEur: "94.81" }]);
    await market.upload(partyFile(RETAILER, "supplier"));
    expect(await listed("A", "--party", RETAILER)).toMatchObject([{ status: "passed on", recipient: RETAILER }]);
    const files = await sent("A");
    expect(files[".xml"]).toBe(numbered("A"));
    expect(JSON.parse(files[".findings.json"])).toMatchObject({
      issuer: "Netz Musterdorf",
      findings: [{ message: expect.stringContaining("cover 0 of these 309 days") }],
    });
  });

  await step("is compared with the stored readings, on the receipt and by inspect", async () => {
    await market.upload(read(900));
    const path = join(market.scratch, "invoice.xml");
    await writeFile(path, numbered("B"));
    expect((await market.cli("inspect", path)).out).toMatch(/586.000 kWh are billed .* readings give 900.000 kWh/);
    expect(await listed("B")).toEqual([]);
    await market.upload(read(586));
    const inLatin1 = Buffer.from(numbered("B", ["UTF-8", "ISO-8859-1"]), "latin1");
    expect(await findings(inLatin1)).toMatch(ONLY_BILLED_TWICE);
    expect((await sent("B"))[".xml"]).toBe(numbered("B"));
  });

  await step("finds its recipient by the VAT number, and tells of a stranger that delivers it", async () => {
    const xml = numbered("C", [RETAILER, "desk@two.example"], ["ATU30000003", "ATU10000008"]);
    expect(await findings(xml, "SUP-ONE")).toMatch(
      /^accepted\n.*neither its issuer nor its recipient.*\n.*not compared: the point is not SUP-ONE's[^\n]*$/,
    );
    expect((await sent("C", "SUP-TWO"))[".findings.json"]).toContain("neither its issuer nor its recipient");
    for (const [party, count] of Object.entries({ "SUP-ONE": 1, "SUP-TWO": 1, [RETAILER]: 0 }))
      expect(await listed("C", "--party", party)).toHaveLength(count);
  });

  await step("is passed on once, and a copy as such, whoever sends it", async () => {
    expect(await findings(numbered("A"))).toMatch(/^duplicate/);
    expect(await findings(numbered(" a"))).toMatch(/^rejected\n.*has used this number before/);
    expect(Object.keys(await sent("A"))).toEqual([".findings.json", ".xml"]);
    expect(await findings(numbered("A", ['"ORIG"', '"DUPL"']))).toMatch(/^accepted\n.*a copy of the document/);
    expect(await findings(numbered("A"), GRID)).toMatch(/^accepted\n.*another sender has delivered this document/);
    expect((await listed("A")).map(({ isCopy }) => isCopy).sort()).toEqual([false, true, true]);
  });

  await step("is cancelled only by its mirror image, and only once", async () => {
    const mirror = cancellationOf(numbered("B"), "S1");
    expect(await findings(writeInvoice({ ...mirror, ReferenceNumber: "0008" }))).toMatch(
      /^rejected\n.*ReferenceNumber: does not match/,
    );
    await findings(writeInvoice(cancellationOf(numbered("B"), "S0")), "SUP-ONE");
    expect((await listed("B"))[0].cancelledBy).toBeUndefined();
    await market.cli("withdraw", (await listed("S0"))[0].receipt, "--reason", "Not SUP-ONE's to cancel");
    expect(await findings(writeInvoice(mirror))).toBe("accepted");
    expect(await listed("B")).toMatchObject([{ cancelledBy: "S1" }]);
    expect((await sent("S1"))[".xml"]).toContain("<Cancellation");
    expect(await findings(writeInvoice(cancellationOf(numbered("B"), "S2")))).toMatch(
      /^rejected\n.*already been cancelled/,
    );
  });

  await step("is compared with a cancellation that overtook it", async () => {
    const early = { ...cancellationOf(numbered("D"), "S3"), ReferenceNumber: "0008" };
    expect(await findings(writeInvoice(early))).toMatch(/^accepted\n.*no such invoice has been received/);
    expect(await findings(numbered("D"))).toMatch(
      /^accepted\n.*has been cancelled.*\n.*ReferenceNumber: does not match/,
    );
  });

  await step("is followed by a notice when its delivery is withdrawn or reinstated", async () => {
    const [{ receipt }] = await listed("S1");
    await market.cli("withdraw", receipt, "--reason", "Sent too early");
    expect(await listed("S1")).toMatchObject([{ status: "withdrawn" }]);
    expect((await listed("B"))[0].cancelledBy).toBeUndefined();
    await market.cli("reinstate", receipt, "--reason", "Right after all");
    const files = await sent("S1");
    expect(Object.keys(files)).toEqual([".1-withdrawn.json", ".2-reinstated.json", ".findings.json", ".xml"]);
    expect(JSON.parse(files[".1-withdrawn.json"])).toMatchObject({ number: "S1", reason: "Sent too early" });
  });

  await step("does not go out while it is withdrawn", async () => {
    const [{ id }] = await market.upload({ "late.xml": numbered("E", [RETAILER, "AT997000"]) });
    await market.cli("withdraw", id, "--reason", "Wrong recipient");
    await market.upload(partyFile("AT997000", "supplier"));
    expect(await sent("E", "AT997000")).toEqual({});
    await market.cli("reinstate", id, "--reason", "Right after all");
    await market.tick();
    expect(await sent("E", "AT997000")).toHaveProperty([".xml"]);
  });

  await step("is listed by the API, page by page", async () => {
    const page = async (fields) =>
      JSON.parse((await market.embedded.invoke("api", apiEvent("GET /api/incoming-invoices", fields))).body);
    const first = await page({ limit: 6 });
    const rest = await page({ after: first.next });
    expect(
      [...first.items, ...rest.items]
        .map(({ number }) => number)
        .sort()
        .join(),
    ).toBe("A,A,A,B,C,D,E,S0,S1,S3");
  });

  const roles = async (number) =>
    (await listed(number)).map(({ sender, isCopy }) => `${sender} ${isCopy ? "copy" : "original"}`).sort();
  const toOtherAccount = (number) => numbered(number, [">777<", ">778<"]);

  await step("from its issuer or the operator is neither blocked nor made a copy by a third party's", async () => {
    await findings(toOtherAccount("F"), "SUP-ONE");
    expect(await findings(numbered("F"), GRID)).toMatch(/^accepted\n.*SUP-ONE .* another account .* takes its place/);
    expect(await roles("F")).toEqual([`${GRID} original`, "SUP-ONE original"]);
    expect(await findings(toOtherAccount("F"), "SUP-TWO")).not.toContain(`${GRID} has delivered`);

    await findings(toOtherAccount("G"), "SUP-ONE");
    expect(await findings(numbered("G"))).toMatch(/^accepted\n.*another account/);

    await findings(numbered("H"), "SUP-ONE");
    await findings(numbered("H"), GRID);
    expect(await roles("H")).toEqual([`${GRID} original`, "SUP-ONE copy"]);
  });

  await step("that is a copy takes the place of a withdrawn original, until that is reinstated", async () => {
    await findings(numbered("I"), GRID);
    const [{ receipt }] = await listed("I");
    await findings(numbered("I"));
    await market.cli("withdraw", receipt, "--reason", "A mistake");
    expect(await roles("I")).toContain("operator original");
    await market.cli("reinstate", receipt, "--reason", "Right after all");
    expect(await roles("I")).toEqual([`${GRID} original`, "operator copy"]);
    const { files } = await listOutbox(platform, RETAILER, { prefix: "incoming-invoices/2024-11-05/I_" });
    expect(files.flatMap(({ name }) => name.match(/now-.*/) ?? [])).toEqual(["now-1-original.json", "now-2-copy.json"]);
  });

  await step("shows stored readings only to a recipient that holds the point", async () => {
    const points = pointsCsv(`${POINT},consumption,2007-01-01,${GRID},${RETAILER},BG-NORTH,annual,FLAT,1000`);
    await market.upload({ "points.csv": points, ...read(4707) });
    await findings(numbered("J"), GRID);
    expect((await sent("J"))[".findings.json"]).toContain("4707");
    expect(await findings(numbered("K", [RETAILER, "SUP-TWO"]), GRID)).toMatch(/SUP-TWO, does not supply.*4707/s);
    const shown = [
      (await sent("K", "SUP-TWO"))[".findings.json"],
      JSON.stringify(await listed("K", "--party", "SUP-TWO")),
    ];
    for (const text of shown)
      expect([text.includes("not SUP-TWO's"), text.includes("4707.000")]).toEqual([true, false]);
  });

  await step("may bill the metered or the supplied energy of a self-consumption", async () => {
    for (const [number, metered, shared] of [
      ["L", 586, 100],
      ["M", 686, 100],
    ]) {
      const parts = [distributor(2, metered), distributor(3, shared), distributor(4, metered - shared)];
      const dates = { Id_Releve: number, Date_Releve_Precedent: "2007-01-01", Date_Releve: "2007-11-06" };
      await market.upload({ "r15.xml": flow(parts, dates).replace("00000000000017", POINT) });
      expect(await findings(numbered(number), GRID)).toMatch(ONLY_BILLED_TWICE);
    }
  });
});
