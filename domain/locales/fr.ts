import type { Words } from "./en.ts";

export const fr: Words = {
  notation: {
    thousands: "\u00a0",
    decimalMark: ",",
    dateSeparator: "/",
    months: "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
    shortMonths: "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc.",
    date: (day, month, year) => `${day === 1 ? "1er" : day} ${month} ${year}`,
    quarter: (quarter, year) => `T${quarter} ${year}`,
    eur: (amount) => `${amount} EUR`,
  },

  titles: {
    invoice: "Facture",
    creditNote: "Avoir",
    selfBilled: "Autofacturation",
    instalment: "Facture d’acompte",
    cancellation: "Annulation",
  },
};
