import { Quality } from "../../market/records.ts";

/**
 * Every code of the Austrian layout, which the writer uses. No Austrian guide was available: these follow the D.99A
 * dialect of the neighbouring markets and are not confirmed by the clearing agent. Agree them with the recipient.
 */
export const AUSTRIAN_CODES = {
  syntax: "UNOC:3",
  partyQualifier: "ZZ",
  messageType: "MSCONS:D:99A:UN",
  documentName: "7::5",
  partyAgency: "60",
  locationAgency: "87",
  obis: { consumption: "1-1:1.9.0 P.01", generation: "1-1:2.9.0 P.01" },
  obisCodeList: "MP::174",
  unit: "KWH",
  qualifiers: { measured: "46", substitute: "79", estimated: "99" },
} as const;

/** What the qualifier of a QTY says of its value. */
export interface Status {
  readonly quality: Quality;
  /** The sender says that the value must not be used. */
  readonly isUnusable?: true;
  /** What it is, if it is not the energy of an interval. */
  readonly other?: string;
}

const MEASURED: Status = { quality: Quality.measured };
const SUBSTITUTE: Status = { quality: Quality.substitute };
export const ESTIMATED: Status = { quality: Quality.estimated };

/** As in D.04B and D.96A. */
export const STATUSES: ReadonlyMap<string, Status> = new Map([
  ["220", MEASURED], // true value
  ["46", MEASURED], // delivered quantity
  ["136", MEASURED], // period quantity
  ["79", MEASURED], // summed amount
  ["Z31", MEASURED], // delivery-note figure
  ["67", SUBSTITUTE],
  ["Z18", ESTIMATED], // provisional
  ["201", ESTIMATED], // proposed
  ["187", ESTIMATED], // forecast
  ["99", ESTIMATED],
  ["20", { ...ESTIMATED, isUnusable: true }],
  ["31", { ...ESTIMATED, other: "estimated annual volume" }],
]);

export const D99A_STATUSES: ReadonlyMap<string, Status> = new Map([
  ...STATUSES,
  [AUSTRIAN_CODES.qualifiers.measured, MEASURED],
  [AUSTRIAN_CODES.qualifiers.substitute, SUBSTITUTE],
  [AUSTRIAN_CODES.qualifiers.estimated, ESTIMATED],
]);

/** STS categories that only a substitute has: how it was made, and why. */
export const SUBSTITUTION_NOTES: ReadonlySet<string> = new Set(["Z32", "Z40"]);

export interface Unit {
  readonly symbol: string;
  /** Active energy is read as milliWh and active power as milliW; all else in millionths. */
  readonly measures: "energy" | "power" | "other";
  readonly decimals: number;
}

export const KWH: Unit = { symbol: "kWh", measures: "energy", decimals: 6 };
export const KW: Unit = { symbol: "kW", measures: "power", decimals: 6 };
const WH: Unit = { symbol: "Wh", measures: "energy", decimals: 3 };
const MW: Unit = { symbol: "MW", measures: "power", decimals: 9 };

export function otherUnit(symbol: string): Unit {
  return { symbol, measures: "other", decimals: 6 };
}

export const KVARH = otherUnit("kvarh");

export const UNITS: ReadonlyMap<string, Unit> = new Map([
  ["KWH", KWH],
  ["WHR", WH],
  ["WH", WH],
  ["MWH", { symbol: "MWh", measures: "energy", decimals: 9 }],
  ["GWH", { symbol: "GWh", measures: "energy", decimals: 12 }],
  ["KWT", KW],
  ["KW", KW],
  ["WTT", { symbol: "W", measures: "power", decimals: 3 }],
  ["MAW", MW],
  ["MW", MW],
  ["K3", KVARH],
  ["KVR", otherUnit("kvar")],
  ["D54", otherUnit("W/m2")],
  ["MTS", otherUnit("m/s")],
  ["MTQ", otherUnit("m3")],
]);

/** LOC qualifiers that name a metering point or a market location. */
export const METERING_POINT_QUALIFIERS: ReadonlySet<string> = new Set(["172", "90"]);

/** BGM document names whose values look like metered energy and are not. */
export const UNSETTLED_DOCUMENTS: ReadonlyMap<string, string> = new Map([["Z45", "redispatch data"]]);

export const CANCELLATION = { function: "1", useCase: "13006" } as const;

/** The Danish dialect has a product in LIN instead of an OBIS code. This is the only one known to be metered energy. */
export const DANISH_CONSUMPTION = "9011";

/** Parties, contacts, prices, characteristics and free text, which say nothing that settlement needs. */
export const IRRELEVANT_TAGS: ReadonlySet<string> = new Set(
  "ALC CCI CAV COM CTA CUX FTX GIR GPO IDE IMD MOA NAD PCD PRI SEQ TAX UNS".split(" "),
);
