import type { Words } from "./en.ts";

export const nl: Words = {
  notation: {
    thousands: ".",
    decimalMark: ",",
    dateSeparator: "-",
    months: "januari februari maart april mei juni juli augustus september oktober november december",
    shortMonths: "jan feb mrt apr mei jun jul aug sep okt nov dec",
    date: (day, month, year) => `${day} ${month} ${year}`,
    quarter: (quarter, year) => `${quarter}e kwartaal ${year}`,
    eur: (amount) => `EUR ${amount}`,
  },

  titles: {
    invoice: "Factuur",
    creditNote: "Creditnota",
    selfBilled: "Factuur uitgereikt door afnemer",
    instalment: "Voorschotfactuur",
    cancellation: "Annulering",
  },
};
