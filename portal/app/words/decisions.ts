import { wording } from "../language.ts";

export const decisionWords = wording({
  startRun: ["Start a run", "Lauf starten", "Run starten", "Lancer un calcul"],
  startNote: [
    "You see a preview with its findings first. Nothing is published or sent until you confirm it.",
    "Sie sehen zuerst eine Vorschau mit ihren Befunden. Veröffentlicht und gesendet wird erst, wenn Sie bestätigen.",
    "U ziet eerst een voorbeeld met de bevindingen. Er wordt niets gepubliceerd of verzonden voor u bevestigt.",
    "Vous voyez d'abord un aperçu et ses constats. Rien n'est publié ni envoyé avant votre confirmation.",
  ],
  process: ["Process", "Prozess", "Proces", "Processus"],
  preview: ["Preview", "Vorschau", "Voorbeeld", "Aperçu"],
  previewToday: [
    "Preview with today's data",
    "Vorschau mit heutigen Daten",
    "Voorbeeld met de huidige gegevens",
    "Aperçu avec les données du jour",
  ],
  start: ["Start the run", "Den Lauf starten", "De run starten", "Lancer le calcul"],
  startEffect: [
    "It is calculated from the data that is there now, and published to the partners at once. " +
      "A published version cannot be taken back; only a new one replaces it.",
    "Er wird aus den jetzt vorliegenden Daten berechnet und sofort an die Partner veröffentlicht. " +
      "Eine veröffentlichte Version lässt sich nicht zurücknehmen, nur durch eine neue ersetzen.",
    "Hij wordt berekend uit de gegevens die er nu zijn en meteen aan de partners gepubliceerd. " +
      "Een gepubliceerde versie kan niet worden teruggenomen, alleen door een nieuwe vervangen.",
    "Il est calculé avec les données actuelles et aussitôt publié aux partenaires. Une version publiée ne peut pas être retirée, seulement remplacée.",
  ],
  startBlocked: [
    "The run waits, and is published once the missing data is there.",
    "Der Lauf wartet und wird veröffentlicht, sobald die fehlenden Daten da sind.",
    "De run wacht en wordt gepubliceerd zodra de ontbrekende gegevens er zijn.",
    "Le calcul attend, et sera publié dès que les données manquantes seront là.",
  ],
  continue: ["Continue now", "Jetzt fortsetzen", "Nu verdergaan", "Continuer maintenant"],
  continueEffect: [
    "The run goes as far as its dates allow. What it publishes or invoices cannot be taken back.",
    "Der Lauf geht so weit, wie seine Termine es erlauben. Was er veröffentlicht oder verrechnet, lässt sich nicht zurücknehmen.",
    "De run gaat zo ver als zijn datums toelaten. Wat hij publiceert of factureert, kan niet worden teruggenomen.",
    "Le calcul avance autant que ses dates le permettent. Ce qu'il publie ou facture ne peut pas être retiré.",
  ],
  waive: [
    "Go on without grid operators that have delivered nothing",
    "Ohne Netzbetreiber fortfahren, die nichts geliefert haben",
    "Doorgaan zonder netbeheerders die niets hebben aangeleverd",
    "Continuer sans les gestionnaires de réseau qui n'ont rien fourni",
  ],
  schedules: [
    "Let in changed schedules",
    "Geänderte Fahrpläne zulassen",
    "Gewijzigde programma's toelaten",
    "Admettre les programmes modifiés",
  ],
  prices: [
    "Let in changed prices",
    "Geänderte Preise zulassen",
    "Gewijzigde prijzen toelaten",
    "Admettre les prix modifiés",
  ],
  recalculate: ["Recalculate", "Neu berechnen", "Herberekenen", "Recalculer"],
  hold: ["Hold", "Anhalten", "Aanhouden", "Suspendre"],
  release: ["Release", "Freigeben", "Vrijgeven", "Libérer"],
  abandon: ["Abandon", "Verwerfen", "Stopzetten", "Abandonner"],
  decisions: ["Decisions", "Entscheidungen", "Beslissingen", "Décisions"],
  logNote: [
    "Who decided what, when and why.",
    "Wer was wann und warum entschieden hat.",
    "Wie wat heeft beslist, wanneer en waarom.",
    "Qui a décidé quoi, quand et pourquoi.",
  ],
  noDecision: [
    "No decision is recorded.",
    "Es ist keine Entscheidung verzeichnet.",
    "Er is geen beslissing vastgelegd.",
    "Aucune décision n'est enregistrée.",
  ],
  what: ["What", "Was", "Wat", "Quoi"],
  whoAndWhen: ["Who and when", "Wer und wann", "Wie en wanneer", "Qui et quand"],
  subject: [
    "Run, receipt or invoice",
    "Lauf, Empfangsbestätigung oder Rechnung",
    "Run, ontvangstbewijs of factuur",
    "Calcul, accusé ou facture",
  ],
});

