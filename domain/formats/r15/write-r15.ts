import type { Flow } from "../../market/master-data.ts";
import type { MeterReading } from "../../market/records.ts";
import { invariant } from "../../refusal.ts";
import type { LocalDate } from "../../time/local-date.ts";
import type { Zone } from "../../time/zone.ts";
import { textElement } from "../xml/escape.ts";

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

/** An R15 document of schema 2.3.2, in pieces. Readings of one point that follow each other share a PRM. */
export function* writeR15(header: R15Header, readings: Iterable<R15Reading>): Iterable<string> {
  yield `<?xml version="1.0" encoding="UTF-8"?>\n<R15>\n${block(1, "En_Tete_Flux", headerValues(header))}`;
  let point: string | undefined;
  for (const reading of readings) {
    if (reading.meteringPoint !== point) {
      if (point !== undefined) yield "  </PRM>\n";
      point = reading.meteringPoint;
      yield `  <PRM>\n    ${textElement("Id_PRM", point)}\n`;
    }
    const grids = [
      ...gridBlocks("Classe_Temporelle_Distributeur", DISTRIBUTOR_GRID, reading),
      ...gridBlocks("Classe_Temporelle", SUPPLIER_GRID, reading),
    ];
    yield block(2, "Donnees_Releve", readingValues(reading, header.zone), grids.join(""));
  }
  invariant(point !== undefined, "an R15 flow needs at least one reading");
  yield "  </PRM>\n</R15>\n";
}

/** By element, in the schema's order. What is undefined is left out. */
type Values = Readonly<Record<string, string | number | undefined>>;

function block(depth: number, name: string, values: Values, nested = ""): string {
  const indent = "  ".repeat(depth);
  let lines = "";
  for (const [field, value] of Object.entries(values)) {
    if (value !== undefined) lines += `${indent}  ${textElement(field, String(value))}\n`;
  }
  return `${indent}<${name}>\n${lines}${nested}${indent}</${name}>\n`;
}

function headerValues({ sender, receiver, contract, createdAt }: R15Header): Values {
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

function readingValues(reading: R15Reading, zone: Zone): Values {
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
  };
}

function gridBlocks(name: string, grid: readonly TimeClass[], reading: R15Reading): string[] {
  const { kwh, previousIndex = 0 } = reading;
  invariant(Number.isSafeInteger(kwh ?? 0) && Number.isSafeInteger(previousIndex), "R15 carries whole kWh only");
  const unit = { Unite_Mesure: "kWh", Sens_Mesure: reading.direction === "generation" ? 1 : 0 };
  return grid.flatMap(({ id, label, partOf }, position) => {
    const timeClass = { Id_Classe_Temporelle: id, Libelle_Classe_Temporelle: label };
    const [previous, current] = [partOf(previousIndex), partOf(previousIndex + (kwh ?? 0))];
    const index = block(3, name, {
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
    });
    if (kwh === undefined) return [index];
    return [index, block(3, name, { ...timeClass, Classe_Mesure: 2, ...unit, Valeur: current - previous })];
  });
}

function fitting(id: string, length: number): string {
  invariant(id.length >= 1 && id.length <= length, `R15 allows 1 to ${length} characters in place of "${id}"`);
  return id;
}
