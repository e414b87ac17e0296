import { wording } from "../language.ts";

export const resultWords = wording({
  results: ["Results", "Ergebnisse", "Resultaten", "Résultats"],
  result: ["Energy sharing", "Energieteilung", "Energiedelen", "Partage d'énergie"],
  communities: ["Communities", "Gemeinschaften", "Gemeenschappen", "Communautés"],
  byMember: ["By member", "Nach Mitglied", "Per lid", "Par membre"],
  toCommunity: ["To the community", "Zur Gemeinschaft", "Naar de gemeenschap", "Voir la communauté"],
  ofProduction: (part: string) => [
    `${part} of production`,
    `${part} der Erzeugung`,
    `${part} van de productie`,
    `${part} de la production`,
  ],
  chooseParty: [
    "Choose a party to see its results.",
    "Wählen Sie einen Marktpartner, um seine Ergebnisse zu sehen.",
    "Kies een partij om haar resultaten te zien.",
    "Choisissez un acteur pour voir ses résultats.",
  ],
  none: [
    "No published run has figures for this yet.",
    "Dazu hat noch kein veröffentlichter Lauf Zahlen.",
    "Nog geen gepubliceerde run heeft hiervoor cijfers.",
    "Aucun calcul publié n'a encore de chiffres à ce sujet.",
  ],
  noDays: [
    "This version is from an earlier release and has totals only. Its reports have every quarter-hour.",
    "Diese Version stammt aus einem früheren Release und hat nur Summen. Ihre Berichte enthalten jede Viertelstunde.",
    "Deze versie komt uit een eerdere release en heeft alleen totalen. Haar rapporten bevatten elk kwartier.",
    "Cette version date d'une édition antérieure du logiciel et n'a que des totaux. Ses rapports contiennent chaque quart d'heure.",
  ],
  source: ["Source", "Quelle", "Bron", "Source"],
  version: (number: number) => [`version ${number}`, `Version ${number}`, `versie ${number}`, `version ${number}`],
  notFinal: ["not yet cleared", "noch nicht abgerechnet", "nog niet afgerekend", "pas encore définitif"],

  produced: ["Produced", "Erzeugt", "Geproduceerd", "Produit"],
  consumed: ["Consumed", "Verbraucht", "Verbruikt", "Consommé"],
  shared: ["Shared", "Geteilt", "Gedeeld", "Partagé"],
  surplus: ["Left over", "Überschuss", "Overschot", "Surplus"],
  residual: ["From suppliers", "Vom Lieferanten", "Van leveranciers", "Des fournisseurs"],
  metered: ["Metered", "Gemessen", "Gemeten", "Mesuré"],
  rest: ["Not shared", "Nicht geteilt", "Niet gedeeld", "Non partagé"],
  sharedPart: ["Part shared", "Anteil geteilt", "Gedeeld deel", "Part partagée"],
  selfSufficiency: ["Self-sufficiency", "Autarkiegrad", "Zelfvoorziening", "Autosuffisance"],
  selfSufficiencyIs: ["shared ÷ consumed", "geteilt ÷ verbraucht", "gedeeld ÷ verbruikt", "partagé ÷ consommé"],
  selfConsumption: ["Self-consumption", "Eigenverbrauchsquote", "Zelfverbruik", "Autoconsommation"],
  selfConsumptionIs: ["shared ÷ produced", "geteilt ÷ erzeugt", "gedeeld ÷ geproduceerd", "partagé ÷ produit"],
  definition: [
    "Self-sufficiency is the part of the members' metered consumption that the community covered. " +
      "Only energy that is produced in the same quarter-hour can be shared.",
    "Der Autarkiegrad ist der Teil des gemessenen Verbrauchs der Mitglieder, den die Gemeinschaft gedeckt hat. " +
      "Geteilt werden kann nur, was in derselben Viertelstunde erzeugt wird.",
    "Zelfvoorziening is het deel van het gemeten verbruik van de leden dat de gemeenschap heeft gedekt. " +
      "Alleen energie die in hetzelfde kwartier wordt geproduceerd, kan worden gedeeld.",
    "L'autosuffisance est la part de la consommation mesurée des membres que la communauté a couverte. " +
      "Seule l'énergie produite dans le même quart d'heure peut être partagée.",
  ],
  ownPart: [
    "What this point took from its communities, or gave to them.",
    "Was dieser Zählpunkt aus seinen Gemeinschaften bezogen oder an sie abgegeben hat.",
    "Wat dit meetpunt van zijn gemeenschappen heeft afgenomen of eraan heeft geleverd.",
    "Ce que ce point a reçu de ses communautés ou leur a fourni.",
  ],

  consumption: ["Consumption", "Verbrauch", "Verbruik", "Consommation"],
  generation: ["Generation", "Erzeugung", "Productie", "Production"],
  pumping: ["Pumping", "Pumpstrom", "Pompen", "Pompage"],
  direction: ["Direction", "Richtung", "Richting", "Sens"],
  points: ["Metering points", "Zählpunkte", "Meetpunten", "Points de comptage"],
  consumptionPoints: ["Consuming points", "Verbrauchszählpunkte", "Afnamepunten", "Points de soutirage"],
  generationPoints: ["Generating points", "Erzeugungszählpunkte", "Injectiepunten", "Points d'injection"],
  atMonthsEnd: ["on the last day", "am letzten Tag", "op de laatste dag", "le dernier jour"],
  volumes: ["Points and volumes", "Zählpunkte und Mengen", "Meetpunten en volumes", "Points et volumes"],
  volumesAre: [
    "As the clearing counted them: with gaps filled, and less what Austrian communities shared.",
    "Wie das Clearing sie gezählt hat: mit gefüllten Lücken und abzüglich dessen, was österreichische Gemeinschaften geteilt haben.",
    "Zoals de clearing ze telde: met opgevulde gaten en zonder wat Oostenrijkse gemeenschappen deelden.",
    "Tels que le clearing les a comptés : lacunes comblées, moins ce que les communautés autrichiennes ont partagé.",
  ],
  supplier: ["Supplier", "Lieferant", "Leverancier", "Fournisseur"],
  balanceGroup: ["Balance group", "Bilanzgruppe", "Evenwichtsgroep", "Périmètre d'équilibre"],
  gridOperator: ["Grid operator", "Netzbetreiber", "Netbeheerder", "Gestionnaire de réseau"],

  sharingTrend: ["Sharing by month", "Energieteilung nach Monat", "Energiedelen per maand", "Partage par mois"],
  volumeTrend: ["Volumes by month", "Mengen nach Monat", "Volumes per maand", "Volumes par mois"],
  monthly: ["Amounts by month", "Beträge nach Monat", "Bedragen per maand", "Montants par mois"],
  quarterly: ["Amounts by quarter", "Beträge nach Quartal", "Bedragen per kwartaal", "Montants par trimestre"],
  issued: ["Billed to its payers", "An Zahler verrechnet", "Aan betalers gefactureerd", "Facturé à ses payeurs"],
  invoiced: [
    "Invoiced under contracts",
    "Aus Verträgen verrechnet",
    "Gefactureerd op contracten",
    "Facturé sur contrats",
  ],
  net: ["Net", "Netto", "Excl. btw", "HT"],
  invoices: ["Invoices", "Rechnungen", "Facturen", "Factures"],
  partyPays: [
    "The period's total before VAT, by its last run. The party pays a positive amount.",
    "Die Summe des Zeitraums ohne USt., nach seinem letzten Lauf. Einen positiven Betrag zahlt der Marktpartner.",
    "Het totaal van de periode zonder btw, volgens de laatste run. De partij betaalt een positief bedrag.",
    "Le total HT de la période, selon son dernier calcul. L'acteur paie un montant positif.",
  ],
  payersPay: [
    "The month's total before VAT, by its last billing run. The payers pay a positive amount.",
    "Die Summe des Monats ohne USt., nach seinem letzten Abrechnungslauf. Einen positiven Betrag zahlen die Zahler.",
    "Het totaal van de maand zonder btw, volgens de laatste facturatierun. De betalers betalen een positief bedrag.",
    "Le total HT du mois, selon sa dernière facturation. Les payeurs paient un montant positif.",
  ],
  invoicedIs: [
    "Before VAT and less cancellations. A negative amount is a credit.",
    "Ohne USt. und abzüglich Stornos. Ein negativer Betrag ist eine Gutschrift.",
    "Zonder btw en na annuleringen. Een negatief bedrag is een tegoed.",
    "Hors TVA et annulations déduites. Un montant négatif est un avoir.",
  ],
  needsSharing: [
    "They come from an “Energy sharing” run, which the operator starts. Billing alone does not give them.",
    "Sie stammen aus einem Lauf zur Energieteilung, den der Betreiber startet. Die Abrechnung allein liefert sie nicht.",
    "Ze komen uit een run voor energiedelen, die de beheerder start. Factureren alleen levert ze niet op.",
    "Ils viennent d'un calcul de partage d'énergie, que lance l'opérateur. La facturation seule ne les fournit pas.",
  ],
  startSharing: ["Calculate the sharing", "Energieteilung berechnen", "Energiedelen berekenen", "Calculer le partage"],
});

