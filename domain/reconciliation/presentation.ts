import { en } from "../locales/en.ts";
import type { LineTerms } from "../runs/process.ts";
import type { SeriesLayout } from "../runs/series-layout.ts";

const { terms } = en;

export const QUARTER_HOURS_FILE = "balances-quarter-hours.csv";

export const RECONCILIATION_LINES: Readonly<Record<string, LineTerms>> = {
  "shared-offtake": {
    title: terms.offtakeLine,
    name: "shared offtake",
    productId: "SHARED-OFFTAKE",
    heading: terms.offtake,
  },
  "shared-injection": {
    title: terms.injectionLine,
    name: "shared injection",
    productId: "SHARED-INJECT",
    heading: terms.injection,
  },
};

export const RECONCILIATION_SERIES: SeriesLayout = {
  report: QUARTER_HOURS_FILE,
  credited: { offtake: 1, injection: -1 },
  amountColumn: "amount_eur",
  flows: {
    above: [{ title: terms.sharedOfftake, column: "offtake" }],
    below: [{ title: terms.sharedInjection, column: "injection" }],
  },
  daily: (energies) => ({ [terms.offtake]: energies("offtake"), [terms.injection]: energies("injection") }),
  words: {
    position: terms.sharedPosition,
    balance: terms.sharedBalance,
    balanceNote: terms.sharedBalanceNote,
    credited: terms.moreOfftake,
    debited: terms.moreInjection,
    price: terms.referencePrice,
    costliest: terms.sharedCost,
    amount: terms.amountBeforeFactors,
  },
};
