import type { Flow } from "../../market/master-data.ts";
import type { MeterReading } from "../../market/records.ts";
import { invariant } from "../../refusal.ts";
import type { LocalDate } from "../../time/local-date.ts";
import type { Zone } from "../../time/zone.ts";
import { type XmlContent, xmlWriter } from "../../xml-output.ts";

export interface R15Header {
  readonly sender: string;
  readonly receiver: string;
  readonly contract?: string;
  /** Epoch milliseconds. */
  readonly createdAt: number;
  readonly zone: Zone;
}

export interface R15Reading {
  readonly meteringPoint: string;
  readonly readingId: string;
  /** By default `initial`. */
  readonly status?: MeterReading["status"];
  /** By default `consumption`. */
  readonly direction?: Flow;
  readonly from?: LocalDate;
  readonly to: LocalDate;
  /** Whole kWh. Without it the reading has indexes only, as a first one does. */
  readonly kwh?: number;
  /** The meter's total before this reading, in whole kWh. By default 0. */
  readonly previousIndex?: number;
  readonly estimated?: boolean;
}

interface TimeClass {
  readonly id: string;
  readonly label: string;
  /** Its part of a meter's total. */
  readonly partOf: (kwh: number) => number;
}

const STATUS_CODES = { initial: "INITIAL", cancelled: "ANNULE", rectified: "RECTIFICATIF" } as const;
const FEWEST_DIAL_DIGITS = 6;

const offPeakPartOf = (kwh: number): number => Math.trunc(kwh / 3);
const DISTRIBUTOR_GRID: readonly TimeClass[] = [
  { id: "HC", label: "Heures Creuses", partOf: offPeakPartOf },
  { id: "HP", label: "Heures Pleines", partOf: (kwh) => kwh - offPeakPartOf(kwh) },
];
const SUPPLIER_GRID: readonly TimeClass[] = [{ id: "BASE", label: "Base", partOf: (kwh) => kwh }];

const writeXml = xmlWriter();

/** An R15 document of schema 2.3.2. The readings of one point share a PRM. */
export function writeR15(header: R15Header, readings: readonly R15Reading[]): string {
  invariant(readings.length > 0, "an R15 flow needs at least one reading");
  const PRM = [...Map.groupBy(readings, ({ meteringPoint }) => meteringPoint)].map(([Id_PRM, ofPoint]) => ({
    Id_PRM,
    Donnees_Releve: ofPoint.map((reading) => readingValues(reading, header.zone)),
  }));
  return writeXml({ R15: { En_Tete_Flux: headerValues(header), PRM } });
}

function headerValues({ sender, receiver, contract, createdAt }: R15Header): XmlContent {
  return {
    Identifiant_Flux: "R15",
    Libelle_Flux: "Index et consommations des PRM du segment C5",
    Version_XSD: "2.3.2",
    Identifiant_Emetteur: fitting(sender, 20),
    Identifiant_Destinataire: fitting(receiver, 20),
    Date_Creation: new Date(createdAt).toISOString(),
    Nature_Contrat: "GRD-F",
    Identifiant_Contrat: contract && fitting(contract, 20),
  };
}

function readingValues(reading: R15Reading, zone: Zone): XmlContent {
  const { status = "initial", from, to, kwh } = reading;
  const nature = reading.estimated ? "ESTIME" : "REEL";
  const ordinaryReason = kwh === undefined ? "MES" : "CYCL";
  return {
    Id_Releve: fitting(reading.readingId, 60),
    Date_Releve: zone.format(zone.startOf(to)),
    Id_Calendrier_Distributeur: "DI000002",
    Libelle_Calendrier_Distributeur: "Avec différenciation temporelle",
    Type_Client: 1,
    Niveau_Ouverture_Services: 2,
    Type_Compteur: "CCB",
    Statut_Releve: STATUS_CODES[status],
    Nature_Consommation: kwh === undefined ? undefined : nature,
    Motif_Releve: status === "rectified" ? "RECT" : ordinaryReason,
    Nature_Index: nature,
    Motif_Rectif: status === "cancelled" ? "CORR_IDX" : undefined,
    Date_Releve_Precedent: from && zone.format(zone.startOf(from)),
    Classe_Temporelle_Distributeur: gridValues(DISTRIBUTOR_GRID, reading),
    Classe_Temporelle: gridValues(SUPPLIER_GRID, reading),
  };
}

function gridValues(grid: readonly TimeClass[], reading: R15Reading): XmlContent[] {
  const { kwh, previousIndex = 0 } = reading;
  invariant(Number.isSafeInteger(kwh ?? 0) && Number.isSafeInteger(previousIndex), "R15 carries whole kWh only");
  const unit = { Unite_Mesure: "kWh", Sens_Mesure: reading.direction === "generation" ? 1 : 0 };
  return grid.flatMap(({ id, label, partOf }, position) => {
    const timeClass = { Id_Classe_Temporelle: id, Libelle_Classe_Temporelle: label };
    const previous = partOf(previousIndex);
    const current = partOf(previousIndex + (kwh ?? 0));
    const index = {
      ...timeClass,
      Rang_Cadran: position + 1,
      Classe_Mesure: 1,
      ...unit,
      Valeur: current,
      Valeur_Precedent: kwh === undefined ? undefined : previous,
      Nb_Chiffres_Cadran: Math.max(FEWEST_DIAL_DIGITS, String(Math.max(previous, current)).length),
      Indicateur_Passage_A_Zero: 0,
      Coefficient_Lecture: "1.0",
      Num_Serie: reading.meteringPoint.slice(-12),
    };
    if (kwh === undefined) return [index];
    return [index, { ...timeClass, Classe_Mesure: 2, ...unit, Valeur: current - previous }];
  });
}

function fitting(id: string, length: number): string {
  invariant(id.length >= 1 && id.length <= length, `R15 allows 1 to ${length} characters in place of "${id}"`);
  return id;
}
