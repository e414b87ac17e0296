import { wording } from "../language.ts";

export const invoiceWords = wording({
  invoices: ["Invoices", "Rechnungen", "Facturen", "Factures"],
  sign: [
    "The party pays a positive amount.",
    "Einen positiven Betrag zahlt der Marktpartner.",
    "De partij betaalt een positief bedrag.",
    "L'acteur paie un montant positif.",
  ],
  none: [
    "No invoice has been issued.",
    "Es wurde noch keine Rechnung ausgestellt.",
    "Er is nog geen factuur uitgereikt.",
    "Aucune facture n'a été émise.",
  ],
  gross: ["Gross EUR", "Brutto EUR", "Incl. btw EUR", "TTC EUR"],
  cancelled: ["Cancelled", "Storniert", "Geannuleerd", "Annulée"],
  cancels: (number: string) => [`Cancels ${number}`, `Storniert ${number}`, `Annuleert ${number}`, `Annule ${number}`],
});
