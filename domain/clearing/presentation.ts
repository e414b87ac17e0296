import type { LineTerms } from "../runs/process.ts";
import type { SeriesLayout } from "../runs/series-layout.ts";

export const IMBALANCE_FILE = "imbalance.csv";

export const CLEARING_LINES: Readonly<Record<string, LineTerms>> = {
  delivered: {
    title: "Imbalance energy delivered",
    name: "delivered energy",
    productId: "DELIVERED",
    heading: "Delivered",
  },
  drawn: { title: "Imbalance energy drawn", name: "drawn energy", productId: "DRAWN", heading: "Drawn" },
  "consumption-fee": { title: "Clearing fee on consumption", name: "consumption fee", productId: "FEE-CONSUMED" },
  "turnover-fee": { title: "Clearing fee on turnover", name: "turnover fee", productId: "FEE-TURNOVER" },
};

export const CLEARING_SERIES: SeriesLayout = {
  report: IMBALANCE_FILE,
  credited: { imbalance: 1 },
  amountColumn: undefined,
  flows: {
    above: [
      { title: "Generation", column: "generation" },
      { title: "Purchases", column: "purchases" },
    ],
    below: [
      { title: "Consumption", column: "consumption" },
      { title: "Sales", column: "sales" },
    ],
  },
  daily: (energies) => ({
    Generation: energies("generation"),
    Consumption: energies("consumption"),
    Purchases: energies("purchases"),
    Sales: energies("sales"),
    Ramp: energies("ramp"),
    Delivered: energies("imbalance").map((milliWh) => Math.max(0, milliWh)),
    Drawn: energies("imbalance").map((milliWh) => Math.max(0, -milliWh)),
  }),
  words: {
    position: "Above the line, the energy that came into your balance group; below it, what left.",
    balance: "Imbalance",
    balanceNote: "Generation and purchases less consumption and sales, with the schedule ramp, per quarter-hour.",
    credited: "Delivered",
    debited: "Drawn",
    price: "Imbalance price",
    costliest: "Imbalance times price. A negative imbalance is energy that you drew.",
    amount: "Energy EUR, unrounded",
  },
};
