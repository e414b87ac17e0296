import { hash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { expect } from "vitest";
import { listed } from "../../application/invoices/list-invoices.ts";
import { nextStep } from "../../domain/runs/lifecycle.ts";
import { statusOf } from "../../domain/runs/run.ts";
import { streamInvoices } from "../../storage/invoice-ledger.ts";
import { type BucketName, FOLDERS, receiptKeyOf } from "../../storage/platform/resources.ts";
import { listReceipts } from "../../storage/receipts.ts";
import { listRuns } from "../../storage/runs.ts";
import { REPORTS, readManifest } from "../../storage/versions.ts";
import type { TestMarket } from "../support/market.ts";

export type Outcome = Awaited<ReturnType<typeof outcomeOf>>;

/** All that a market has published, in a form in which two markets can be compared. It checks the market on the way. */
export async function outcomeOf(market: TestMarket) {
  const { table, clock } = market.platform;
  const runs = await listRuns(table);
  const files: Record<string, string> = {};
  for (const { id, versions, billing } of runs) {
    for (const version of versions) await addPublished(market, `${id}/v${version.number}/`, version, files);
    if (billing) await addPublished(market, `${id}/billing/`, billing, files);
  }
  for (const key of await keysOf(market, "reports", FOLDERS.outbox))
    files[key] = await digestOf(market, "reports", key);
  for (const key of await keysOf(market, "invoices", "")) files[key] = await digestOf(market, "invoices", key);
  return {
    statuses: Object.fromEntries(runs.map((run) => [run.id, `${statusOf(run)} ${run.versions.length}`])),
    pending: runs.map((run) => [run.id, nextStep(run, clock()).next, run.failure?.cause]),
    deliveries: await checkedReceipts(market),
    invoices: await checkedLedger(market),
    files,
  };
}

/** Every file must be the one that the manifest names. Only the reports are compared, since pins hold random ids. */
async function addPublished(market: TestMarket, label: string, source, files: Record<string, string>) {
  expect(await digestOf(market, "reports", `${source.folder}manifest.json`)).toBe(source.manifestSha256);
  for (const [name, { sha256 }] of Object.entries((await readManifest(market.platform.reports, source)).files)) {
    expect(await digestOf(market, "reports", `${source.folder}${name}`), `${label}${name}`).toBe(sha256);
    if (name.startsWith(REPORTS)) files[`${label}${name}`] = sha256;
  }
}

/** Each file in the inbox has one receipt, the same in the lists and in the sender's folder. */
export async function checkedReceipts(market: TestMarket) {
  const { table, reports } = market.platform;
  const dropped = await keysOf(market, "inbox", FOLDERS.inbox);
  const receipts = await listReceipts(table, { limit: 1_000 });
  expect(receipts.map(({ key }) => key).sort()).toEqual(dropped);
  expect(await keysOf(market, "reports", FOLDERS.receipts)).toEqual(dropped.map(receiptKeyOf).sort());
  for (const { id, key, status } of receipts)
    expect(await reports.getJson(receiptKeyOf(key))).toMatchObject({ id, status });

  // Which of two equal files is the duplicate is open, and an upload that is repeated leaves more of them.
  const having = (status: string) => receipts.filter((receipt) => receipt.status === status);
  const accepted = having("accepted").map(({ delivery }) => delivery);
  for (const { delivery } of having("duplicate")) expect(accepted).toContain(delivery);
  return { accepted: accepted.sort(), rejected: [...new Set(having("rejected").map(({ file }) => file))].sort() };
}

/** Each issuer's numbers run from 1 without a gap or a repeat, in the order of their dates. Nothing is issued twice. */
export async function checkedLedger({ platform }: TestMarket) {
  const invoices = await Array.fromAsync(streamInvoices(platform.table), listed);
  for (const own of Map.groupBy(invoices, ({ issuer }) => issuer).values())
    expect(own.map(({ number }) => Number(number.slice(-6)))).toEqual(own.map((_, index) => index + 1));
  const claims = invoices.map((one) =>
    [one.run ?? one.number, one.issuer, one.party, one.isSelfBilled, one.cancels, one.replaces].join(),
  );
  expect(new Set(claims).size).toBe(invoices.length);
  expect(new Set(invoices.map(({ number }) => number)).size).toBe(invoices.length);
  return invoices;
}

async function keysOf({ platform }: TestMarket, bucket: BucketName, prefix: string) {
  return (await Array.fromAsync(platform[bucket].list(prefix))).map(({ key }) => key).sort();
}

/** From the services' folder, which is several times as fast as asking them. */
async function digestOf({ folder }: TestMarket, bucket: BucketName, key: string) {
  return hash("sha256", await readFile(join(folder, "buckets", bucket, key)));
}
