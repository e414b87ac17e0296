import { parseFigure, parseKwh } from "../../../../domain/explain/notation.ts";
import { PRICE_DECIMALS } from "../../../../domain/numbers/money.ts";
import { FACTOR_DECIMALS } from "../../../../domain/reconciliation/pool.ts";
import { QUARTER_HOURS_FILE } from "../../../../domain/reconciliation/presentation.ts";
import { SHARED_AMOUNT_DECIMALS } from "../../../../domain/reconciliation/valuation.ts";
import { partyFile } from "../../../../storage/versions.ts";
import type { Published } from "../../../explanation/published.ts";
import { cellOfQuarterHour, type Question } from "../../../explanation/question.ts";

/** A supplier's published volumes of one DCP type in one quarter-hour. Amounts have `SHARED_AMOUNT_DECIMALS`. */
export interface BalanceRow {
  readonly start: string;
  readonly dcpType: string;
  readonly offtake: bigint;
  readonly injection: bigint;
  readonly price: bigint;
  readonly factor: bigint;
  readonly amount: bigint;
  /** What the amount has beyond (injection - offtake) x price x factor. */
  readonly scaling: bigint;
}

/** Empty if the version does not bill the party. */
export async function readBalances(published: Published, question: Question): Promise<BalanceRow[]> {
  if (!published.resultOf(question.party)) return [];
  const rows = await published.allRows(partyFile(question.party, QUARTER_HOURS_FILE), cellOfQuarterHour(question));
  return rows.map((row) => {
    const offtake = parseKwh(row.offtake_kwh);
    const injection = parseKwh(row.injection_kwh);
    const price = parseFigure(row.eur_per_mwh, PRICE_DECIMALS);
    const factor = parseFigure(row.factor, FACTOR_DECIMALS);
    const amount = parseFigure(row.amount_eur, SHARED_AMOUNT_DECIMALS);
    const scaling = amount - (injection - offtake) * price * factor;
    return {
      start: row.start as string,
      dcpType: row.dcp_type as string,
      offtake,
      injection,
      price,
      factor,
      amount,
      scaling,
    };
  });
}

export function sumOver(rows: readonly BalanceRow[], figure: (row: BalanceRow) => bigint): bigint {
  return rows.reduce((sum, row) => sum + figure(row), 0n);
}
