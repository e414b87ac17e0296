import type { InvoicedInstalment } from "../billing/bill.ts";
import { split } from "../billing/set-off.ts";
import { formatEur, parseEur } from "../numbers/money.ts";
import type { InstalmentAmount, Instalments } from "./draft-instalment.ts";
import { sumOf } from "./figures.ts";

/** Beyond two years' worth, paid instalments are stated as sums. */
const MOST_LISTED = 24;
/** Each was rounded by itself, so the VAT of a larger sum would be too far off its rate. */
const MOST_IN_A_SUM = 12;

/** How an invoice states what it sets off. `paidCents` is by number, and lacks the invoices that are cancelled. */
export function statedInstalments(
  setOff: readonly InvoicedInstalment[],
  paidCents: ReadonlyMap<string, bigint>,
): Instalments {
  const standing = setOff.filter(({ number }) => paidCents.has(number));
  const parts = standing.map((one) => split(one, paidCents.get(one.number) as bigint));
  const paid = parts.flatMap((part) => part.paid ?? []);
  return {
    paid: paid.length > MOST_LISTED ? sumsOf(paid) : paid.map(cited),
    unpaid: parts.flatMap((part) => part.unpaid ?? []).map(cited),
    cancelled: setOff.filter(({ number }) => !paidCents.has(number)).map(cited),
    invoiced: sumsOf(standing),
  };
}

function cited({ number, net, vat, vatRate }: InvoicedInstalment): InstalmentAmount {
  return { net, vat, vatRate, reference: number };
}

function sumsOf(instalments: readonly InvoicedInstalment[]): InstalmentAmount[] {
  return [...Map.groupBy(instalments, ({ vatRate }) => vatRate)].flatMap(([vatRate, ofRate]) =>
    [...Map.groupBy(ofRate, (_, index) => Math.floor(index / MOST_IN_A_SUM)).values()].map((some) => ({
      vatRate,
      net: formatEur(sumOf(some, ({ net }) => parseEur(net))),
      vat: formatEur(sumOf(some, ({ vat }) => parseEur(vat))),
    })),
  );
}
