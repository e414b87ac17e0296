import { en } from "../locales/en.ts";
import type { LineTerms } from "../runs/process.ts";
import type { SeriesLayout } from "../runs/series-layout.ts";

const { terms } = en;

export const IMBALANCE_FILE = "imbalance.csv";

export const CLEARING_LINES: Readonly<Record<string, LineTerms>> = {
  delivered: {
    title: terms.deliveredLine,
    name: "delivered energy",
    productId: "DELIVERED",
    heading: terms.delivered,
  },
  drawn: { title: terms.drawnLine, name: "drawn energy", productId: "DRAWN", heading: terms.drawn },
  "consumption-fee": { title: terms.consumptionFee, name: "consumption fee", productId: "FEE-CONSUMED" },
  "turnover-fee": { title: terms.turnoverFee, name: "turnover fee", productId: "FEE-TURNOVER" },
};

export const CLEARING_SERIES: SeriesLayout = {
  report: IMBALANCE_FILE,
  credited: { imbalance: 1 },
  amountColumn: undefined,
  flows: {
    above: [
      { title: terms.generation, column: "generation" },
      { title: terms.purchases, column: "purchases" },
    ],
    below: [
      { title: terms.consumption, column: "consumption" },
      { title: terms.sales, column: "sales" },
    ],
  },
  daily: (energies) => ({
    [terms.generation]: energies("generation"),
    [terms.consumption]: energies("consumption"),
    [terms.purchases]: energies("purchases"),
    [terms.sales]: energies("sales"),
    [terms.ramp]: energies("ramp"),
    [terms.delivered]: energies("imbalance").map((milliWh) => Math.max(0, milliWh)),
    [terms.drawn]: energies("imbalance").map((milliWh) => Math.max(0, -milliWh)),
  }),
  words: {
    position: terms.groupPosition,
    balance: terms.imbalance,
    balanceNote: terms.imbalanceNote,
    credited: terms.delivered,
    debited: terms.drawn,
    price: terms.imbalancePrice,
    costliest: terms.imbalanceCost,
    amount: terms.unroundedAmount,
  },
};
