import { wording } from "../language.ts";

export const shellWords = wording({
  skip: ["Skip to content", "Zum Inhalt", "Naar de inhoud", "Aller au contenu"],
  menu: ["Menu", "Menü", "Menu", "Menu"],
  language: ["Language", "Sprache", "Taal", "Langue"],
  signOut: ["Sign out", "Abmelden", "Afmelden", "Se déconnecter"],
  shownAs: (role: string, who: string) => [
    `You see and use the portal as ${who}. Role: ${role}.`,
    `Sie sehen und nutzen das Portal als ${who}. Rolle: ${role}.`,
    `U ziet en gebruikt het portaal als ${who}. Rol: ${role}.`,
    `Vous voyez et utilisez le portail en tant que ${who}. Rôle\u00a0: ${role}.`,
  ],
  noSuchPage: [
    "There is no such page",
    "Diese Seite gibt es nicht",
    "Deze pagina bestaat niet",
    "Cette page n'existe pas",
  ],
  notShown: [
    "This page cannot be shown",
    "Diese Seite kann nicht angezeigt werden",
    "Deze pagina kan niet worden getoond",
    "Cette page ne peut pas être affichée",
  ],
  notOpened: [
    "The portal cannot be opened",
    "Das Portal kann nicht geöffnet werden",
    "Het portaal kan niet worden geopend",
    "Le portail ne peut pas être ouvert",
  ],
});

/** The groups of the menu, in its order. */
export const groupWords = wording({
  start: ["", "", "", ""],
  settlement: ["Settlement", "Abrechnung", "Verrekening", "Règlement"],
  billing: ["Billing", "Fakturierung", "Facturatie", "Facturation"],
  finance: ["Finance", "Finanzen", "Financiën", "Finances"],
  masterData: ["Master data", "Stammdaten", "Stamgegevens", "Référentiel"],
  exchange: ["Data exchange", "Datenaustausch", "Gegevensuitwisseling", "Échanges"],
});

export const roleWords = wording({
  operator: ["Operator", "Betreiber", "Beheerder", "Opérateur"],
  finance: ["Finance", "Finanzen", "Financiën", "Finances"],
  partner: ["Partner", "Partner", "Partner", "Partenaire"],
  customer: ["Customer", "Kunde", "Klant", "Client"],
});

export const menuWords = wording({
  overview: ["Overview", "Übersicht", "Overzicht", "Vue d'ensemble"],
  runs: ["Runs", "Läufe", "Runs", "Calculs"],
  calendar: ["Calendar", "Kalender", "Kalender", "Calendrier"],
  log: ["Log", "Protokoll", "Logboek", "Journal des décisions"],
  deliveries: ["Deliveries", "Lieferungen", "Aanleveringen", "Dépôts"],
  completeness: ["Completeness", "Vollständigkeit", "Volledigheid", "Complétude"],
  outbox: ["Outbox", "Ausgang", "Postvak uit", "Envois"],
  incomingInvoices: ["Incoming invoices", "Eingangsrechnungen", "Inkomende facturen", "Factures reçues"],
  failedMails: ["Failed mails", "Nicht gesendete E-Mails", "Mislukte e-mails", "Courriels en échec"],
});

/** What stands for a command in a message, where the page's own words do not. */
export const messageWords = wording({
  invoices: ["Invoices", "Rechnungen", "Facturen", "Factures"],
  payments: ["Payments", "Zahlungen", "Betalingen", "Paiements"],
  match: ["Match again", "Erneut zuordnen", "Opnieuw afpunten", "Relancer le lettrage"],
  paymentFiles: ["Payment files", "Zahlungsdateien", "Betaalbestanden", "Fichiers de paiement"],
  reissue: ["Issue anew", "Neu ausstellen", "Opnieuw uitreiken", "Réémettre"],
  confirmIban: ["Confirm IBAN", "IBAN bestätigen", "IBAN bevestigen", "Confirmer l'IBAN"],
  byOperator: (label: string) => [
    `“${label}” (by the operator)`,
    `“${label}” (durch den Betreiber)`,
    `“${label}” (door de beheerder)`,
    `“${label}” (par l'opérateur)`,
  ],
});
