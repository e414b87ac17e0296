/** English gives the shape that every language must fill. Sentences get their figures and dates already written. */
export const en = {
  notation: {
    thousands: ",",
    decimalMark: ".",
    dateSeparator: "/",
    months: "January February March April May June July August September October November December",
    shortMonths: "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec",
    date: (day: number, month: string, year: string) => `${day} ${month} ${year}`,
    quarter: (quarter: string, year: string) => `Q${quarter} ${year}`,
    eur: (amount: string) => `EUR ${amount}`,
  },

  titles: {
    invoice: "Invoice",
    creditNote: "Credit note",
    selfBilled: "Self-billing invoice",
    instalment: "Instalment invoice",
    cancellation: "Cancellation",
  },
};

export type Words = typeof en;
