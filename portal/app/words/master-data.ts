import { wording } from "../language.ts";

// biome-ignore format: an entry is one line, or one for each language
export const kindWords = wording({
  party: ["Party", "Marktpartner", "Partij", "Acteur"],
  customer: ["Customer", "Kunde", "Klant", "Client"],
  community: ["Community", "Gemeinschaft", "Gemeenschap", "Communauté"],
  point: ["Metering point", "Zählpunkt", "Meetpunt", "Point de comptage"],
  tariff: ["Tariff", "Tarif", "Tarief", "Tarif"],
  contract: ["Contract", "Vertrag", "Contract", "Contrat"],
  invoice: ["Invoice", "Rechnung", "Factuur", "Facture"],
  member: ["Membership", "Mitgliedschaft", "Lidmaatschap", "Adhésion"],
  address: ["Address", "Adresse", "Adres", "Adresse"],
});

// biome-ignore format: an entry is one line, or one for each language
export const pluralWords = wording({
  party: ["Parties", "Marktpartner", "Partijen", "Acteurs"],
  customer: ["Customers", "Kunden", "Klanten", "Clients"],
  community: ["Communities", "Gemeinschaften", "Gemeenschappen", "Communautés"],
  point: ["Metering points", "Zählpunkte", "Meetpunten", "Points de comptage"],
  tariff: ["Tariffs", "Tarife", "Tarieven", "Tarifs"],
  contract: ["Contracts", "Verträge", "Contracten", "Contrats"],
});

// biome-ignore format: an entry is one line, or one for each language
export const addWords = wording({
  party: ["Add a party", "Marktpartner anlegen", "Partij toevoegen", "Ajouter un acteur"],
  customer: ["Add a customer", "Kunden anlegen", "Klant toevoegen", "Ajouter un client"],
  community: ["Add a community", "Gemeinschaft anlegen", "Gemeenschap toevoegen", "Ajouter une communauté"],
  point: ["Add a metering point", "Zählpunkt anlegen", "Meetpunt toevoegen", "Ajouter un point de comptage"],
  tariff: ["Add a tariff", "Tarif anlegen", "Tarief toevoegen", "Ajouter un tarif"],
  contract: ["Add a contract", "Vertrag anlegen", "Contract toevoegen", "Ajouter un contrat"],
  member: ["Add a member", "Mitglied aufnehmen", "Lid toevoegen", "Ajouter un membre"],
  address: ["Add an address", "Adresse angeben", "Adres toevoegen", "Ajouter une adresse"],
  charge: ["Add a charge", "Preisbestandteil hinzufügen", "Tariefcomponent toevoegen", "Ajouter une composante"],
  period: ["Add a period", "Zeitraum hinzufügen", "Periode toevoegen", "Ajouter une période"],
  membership: ["Add to a community", "In Gemeinschaft aufnehmen", "Aan gemeenschap toevoegen", "Ajouter à une communauté"],
});

// biome-ignore format: an entry is one line, or one for each language
export const actionWords = wording({
  change: ["Change from a date", "Ab Datum ändern", "Wijzigen vanaf datum", "Modifier dès une date"],
  correct: ["Correct", "Berichtigen", "Verbeteren", "Corriger"],
  end: ["End", "Beenden", "Beëindigen", "Mettre fin"],
  remove: ["Remove", "Entfernen", "Verwijderen", "Supprimer"],
});

// biome-ignore format: an entry is one line, or one for each language
export const actionNotes = wording({
  change: [
    "The days before the date stay as they are.",
    "Die Tage vor dem Datum bleiben, wie sie sind.",
    "De dagen vóór de datum blijven zoals ze zijn.",
    "Les jours antérieurs à la date restent inchangés.",
  ],
  correct: [
    "This replaces the row on all its days, past ones too.",
    "Das ersetzt die Zeile an allen ihren Tagen, auch rückwirkend.",
    "Dit vervangt de regel op al zijn dagen, ook in het verleden.",
    "La ligne est remplacée sur tous ses jours, y compris passés.",
  ],
  end: [
    "Nothing of it holds from that day on.",
    "Ab diesem Tag gilt nichts mehr davon.",
    "Vanaf die dag geldt niets ervan nog.",
    "Plus rien ne s'applique à partir de ce jour.",
  ],
  remove: [
    "It will be as if the row had never held.",
    "Es wird sein, als hätte die Zeile nie gegolten.",
    "Het zal zijn alsof de regel nooit heeft gegolden.",
    "Ce sera comme si la ligne n'avait jamais existé.",
  ],
});

