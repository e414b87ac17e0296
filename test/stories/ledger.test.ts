import { expect, test } from "vitest";
import { cancelInvoice } from "../../application/invoices/amend-invoice.ts";
import { finishBatch, fixBatch, numbersOf, scopeOutsideRuns } from "../../application/invoices/batch.ts";
import { Issuers } from "../../application/invoices/issuers.ts";
import { migrateLedger } from "../../application/invoices/migrate-ledger.ts";
import { provisionally } from "../../domain/invoicing/draft.ts";
import { draftBill } from "../../domain/invoicing/draft-bill.ts";
import { addDays } from "../../domain/time/local-date.ts";
import { findBatch } from "../../storage/invoice-batches.ts";
import {
  cursorOf,
  findInvoice,
  findInvoiceByReference,
  streamByParty,
  streamInvoices,
} from "../../storage/invoice-ledger.ts";
import { Gates } from "../faults/gates.ts";
import { checkedLedger } from "../faults/outcome.ts";
import { billLine, billOf, contractWith, household } from "../invoicing/bills.ts";
import { testMarket } from "../support/market.ts";
import { PARTIES } from "../support/small-market.ts";
import { step } from "../support/step.ts";

async function issueDocuments(platform, { issuer, id }, draft) {
  await migrateLedger(platform);
  const issuers = await Issuers.of(platform);
  const { obstacle, sequence, prefix } = await issuers.find(issuer);
  if (obstacle) throw new Error(obstacle);
  const name = { scope: scopeOutsideRuns(issuer), id };
  const batch =
    (await findBatch(platform.table, name)) ??
    (await fixBatch(platform, { ...name, sequence, prefix }, await draft(issuers, issuers.today)));
  return numbersOf(await finishBatch(issuers, batch, { today: issuers.today, dueOn: () => undefined }));
}

