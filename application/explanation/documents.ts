import type { Change } from "../../domain/explain/differences.ts";
import { moneyOnly } from "../../domain/explain/energy-and-money.ts";
import { MICRO_EUR_PER_CENT } from "../../domain/explain/notation.ts";
import type { Totals } from "../../domain/runs/amounts.ts";
import { totalsOf } from "../../domain/runs/amounts.ts";
import type { PartyResult } from "../../domain/runs/results.ts";
import type { NewDeliveries } from "./new-deliveries.ts";
import type { Question } from "./question.ts";

/** What a run bills for earlier invoices that were cancelled or never issued. Zero for a single quarter-hour. */
export function changeOfDocuments({ current, previous }: NewDeliveries, { party, at }: Question): Change {
  const totalOf = (result: PartyResult | undefined): Totals => totalsOf(result ?? { party, lines: [] });
  const cents = totalOf(previous.resultOf(party)).cents - totalOf(current.resultOf(party)).previousCents;
  return {
    reason: { kind: "documents", description: "earlier invoices that were cancelled or never issued", deliveries: [] },
    value: moneyOnly(at === undefined ? cents * MICRO_EUR_PER_CENT : 0n),
  };
}
