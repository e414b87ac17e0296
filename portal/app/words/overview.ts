import { wording } from "../language.ts";

export const overviewWords = wording({
  nothingYet: [
    "No run has been published yet.",
    "Es wurde noch kein Lauf veröffentlicht.",
    "Er is nog geen run gepubliceerd.",
    "Aucun calcul n'a encore été publié.",
  ],
  allQuiet: [
    "Nothing is blocked, and no objection awaits a decision.",
    "Nichts ist blockiert, und kein Einspruch wartet auf Entscheidung.",
    "Er is niets geblokkeerd en geen bezwaar wacht op een beslissing.",
    "Rien n'est bloqué et aucune contestation n'attend de décision.",
  ],
  pleaseNote: ["Please note", "Bitte beachten", "Let op", "À noter"],
  comingUp: ["Coming up", "Anstehend", "Binnenkort", "À venir"],
  late: ["Late", "Überfällig", "Te laat", "En retard"],
  next: ["Next", "Als Nächstes", "Volgende", "Prochain"],
  event: ["Event", "Termin", "Gebeurtenis", "Événement"],
  openObjections: ["Open objections", "Offene Einsprüche", "Open bezwaren", "Contestations ouvertes"],
  flowGaps: [
    "R15 archives that have not come",
    "Ausgebliebene R15-Archive",
    "R15-archieven die niet zijn aangekomen",
    "Archives R15 non reçues",
  ],
  latest: ["Latest results", "Neueste Ergebnisse", "Laatste resultaten", "Derniers résultats"],
  beforeVat: ["Before VAT.", "Ohne Umsatzsteuer.", "Exclusief btw.", "Hors TVA."],
  allRuns: ["All runs", "Alle Läufe", "Alle runs", "Tous les calculs"],
  calendarNote: [
    "The planned dates for settling a month. A run that is published late shows its own.",
    "Die geplanten Termine für die Abrechnung eines Monats. Ein verspätet veröffentlichter Lauf zeigt seine eigenen.",
    "De geplande datums voor de verrekening van een maand. Een laat gepubliceerde run toont zijn eigen datums.",
    "Les dates prévues pour le règlement d'un mois. Un calcul publié en retard affiche les siennes.",
  ],
});
