import type { Words } from "./en.ts";

export const de: Words = {
  notation: {
    thousands: ".",
    decimalMark: ",",
    dateSeparator: ".",
    months: "Januar Februar März April Mai Juni Juli August September Oktober November Dezember",
    shortMonths: "Jan. Feb. März Apr. Mai Juni Juli Aug. Sep. Okt. Nov. Dez.",
    date: (day, month, year) => `${day}. ${month} ${year}`,
    quarter: (quarter, year) => `${quarter}. Quartal ${year}`,
    eur: (amount) => `${amount} EUR`,
  },

  // In VAT law a Gutschrift is a self-billed invoice, so a negative invoice must not be called one.
  titles: {
    invoice: "Rechnung",
    creditNote: "Rechnung mit Guthaben",
    selfBilled: "Gutschrift",
    instalment: "Teilbetragsrechnung",
    cancellation: "Stornorechnung",
  },
};