test("the ledger of documents that are issued outside a run", async () => {
  const gates = new Gates();
  await using market = await testMarket("2024-12-30T10:00:00Z", { observe: gates.observe });
  await market.upload({ "parties.csv": PARTIES });
  const { platform } = market;
  const { table } = platform;
  const issue = (issuer: string, id: string, payers: string[], period = "2024-10") =>
    issueDocuments(platform, { issuer, id }, async ({ parties }, today) =>
      payers.map((party) => {
        const bill = billOf([contractWith([billLine("energy", "Energy", "100", "0.1")])], { issuer, payer: party });
        const named = { issuer: parties.get(issuer), payer: { ...household, id: party } };
        const document = draftBill({ ...provisionally(today, false), ...named, bill, paymentDue: addDays(today, 14) });
        return { bill: party, subject: { issuer, party, isCustomer: true, period }, document };
      }),
    );
  const cutOffAt = async (call: RegExp, work: () => Promise<unknown>, skipping = 0) => {
    const gate = gates.before(call, { skipping });
    const working = work();
    await gate.reached;
    gate.cutOff();
    await expect(working).rejects.toThrow("cut off");
  };

  await step("numbers each issuer's on their own, and a repeated order once", async () => {
    const numbers = ["GRIDA-2024-000001", "GRIDA-2024-000002", "GRIDA-2024-000003"];
    expect(await issue("GRID-A", "first", ["C1", "C2", "C10"])).toEqual(numbers);
    expect(await issue("GRID-A", "first", ["C1"])).toEqual(numbers);
    expect(await issue("GRID-B", "first", ["C1", "C2"])).toEqual(["GRIDB-2024-000001", "GRIDB-2024-000002"]);
    expect(await issue("AGENT", "first", ["C1"])).toEqual(["GS-2024-000001"]);
  });

  await step("keeps numbers that were drawn before a crash, with their date", async () => {
    // The sequence has moved on, but the batch has not been told.
    await cutOffAt(/PutItem batches/, () => issue("GRID-A", "drawn", ["C1", "C3"]), 1);
    await cutOffAt(/PutItem sequence#party/, () => issue("GRID-A", "only drafted", ["C4"]));
    market.at("2025-01-02T10:00:00Z");
    expect(await issue("GRID-A", "between", ["C2"], "2024-11")).toEqual(["GRIDA-2025-000006"]);
    expect(await issue("GRID-A", "only drafted", ["C9"])).toEqual(["GRIDA-2025-000007"]);
    expect(await issue("GRID-A", "drawn", [])).toEqual(["GRIDA-2024-000004", "GRIDA-2024-000005"]);
    expect(await findInvoice(table, "GRIDA-2025-000007")).toMatchObject({ party: "C4", issuedOn: "2025-01-02" });
  });

  await step("leaves no gap when orders race, or one has yesterday's clock", async () => {
    market.at("2025-01-01T10:00:00Z");
    const raced = await Promise.all(
      ["a", "b", "a", "c", "b"].map((id) => issue("GRID-A", id, ["C1", "C2"], "2024-11")),
    );
    expect(new Set(raced.flat()).size).toBe(6);
    expect((await checkedLedger(market)).filter(({ issuedOn }) => issuedOn === "2025-01-01")).toEqual([]);
  });

  await step("gives a prefix to one issuer only", async () => {
    const named = (id, prefix) => ({
      [`${id}-${prefix}.csv`]: `party_id,name,role,invoice_prefix\n${id},Versorger,supplier,${prefix}\n`,
    });
    await market.at("2025-01-03T10:00:00Z").upload(named("SUP-ONE", "GRIDB"));
    await expect(issue("SUP-ONE", "first", ["C1"])).rejects.toThrow(
      "the number prefix GRIDB belongs to another issuer",
    );
    await market.at("2025-01-03T11:00:00Z").upload(named("SUP-ONE", "SUPTWO"));
    expect(await issue("SUP-TWO", "first", ["C1"])).toEqual([expect.stringMatching(/^SU(?!PTWO)\w{4}-2025-000001$/)]);
    expect(await issue("SUP-ONE", "first", ["C1"])).toEqual(["SUPTWO-2025-000001"]);
  });

  await step("finds a document by number and by its issuer's reference, with what cancelled it", async () => {
    expect(await cancelInvoice(platform, "GRIDA-2024-000002", "Twice.")).toMatchObject({ number: "GRIDA-2025-000014" });
    expect(await findInvoiceByReference(table, "GRID-A", "2024-000002")).toMatchObject({
      number: "GRIDA-2024-000002",
      cancelledBy: "GRIDA-2025-000014",
      rates: [{ vatPercent: "20.00", netEur: "10.00", vatEur: "2.00" }],
    });
    expect((await findInvoiceByReference(table, "GRID-B", "2024-000002"))?.cancelledBy).toBeUndefined();
    for (const number of ["GRIDA-2025-000002", "GRIDA-2024-000002#", ""])
      expect(await findInvoice(table, number)).toBeUndefined();
  });

  await step("gives every choice the same documents, whole or page by page and in either order", async () => {
    const all = await Array.fromAsync(streamInvoices(table));
    expect(all).toHaveLength(19);
    const dates = [{}, { from: "2025-01-02", to: "2025-01-03" }, { to: "2025-01-01" }];
    const subjects = [
      {},
      { issuer: "GRID-A" },
      { party: "C1" },
      { party: "C2", issuer: "GRID-A" },
      { period: "2024-11" },
    ];
    for (const subject of subjects) {
      for (const { from = "", to = "9999" } of dates) {
        const filter = { ...subject, from: from || undefined, to: to === "9999" ? undefined : to };
        const expected = all.filter(
          (one) =>
            Object.entries(subject).every(([field, value]) => one[field] === value) &&
            one.issuedOn >= from &&
            one.issuedOn < to,
        );
        for (const descending of [false, true]) {
          const paged = [];
          for (let taken = -1; taken < paged.length; ) {
            taken = paged.length;
            const after = taken > 0 ? cursorOf(paged.at(-1)) : undefined;
            for await (const one of streamInvoices(table, filter, { after, descending, expected: 2 }))
              if (paged.push(one) === taken + 2) break;
          }
          expect(paged, JSON.stringify(filter)).toEqual(descending ? expected.toReversed() : expected);
        }
      }
    }
    await expect(streamInvoices(table, {}, { after: "x" }).next()).rejects.toThrow("no place in the list");
  });

  await step("walks an issuer's parties one by one, and goes on after any of them", async () => {
    const walked = await Array.fromAsync(streamByParty(table, "GRID-A"));
    const parties = walked.map(({ party }) => party);
    expect([walked.length, parties.filter((party, index) => party !== parties[index - 1]).sort()]).toEqual([
      14,
      ["C1", "C10", "C2", "C3", "C4"],
    ]);
    for (const party of new Set(parties))
      expect(await Array.fromAsync(streamByParty(table, "GRID-A", party))).toEqual(
        walked.slice(parties.lastIndexOf(party) + 1),
      );
  });

  await step("is summed per issuer by the command, and chosen by state", async () => {
    const { json } = await market.cli("invoices", "--totals", "--from", "2025-01-01", "--issuer", "GRID-A", "--json");
    // Eight invoices and one cancellation.
    expect(json).toEqual([
      { issuer: "GRID-A", documents: 9, netEur: "70.00", vatEur: "14.00", grossEur: "84.00", openEur: "96.00" },
    ]);
    const inState = async (state) =>
      (await market.cli("invoices", "--issuer", "GRID-A", "--state", state, "--json")).json;
    // Those of 30 December were due on the 13th.
    market.at("2025-01-14T10:00:00Z");
    expect((await inState("overdue")).map(({ number }) => number.slice(-1)).sort()).toEqual(["1", "3", "4", "5", "7"]);
    expect(await inState("cancelled")).toMatchObject([{ number: "GRIDA-2024-000002" }, { type: "cancellation" }]);
    expect((await market.cli("invoices", "--from", "2025-01-02", "--to", "2025-01-02")).code).toBe(2);
  });
});
