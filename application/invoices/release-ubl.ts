import { hash } from "node:crypto";
import pMap from "p-map";
import { invoiceUbl, UBL_EXTENSION } from "../../domain/documents/invoice-ubl.ts";
import type { PresentParties } from "../../domain/documents/ubl/trade-parties.ts";
import { parseInvoice } from "../../domain/formats/invoice/read.ts";
import { Accepted } from "../../storage/deliveries.ts";
import { noteUbl } from "../../storage/enter-in-ledger.ts";
import { dropHeldUbl, type HeldUbl, holdUbl, pagesOfHeldUbl } from "../../storage/held-ubl.ts";
import { readInvoiceXml, storeForm } from "../../storage/invoice-files.ts";
import { findInvoice } from "../../storage/invoice-ledger.ts";
import { shardCount } from "../../storage/partitions.ts";
import { PayerStore } from "../../storage/payers.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { readParties } from "../../storage/registers.ts";

/** So that a tick ends in time. The next one goes on. */
const MOST_TRIED_AT_ONCE = 1_000;
const CONCURRENT_FORMS = 4;

/** Makes the UBL forms for which the party data has come. A document is read only if its parties' data has changed. */
export async function releaseHeldUbl(platform: Platform): Promise<void> {
  const { table } = platform;
  let tried = 0;
  for await (const page of pagesOfHeldUbl(table)) {
    const parties = await readParties(table);
    const store = new PayerStore(table, await shardCount(platform), new Accepted(table), parties);
    const payers = await store.ofAccounts([...new Set(page.map(({ account }) => account))]);
    const retry = async (held: HeldUbl): Promise<void> => {
      const present = { issuer: parties.get(held.issuer), payer: payers.get(held.account) };
      const triedWith = hash("sha256", JSON.stringify(present));
      if (triedWith === held.triedWith) return;
      tried++;
      // One document that cannot be read must not hold up the others.
      await release(platform, { ...held, triedWith }, present).catch((error: unknown) =>
        platform.log.error("a held UBL form could not be made", { invoice: held.number, reason: String(error) }),
      );
    };
    await pMap(page, retry, { concurrency: CONCURRENT_FORMS });
    if (tried >= MOST_TRIED_AT_ONCE) return;
  }
}

async function release(platform: Platform, held: HeldUbl, present: PresentParties): Promise<void> {
  const { table } = platform;
  const entry = await findInvoice(table, held.number);
  // Its batch is still being issued.
  if (!entry) return;
  const ubl = invoiceUbl(parseInvoice(await readInvoiceXml(platform, entry)), present);
  if ("missing" in ubl) {
    if (ubl.missing.join() !== entry.ublMissing?.join()) await noteUbl(table, entry, { stillMissing: ubl.missing });
    return holdUbl(table, held);
  }
  const { written } = await storeForm(
    platform,
    entry,
    { extension: UBL_EXTENSION, content: ubl.xml },
    held.isByOperator,
  );
  await noteUbl(table, entry, { laterForms: { [UBL_EXTENSION]: written } });
  await dropHeldUbl(table, held);
  platform.log.info("made a held UBL form", { invoice: held.number });
}
