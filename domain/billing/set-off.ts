import { divideRounded } from "../numbers/decimal.ts";
import { formatEur, parseEur } from "../numbers/money.ts";
import { sortedBy } from "../ordering.ts";
import type { InvoicedInstalment } from "./bill.ts";

/*
 * A bill takes off all that instalment invoices have claimed for its cycle, paid or not. What is unpaid stays open on
 * the instalment's own invoice, so no payment, however late, changes an amount.
 */

/** What is left of these when those of one date and rate are added up. Each sum has the last number among them. */
export function balanceOf(instalments: readonly InvoicedInstalment[]): InvoicedInstalment[] {
  const groups = Map.groupBy(instalments, ({ due, vatRate }) => `${due}#${vatRate}`);
  return sortedBy(groups, ([key]) => key).flatMap(([, group]) => {
    const net = group.reduce((sum, one) => sum + parseEur(one.net), 0n);
    const vat = group.reduce((sum, one) => sum + parseEur(one.vat), 0n);
    return net === 0n ? [] : [withAmounts(group.at(-1) as InvoicedInstalment, net, vat)];
  });
}

export function negated(instalment: InvoicedInstalment): InvoicedInstalment {
  return withAmounts(instalment, -parseEur(instalment.net), -parseEur(instalment.vat));
}

/** In cents. */
export function grossOf(instalments: readonly InvoicedInstalment[]): bigint {
  return instalments.reduce((sum, { net, vat }) => sum + parseEur(net) + parseEur(vat), 0n);
}

/** Parts it into what `paidCents` covers and the rest, each with its share of the VAT. An empty part is absent. */
export function split(
  instalment: InvoicedInstalment,
  paidCents: bigint,
): { paid?: InvoicedInstalment; unpaid?: InvoicedInstalment } {
  const gross = grossOf([instalment]);
  if (paidCents * gross <= 0n) return { unpaid: instalment };
  if (paidCents / gross >= 1n) return { paid: instalment };
  const vat = parseEur(instalment.vat);
  const paidVat = divideRounded(paidCents * vat * gross, gross * gross);
  const paidNet = paidCents - paidVat;
  return {
    paid: withAmounts(instalment, paidNet, paidVat),
    unpaid: withAmounts(instalment, parseEur(instalment.net) - paidNet, vat - paidVat),
  };
}

function withAmounts(instalment: InvoicedInstalment, net: bigint, vat: bigint): InvoicedInstalment {
  return { ...instalment, net: formatEur(net), vat: formatEur(vat) };
}