export const effectWords = wording({
  recalculate: [
    "Publishes a new version from today's data, with a new window for objections.",
    "Veröffentlicht eine neue Version aus den heutigen Daten, mit neuer Einspruchsfrist.",
    "Publiceert een nieuwe versie uit de huidige gegevens, met een nieuwe bezwaartermijn.",
    "Publie une nouvelle version avec les données du jour, et un nouveau délai de contestation.",
  ],
  hold: [
    "The run does not clear until it is released.",
    "Der Lauf wird erst nach seiner Freigabe abgeschlossen.",
    "De run wordt pas afgesloten na vrijgave.",
    "Le calcul n'est pas clôturé avant d'être libéré.",
  ],
  release: [
    "The run clears on its date, or at once if that has passed.",
    "Der Lauf wird zu seinem Termin abgeschlossen, oder sofort, wenn dieser vorbei ist.",
    "De run wordt afgesloten op zijn datum, of meteen als die voorbij is.",
    "Le calcul est clôturé à sa date, ou aussitôt si elle est passée.",
  ],
  abandon: [
    "Ends the run without a version. It can be started anew.",
    "Beendet den Lauf ohne Version. Er kann neu gestartet werden.",
    "Beëindigt de run zonder versie. Hij kan opnieuw worden gestart.",
    "Termine le calcul sans version. Il peut être relancé.",
  ],
});

export const objectionWords = wording({
  objections: ["Objections", "Einsprüche", "Bezwaren", "Contestations"],
  takenUntil: (date: string) => [
    `Taken until ${date}. Silence is approval.`,
    `Möglich bis ${date}. Schweigen gilt als Zustimmung.`,
    `Mogelijk tot ${date}. Stilzwijgen geldt als instemming.`,
    `Reçues jusqu'au ${date}. Le silence vaut accord.`,
  ],
  object: ["Object", "Einspruch erheben", "Bezwaar maken", "Contester"],
  objectTo: (version: number) => [
    `Object to version ${version}`,
    `Einspruch gegen Version ${version}`,
    `Bezwaar tegen versie ${version}`,
    `Contester la version ${version}`,
  ],
  onBehalf: ["On behalf of", "Im Namen von", "Namens", "Au nom de"],
  open: ["Open", "Offen", "Open", "Ouverte"],
  upheld: ["Upheld", "Stattgegeben", "Toegewezen", "Acceptée"],
  rejected: ["Rejected", "Abgewiesen", "Afgewezen", "Rejetée"],
  uphold: ["Uphold", "Stattgeben", "Toewijzen", "Accepter"],
  reject: ["Reject", "Abweisen", "Afwijzen", "Rejeter"],
  upholdEffect: [
    "This causes a new version when the run is next continued. Deliver the corrections first.",
    "Beim nächsten Fortsetzen entsteht eine neue Version. Liefern Sie zuerst die Korrekturen.",
    "Bij het volgende verdergaan ontstaat een nieuwe versie. Lever eerst de correcties aan.",
    "Une nouvelle version sera créée à la reprise du calcul. Déposez d'abord les corrections.",
  ],
  rejectEffect: [
    "The version stands as it is.",
    "Die Version bleibt, wie sie ist.",
    "De versie blijft zoals ze is.",
    "La version reste telle quelle.",
  ],
  decidesAll: (party: string) => [
    `It decides all open objections of ${party}.`,
    `Das gilt für alle offenen Einsprüche von ${party}.`,
    `Dit geldt voor alle open bezwaren van ${party}.`,
    `Cela vaut pour toutes les contestations ouvertes de ${party}.`,
  ],
});

/** By the log's names for them. */
export const actionWords = wording({
  object: ["Objected", "Einspruch erhoben", "Bezwaar gemaakt", "Contestation"],
  uphold: ["Objection upheld", "Einspruch stattgegeben", "Bezwaar toegewezen", "Contestation acceptée"],
  reject: ["Objection rejected", "Einspruch abgewiesen", "Bezwaar afgewezen", "Contestation rejetée"],
  recalculate: ["Recalculated", "Neu berechnet", "Herberekend", "Recalcul"],
  hold: ["Held", "Angehalten", "Aangehouden", "Suspension"],
  release: ["Released", "Freigegeben", "Vrijgegeven", "Libération"],
  abandon: ["Abandoned", "Verworfen", "Stopgezet", "Abandon"],
  waive: [
    "Missing data waived",
    "Auf fehlende Daten verzichtet",
    "Afgezien van ontbrekende gegevens",
    "Renonciation aux données manquantes",
  ],
  approve: ["Approved", "Genehmigt", "Goedgekeurd", "Approbation"],
  withdraw: ["Withdrawn", "Zurückgezogen", "Ingetrokken", "Retrait"],
  reinstate: ["Reinstated", "Wieder eingesetzt", "Hersteld", "Rétablissement"],
  reread: ["Read again", "Neu eingelesen", "Opnieuw ingelezen", "Relecture"],
  cancel: ["Cancelled", "Storniert", "Geannuleerd", "Annulation"],
  reissue: ["Issued anew", "Neu ausgestellt", "Opnieuw uitgereikt", "Réémission"],
  assign: ["Payment assigned", "Zahlung zugeordnet", "Betaling toegewezen", "Paiement affecté"],
  unassign: ["Assignment undone", "Zuordnung aufgehoben", "Toewijzing ongedaan gemaakt", "Affectation annulée"],
  remind: ["Reminded", "Gemahnt", "Herinnerd", "Relance"],
  payout: ["Payment file written", "Zahlungsdatei erstellt", "Betaalbestand aangemaakt", "Fichier de paiement créé"],
  "confirm-iban": ["IBAN confirmed", "IBAN bestätigt", "IBAN bevestigd", "IBAN confirmé"],
});
