import { randomUUID } from "node:crypto";
import type { FileHints } from "../../domain/intake/reader.ts";
import type { Receipt } from "../../domain/intake/receipt.ts";
import { identifierFault } from "../../domain/market/identifiers.ts";
import { Refusal } from "../../domain/refusal.ts";
import type { Source } from "../../storage/platform/parts.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { FOLDERS, receiptKeyOf, SENT_AT_METADATA } from "../../storage/platform/resources.ts";
import { metadataOfHints } from "./arrival.ts";

export interface Drop {
  readonly sender: string;
  readonly name: string;
  readonly hints?: FileHints;
}

/** Where a file goes, and with what metadata. Each drop has a folder of its own, and so a receipt of its own. */
export function placeInInbox(
  { clock }: Platform,
  { sender, name, hints = {} }: Drop,
): { key: string; metadata: Record<string, string> } {
  const expected = identifierFault(sender);
  if (expected) throw new Refusal(`${JSON.stringify(sender)} cannot be a partner; expected ${expected}.`);
  if (/^\.{0,2}$|[/\\\p{Cc}]/u.test(name)) throw new Refusal(`${JSON.stringify(name)} cannot be a file's name.`);
  const sentAt = clock().toISOString();
  const key = `${FOLDERS.inbox}${sender}/${sentAt.slice(0, 10)}-${randomUUID().slice(-12)}/${name}`;
  return { key, metadata: { ...metadataOfHints(hints), [SENT_AT_METADATA]: sentAt } };
}

/** Returns the file's key in the inbox. */
export async function dropFile(platform: Platform, drop: Drop, content: Source): Promise<string> {
  const { key, metadata } = placeInInbox(platform, drop);
  // A request that is repeated because its answer was lost must not be a second arrival.
  await platform.inbox.deposit(key, content, metadata);
  return key;
}

/** Undefined until the file has been processed. */
export function receiptOfDrop({ reports }: Platform, key: string): Promise<Receipt | undefined> {
  return reports.findJson(receiptKeyOf(key));
}
