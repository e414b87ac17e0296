import { wording } from "../language.ts";

// biome-ignore format: an entry is one line, or one for each language
export const firstStepWords = wording({
  title: ["First steps", "Erste Schritte", "Eerste stappen", "Premiers pas"],
  note: [
    "The way to a first invoice. If you have these data as files, deliver them instead. A clearing needs no customers, tariffs or contracts.",
    "Der Weg zur ersten Rechnung. Liegen die Daten als Dateien vor, liefern Sie einfach diese. Ein Clearing braucht keine Kunden, Tarife oder Verträge.",
    "De weg naar een eerste factuur. Hebt u deze gegevens als bestanden, lever die dan aan. Een clearing heeft geen klanten, tarieven of contracten nodig.",
    "Le chemin vers une première facture. Si vous avez ces données en fichiers, déposez-les. " +
      "Une compensation se passe de clients, de tarifs et de contrats.",
  ],
  done: ["Begun", "Begonnen", "Begonnen", "Commencé"],
  settings: [
    "Check the time zone, and which runs start by themselves. A community needs only sharing and billing.",
    "Prüfen Sie die Zeitzone und welche Läufe von selbst starten. Eine Gemeinschaft braucht nur Aufteilung und Fakturierung.",
    "Controleer de tijdzone en welke runs vanzelf starten. Een gemeenschap heeft alleen energiedelen en facturatie nodig.",
    "Vérifiez le fuseau horaire et les calculs qui démarrent seuls. Une communauté n'a besoin que du partage et de la facturation.",
  ],
  parties: [
    "Register who invoices, with address, VAT number and IBAN, and the grid operator.",
    "Legen Sie den Rechnungsaussteller mit Anschrift, UID und IBAN an, und den Netzbetreiber.",
    "Registreer wie factureert, met adres, btw-nummer en IBAN, en de netbeheerder.",
    "Enregistrez qui facture, avec adresse, numéro de TVA et IBAN, et le gestionnaire de réseau.",
  ],
  addGrid: ["Add a grid operator", "Netzbetreiber anlegen", "Netbeheerder toevoegen", "Ajouter un gestionnaire de réseau"],
  points: [
    "Add the metering points, and make each a member of its community.",
    "Legen Sie die Zählpunkte an und nehmen Sie jeden in seine Gemeinschaft auf.",
    "Voeg de meetpunten toe en maak elk lid van zijn gemeenschap.",
    "Ajoutez les points de comptage et faites de chacun un membre de sa communauté.",
  ],
  customers: [
    "Add the customers with their addresses. One who is paid needs an IBAN.",
    "Legen Sie die Kunden mit Anschrift an. Wer Geld erhält, braucht eine IBAN.",
    "Voeg de klanten toe met hun adres. Wie betaald wordt, heeft een IBAN nodig.",
    "Ajoutez les clients avec leur adresse. Celui qui est payé a besoin d'un IBAN.",
  ],
  tariffs: [
    "Set the prices. What a producer is paid has a negative price.",
    "Legen Sie die Preise fest. Was ein Erzeuger erhält, hat einen negativen Preis.",
    "Leg de prijzen vast. Wat een producent ontvangt, heeft een negatieve prijs.",
    "Fixez les prix. Ce que reçoit un producteur a un prix négatif.",
  ],
  contracts: [
    "Say who pays which tariff for which metering point.",
    "Bestimmen Sie, wer welchen Tarif für welchen Zählpunkt zahlt.",
    "Bepaal wie welk tarief betaalt voor welk meetpunt.",
    "Indiquez qui paie quel tarif pour quel point de comptage.",
  ],
  values: [
    "Deliver a whole month of meter values, as the grid operator has sent them.",
    "Liefern Sie die Messwerte eines ganzen Monats, wie der Netzbetreiber sie gesendet hat.",
    "Lever een hele maand meetwaarden aan, zoals de netbeheerder ze heeft gestuurd.",
    "Déposez un mois entier de mesures, telles que le gestionnaire de réseau les a envoyées.",
  ],
  deliverValues: ["Deliver meter values", "Messwerte liefern", "Meetwaarden aanleveren", "Déposer des mesures"],
  bill: [
    "Bill that month, check the drafts, and approve them.",
    "Fakturieren Sie den Monat, prüfen Sie die Entwürfe und geben Sie sie frei.",
    "Factureer die maand, controleer de ontwerpen en keur ze goed.",
    "Facturez ce mois, vérifiez les brouillons et validez-les.",
  ],
});
