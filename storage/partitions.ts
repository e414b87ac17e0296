import { crc32 } from "node:zlib";
import type { SeriesKey } from "../domain/market/records.ts";
import type { Month } from "../domain/time/local-date.ts";
import type { Platform } from "./platform/platform.ts";

/** The series that belong to the market rather than to one metering point. */
export type MarketSeriesKind = Exclude<SeriesKey["kind"], "energy" | "community" | "other">;
export type RegisterKind = "config" | "party" | "typicalDays" | "flowSequence" | "invoice";

/** Every partition of the table. `docs/architecture.md` describes their sort keys. */
export const PARTITION = {
  layout: "layout",
  points: (shard: number): string => `points#${shard}`,
  series: (month: Month, shard: number): string => `series#${month}#${shard}`,
  communities: (shard: number): string => `communities#${shard}`,
  issuers: (shard: number): string => `issuers#${shard}`,
  contracts: (shard: number): string => `contracts#${shard}`,
  contractsByPoint: (shard: number): string => `contracts-by-point#${shard}`,
  contractLists: (shard: number): string => `contract-lists#${shard}`,
  customers: (shard: number): string => `customers#${shard}`,
  addresses: (shard: number): string => `addresses#${shard}`,
  billed: (shard: number): string => `billed#${shard}`,
  instalments: (list: string): string => `instalments#${list}`,
  instalmentRequests: "instalment-requests",
  directory: (part: "new" | "lists" | "fragments" | "turn"): string => `directory#${part}`,
  market: (kind: MarketSeriesKind, month: Month): string => `market#${kind}#${month}`,
  replacements: (of: "schedule" | "shared", month: Month): string => `replacements#${of}#${month}`,
  register: (kind: RegisterKind): string => `register#${kind}`,
  unsent: (shard: number): string => `unsent#${shard}`,
  unshared: (shard: number): string => `unshared#${shard}`,
  sending: (of: "points" | "communities" | "annual-values", shard: number): string => `sending#${of}#${shard}`,
  annualValues: (shard: number): string => `annual-values#${shard}`,
  aggregates: "aggregates",
  sentGrids: (month: Month): string => `aggregates#${month}`,
  revisions: "revisions",
  checks: "surveys",
  incoming: (party?: string): string => (party === undefined ? "incoming" : `incoming#${party}`),
  incomingClaims: "incoming-claims",
  incomingWaiting: "incoming-waiting",
  mail: (id: string): string => `mail#${id}`,
  unsentMail: "mail-unsent",
  delivery: (id: string): string => `delivery#${id}`,
  fingerprint: (id: string): string => `fingerprint#${id}`,
  log: "log#wide",
  epoch: "epoch",
  pending: "pending",
  changes: "changes",
  arrival: (id: string): string => `arrival#${id}`,
  receipts: (sender?: string): string => (sender === undefined ? "receipts" : `receipts#${sender}`),
  runs: "runs",
  previews: "previews",
  explanations: "explanations",
  decisions: "decisions",
  statements: "statements",
  payments: (issuer: string): string => `payments#${issuer}`,
  mandates: (issuer: string): string => `mandates#${issuer}`,
  iban: (iban: string): string => `iban#${iban}`,
  bookHeads: "books",
  books: (kind: string, issuer: string): string => `books#${kind}#${issuer}`,
  invoices: "invoices",
  ledger: (list: string): string => `ledger#${list}`,
  heldUbl: "held-ubl",
  sequence: (owner: string): string => `sequence#${owner}`,
  prefix: (prefix: string): string => `prefix#${prefix}`,
  batches: (scope: string): string => `batches#${scope}`,
} as const;

/** The sort key of a partition that has one item. */
export const ONLY = "-";

export const LAYOUT_KEY = { pk: PARTITION.layout, sk: ONLY };

export interface Layout {
  readonly shards: number;
  /** How many of them the directory knows. Absent in a market that is older than the directory. */
  readonly listedShards?: number;
}

export function shardOf(id: string, shards: number): number {
  return crc32(id) % shards;
}

export function shardNumbers(shards: number): number[] {
  return Array.from({ length: shards }, (_, shard) => shard);
}

const fixedShards = new WeakMap<Platform, number>();

/** The number of shards is stored at first use, since another would look for points in the wrong partitions. */
export async function shardCount(platform: Platform): Promise<number> {
  const known = fixedShards.get(platform);
  if (known !== undefined) return known;
  const stored = await platform.table.get<Layout>(LAYOUT_KEY);
  // Nothing is stored in a market without a layout, so a reader need not fix one.
  if (!stored) return platform.settings.shards;
  fixedShards.set(platform, stored.data.shards);
  return stored.data.shards;
}

export async function fixShardCount(platform: Platform): Promise<number> {
  await shardCount(platform);
  if (fixedShards.has(platform)) return shardCount(platform);
  const { shards } = platform.settings;
  const { data } = await platform.table.createOrGet<Layout>({ ...LAYOUT_KEY, data: { shards, listedShards: shards } });
  return data.shards;
}
