import type { LineTerms } from "../runs/process.ts";
import type { SeriesLayout } from "../runs/series-layout.ts";

export const QUARTER_HOURS_FILE = "balances-quarter-hours.csv";

export const RECONCILIATION_LINES: Readonly<Record<string, LineTerms>> = {
  "shared-offtake": {
    title: "Shared energy, offtake",
    name: "shared offtake",
    productId: "SHARED-OFFTAKE",
    heading: "Offtake",
  },
  "shared-injection": {
    title: "Shared energy, injection",
    name: "shared injection",
    productId: "SHARED-INJECT",
    heading: "Injection",
  },
};

export const RECONCILIATION_SERIES: SeriesLayout = {
  report: QUARTER_HOURS_FILE,
  credited: { offtake: 1, injection: -1 },
  amountColumn: "amount_eur",
  flows: {
    above: [{ title: "Shared offtake", column: "offtake" }],
    below: [{ title: "Shared injection", column: "injection" }],
  },
  daily: (energies) => ({ Offtake: energies("offtake"), Injection: energies("injection") }),
  words: {
    position: "Above the line, the energy that your customers received through sharing; below it, what they gave.",
    balance: "Offtake less injection",
    balanceNote: "Per quarter-hour. At a positive price, offtake is credited to you and injection is charged.",
    credited: "More offtake",
    debited: "More injection",
    price: "Reference price",
    costliest: "Valued at the reference price, before the factors for types of sharing (DCP).",
    amount: "EUR before DCP factors",
  },
};
