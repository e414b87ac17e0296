import type { Month } from "../time/local-date.ts";
import type { Problem } from "./problems.ts";
import type { Counts } from "./summary.ts";
import type { DeliveryDecision } from "./withdrawal.ts";

/** The answer to one dropped file. */
export interface Receipt {
  /** Of the arrival: the same file dropped twice has two. */
  readonly id: string;
  readonly file: string;
  readonly sender: string;
  /** Where the original is kept in the inbox. */
  readonly key: string;
  readonly versionId?: string;
  readonly sha256?: string;
  readonly receivedAt: string;
  readonly sequence: string;
  readonly status: "accepted" | "duplicate" | "rejected";
  /** The id of the delivery that it is, or repeats. */
  readonly delivery?: string;
  readonly duplicateOf?: { readonly file: string; readonly receivedAt: string };
  /** In force for its delivery. Like `decisions`, it is looked up when the receipt is shown, and not stored in it. */
  readonly withdrawn?: DeliveryDecision;
  readonly decisions?: readonly DeliveryDecision[];
  readonly format?: string;
  readonly counts: Counts;
  /** Those for which it has series. */
  readonly months: readonly Month[];
  /** Including those beyond the listed ones. */
  readonly warningCount: number;
  readonly warnings: readonly Problem[];
  readonly errors: readonly Problem[];
}