export const progressWords = wording({
  title: [
    "The explanation is being worked out",
    "Die Erklärung wird berechnet",
    "De verklaring wordt berekend",
    "L'explication est en cours de calcul",
  ],
  working: [
    "For a large party this takes some minutes. You can leave this page and come back; the work goes on.",
    "Bei einem großen Marktpartner dauert das einige Minuten. Sie können die Seite verlassen und später wiederkommen.",
    "Voor een grote partij duurt dit enkele minuten. U kunt deze pagina verlaten en later terugkomen.",
    "Pour un grand acteur, cela prend quelques minutes. Vous pouvez quitter cette page et y revenir.",
  ],
  waiting: [
    "It begins once another explanation of this party is done. Keep this page open.",
    "Sie beginnt, sobald eine andere Erklärung dieses Marktpartners fertig ist. Lassen Sie die Seite geöffnet.",
    "Ze begint zodra een andere verklaring van deze partij klaar is. Laat deze pagina open.",
    "Elle commencera dès qu'une autre explication de cet acteur sera terminée. Gardez cette page ouverte.",
  ],
  masterData: ["Finding its points", "Zählpunkte suchen", "Meetpunten zoeken", "Recherche des points"],
  communities: [
    "Sharing energy again",
    "Energie erneut aufteilen",
    "Energie opnieuw delen",
    "Nouveau calcul du partage",
  ],
  values: ["Reading their values", "Messwerte lesen", "Meetwaarden lezen", "Lecture des mesures"],
  contracts: ["Rating its contracts", "Verträge berechnen", "Contracten berekenen", "Valorisation des contrats"],
});