// biome-ignore format: an entry is one line, or one for each language
export const words = wording({
  id: ["Id", "Kennung", "Id", "Identifiant"],
  kind: ["Kind", "Art", "Soort", "Type"],
  about: ["Details", "Angaben", "Gegevens", "Détails"],
  valid: ["Valid", "Gilt", "Geldig", "Validité"],
  since: (day: string) => [`from ${day}`, `ab ${day}`, `vanaf ${day}`, `dès le ${day}`],
  sinceMonth: (month: string) => [`from ${month}`, `ab ${month}`, `vanaf ${month}`, `à partir de ${month}`],
  edit: ["Edit", "Bearbeiten", "Bewerken", "Modifier"],
  cancel: ["Cancel", "Abbrechen", "Annuleren", "Annuler"],
  none: ["There are none yet.", "Es gibt noch keine.", "Er zijn er nog geen.", "Il n'y en a pas encore."],
  searchHint: ["Search by id or name", "Kennung oder Name suchen", "Zoek op id of naam", "Identifiant ou nom"],
  noMatch: ["Nothing matches.", "Keine Treffer.", "Niets gevonden.", "Aucun résultat."],
  maybeMore: [
    "There may be more. Type more of the id or name.",
    "Es kann weitere geben. Geben Sie mehr von Kennung oder Name ein.",
    "Er kunnen er meer zijn. Typ meer van de id of de naam.",
    "Il peut y en avoir d'autres. Précisez l'identifiant ou le nom.",
  ],
  allResults: ["All results", "Alle Treffer", "Alle resultaten", "Tous les résultats"],
  holders: ["Holders over time", "Zuordnung im Zeitverlauf", "Houders doorheen de tijd", "Titulaires au fil du temps"],
  charges: ["Charges", "Preisbestandteile", "Tariefcomponenten", "Composantes"],
  members: ["Members", "Mitglieder", "Leden", "Membres"],
  memberships: ["Memberships", "Mitgliedschaften", "Lidmaatschappen", "Adhésions"],
  unconfirmed: ["Not confirmed by the grid", "Vom Netz nicht bestätigt", "Niet bevestigd door het net", "Non confirmée par le réseau"],
  confirm: ["Confirm", "Bestätigen", "Bevestigen", "Confirmer"],
  ownDetails: ["Address and bank details", "Adresse und Bankdaten", "Adres en bankgegevens", "Adresse et coordonnées bancaires"],
  instalments: ["Instalments", "Teilbeträge", "Voorschotten", "Acomptes"],
  readings: ["Readings", "Ablesungen", "Meterstanden", "Relevés"],
  spare: ["Also in other registers", "Auch in anderen Zählwerken", "Ook in andere telwerken", "Aussi dans d'autres registres"],
  index: ["Index", "Zählerstand", "Stand", "Index"],
  quality: ["Quality", "Qualität", "Kwaliteit", "Qualité"],
  energy: ["Energy", "Energie", "Energie", "Énergie"],
  year: ["Year", "Jahr", "Jaar", "Année"],
  noValues: [
    "There are no values for this period.",
    "Für diesen Zeitraum gibt es keine Werte.",
    "Voor deze periode zijn er geen waarden.",
    "Il n'y a pas de valeurs pour cette période.",
  ],
  drillDown: [
    "Choose a bar to look closer.",
    "Wählen Sie einen Balken für mehr Details.",
    "Kies een balk voor meer detail.",
    "Choisissez une barre pour voir le détail.",
  ],
  valuesFrom: ["Values from", "Werte aus", "Waarden uit", "Valeurs issues de"],
  invoices: ["Latest invoices", "Letzte Rechnungen", "Laatste facturen", "Dernières factures"],
  allInvoices: ["All invoices", "Alle Rechnungen", "Alle facturen", "Toutes les factures"],
  files: ["The files behind it", "Zugrunde liegende Dateien", "Achterliggende bestanden", "Fichiers d'origine"],
  sender: ["Sender", "Absender", "Afzender", "Expéditeur"],
  received: ["Received", "Eingegangen", "Ontvangen", "Reçu"],
  cannotBeBilled: ["It cannot be billed", "Nicht abrechenbar", "Kan niet gefactureerd worden", "Facturation impossible"],
  notRegistered: [
    "No grid operator has registered this point yet.",
    "Noch kein Netzbetreiber hat diesen Zählpunkt gemeldet.",
    "Nog geen netbeheerder heeft dit meetpunt geregistreerd.",
    "Aucun gestionnaire de réseau n'a encore déclaré ce point.",
  ],
  endContract: ["End the contract", "Vertrag beenden", "Contract beëindigen", "Mettre fin au contrat"],
  changeAddress: ["Change the address", "Adresse ändern", "Adres wijzigen", "Modifier l'adresse"],
  moreFields: ["More fields", "Weitere Felder", "Meer velden", "Autres champs"],
  becomesFile: [
    "Saving delivers a file. It gets a receipt, and can be withdrawn.",
    "Speichern liefert eine Datei. Sie erhält eine Quittung und kann zurückgezogen werden.",
    "Opslaan levert een bestand aan. Het krijgt een ontvangstbewijs en kan worden ingetrokken.",
    "L'enregistrement dépose un fichier. Il reçoit un accusé et peut être retiré.",
  ],
  unchanged: ["Nothing was changed.", "Es wurde nichts geändert.", "Er is niets gewijzigd.", "Rien n'a été modifié."],
  rowGone: ["This row no longer stands.", "Diese Zeile gilt nicht mehr.", "Deze regel geldt niet meer.", "Cette ligne ne s'applique plus."],
  saved: ["Saved", "Gespeichert", "Opgeslagen", "Enregistré"],
  undo: ["Undo", "Rückgängig", "Ongedaan maken", "Défaire"],
  withoutIssuer: [
    "Empty: the operator's customer, whom any issuer can bill",
    "Leer: Kunde des Betreibers, den jeder Aussteller abrechnen kann",
    "Leeg: klant van de beheerder, aan wie elke uitgever kan factureren",
    "Vide : client de l'opérateur, que tout émetteur peut facturer",
  ],
  pleaseNote: ["Please note", "Bitte beachten", "Let op", "À noter"],
  open: (name: string) => [`Open ${name}`, `${name} öffnen`, `${name} openen`, `Ouvrir ${name}`],
  receipt: ["Receipt", "Quittung", "Ontvangstbewijs", "Accusé de réception"],
  another: ["Add another", "Weitere anlegen", "Nog een toevoegen", "Ajouter encore"],
  settings: ["Settings", "Einstellungen", "Instellingen", "Paramètres"],
  settingsNote: [
    "A month that is published keeps the fees and rates that it had.",
    "Ein veröffentlichter Monat behält seine Entgelte und Sätze.",
    "Een gepubliceerde maand behoudt zijn vergoedingen en tarieven.",
    "Un mois publié conserve ses frais et ses taux.",
  ],
  setting: ["Setting", "Einstellung", "Instelling", "Paramètre"],
  value: ["Value", "Wert", "Waarde", "Valeur"],
  byDefault: ["Default", "Standard", "Standaard", "Par défaut"],
  holdsFrom: ["Holds from the month", "Gilt ab Monat", "Geldt vanaf de maand", "S'applique dès le mois"],
  holdsFromHint: [
    "Empty: every month that is not yet published",
    "Leer: jeder noch nicht veröffentlichte Monat",
    "Leeg: elke nog niet gepubliceerde maand",
    "Vide : tout mois non encore publié",
  ],
});
