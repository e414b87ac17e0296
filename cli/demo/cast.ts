import { writeCsv } from "../../domain/csv-output.ts";
import type { Language } from "../../domain/locales/language.ts";
import { gs1CheckDigit } from "../../domain/market/identifiers.ts";
import type { Direction, Metering } from "../../domain/market/master-data.ts";
import { ibanOf, peppolIdOf, vatNumberOf } from "./numbers.ts";
import { seeded } from "./random.ts";
import { household, type Shape, solar, twoShifts } from "./shapes.ts";

/* Who and what the sample market consists of. Every name and id is invented. */

export const PROFILE = "SYNTHETIC-HOUSEHOLD";
export const CLEARING = "CLEARING";
export const ALM_GRID = "GRID-ALM";
export const LEIE_GRID = "GRID-LEIE";
export const CONTROL_AREA = "AREA-EAST";
export const RETAIL = "BG-ALPENLICHT";
export const GREEN = "BG-SONNWERK";
export const TRADER = "BG-KORNHANDEL";
export const LOCAL_PLAYER = "BG-ALM-LOSSES";
export const CITY_SUPPLIER = "SUP-STADTSTROM";
export const SOLAR_SUPPLIER = "SUP-SONNWERK";
export const FLEMISH_SUPPLIER = "SUP-LINDE";
export const AUSTRIAN_COMMUNITY = "EEG-SONNENHANG";
export const FLEMISH_COMMUNITY = "CEC-DE-LINDE";

const PARTIES = [
  [CLEARING, "Almtaler Verrechnungsstelle GmbH", "operator", "Wehrgasse 12", "1050", "Wien", "AT"],
  [CONTROL_AREA, "Regelzone Ostalpen AG", "control_area_operator", "Wartestraße 4", "1220", "Wien", "AT"],
  [ALM_GRID, "Netz Almtal GmbH", "grid_operator", "Trafoweg 2", "4644", "Scharnstein", "AT"],
  [LEIE_GRID, "Netbeheer Leiestreek cv", "grid_operator", "Cabinestraat 9", "8500", "Kortrijk", "BE"],
  [RETAIL, "Alpenlicht Bilanzgruppe GmbH", "balance_group", "Kaigasse 5", "5020", "Salzburg", "AT"],
  [GREEN, "Sonnwerk Grünstrom GmbH", "balance_group", "Südring 18", "8010", "Graz", "AT"],
  [TRADER, "Kornhandel Énergie S.à r.l.", "balance_group", "Rue du Négoce 7", "1611", "Luxembourg", "LU"],
  [LOCAL_PLAYER, "Netz Almtal Verluste GmbH", "balance_group", "Trafoweg 2", "4644", "Scharnstein", "AT"],
  [CITY_SUPPLIER, "Stadtstrom Gmünd Vertrieb GmbH", "supplier", "Hauptplatz 3", "3950", "Gmünd", "AT"],
  [SOLAR_SUPPLIER, "Sonnwerk Vertrieb GmbH", "supplier", "Südring 18", "8010", "Graz", "AT"],
  [FLEMISH_SUPPLIER, "Linde Stroom bv", "supplier", "Dreef 21", "9000", "Gent", "BE"],
  [AUSTRIAN_COMMUNITY, "Energiegemeinschaft Sonnenhang", "community", "Hangweg 1", "4645", "Grünau", "AT"],
  [FLEMISH_COMMUNITY, "Energiegemeenschap De Linde", "community", "Lindeplein 1", "8500", "Kortrijk", "BE"],
] as const;

const LANGUAGES: Readonly<Record<string, Language>> = {
  [RETAIL]: "de",
  [CITY_SUPPLIER]: "de",
  [ALM_GRID]: "de",
  [AUSTRIAN_COMMUNITY]: "de",
  [LEIE_GRID]: "nl",
  [FLEMISH_SUPPLIER]: "nl",
  [FLEMISH_COMMUNITY]: "nl",
  [TRADER]: "fr",
};
const INVOICE_PREFIXES: Readonly<Record<string, string>> = { [ALM_GRID]: "ALM", [AUSTRIAN_COMMUNITY]: "EEG" };

export function partiesCsv(moved: Readonly<Record<string, string>> = {}): string {
  const header =
    "party_id,name,role,vat_number,vat_treatment,street,zip,city,country,iban,email,peppol_id,language,invoice_prefix,residual_balance_group";
  const rows = PARTIES.map(([id, name, role, street, zip, city, country], index) => {
    const vatNumber = vatNumberOf(country, index);
    const vatTreatment = country === "AT" ? "standard" : "reverse_charge";
    const localPlayer = id === ALM_GRID ? LOCAL_PLAYER : "";
    return [
      id,
      name,
      role,
      vatNumber,
      vatTreatment,
      moved[id] ?? street,
      zip,
      city,
      country,
      ibanOf(index),
      `desk@${id.toLowerCase()}.example`,
      peppolIdOf(country, vatNumber),
      LANGUAGES[id] ?? "",
      INVOICE_PREFIXES[id] ?? "",
      localPlayer,
    ];
  });
  return writeCsv(header.split(","), rows);
}

export function ibanOfParty(party: string): string {
  return ibanOf(PARTIES.findIndex(([id]) => id === party));
}

export interface Point {
  readonly id: string;
  readonly direction: Direction;
  readonly grid: string;
  readonly supplier: string;
  readonly balanceGroup: string;
  readonly metering: Metering;
  readonly shape: Shape;
  /** How far a quarter-hour may be off its shape. */
  readonly spread: number;
  readonly annualKwh?: number;
}

export const austrianId = (number: number): string => `AT009999046440${String(number).padStart(19, "0")}`;
const flemishId = (number: number): string => `5414999900000000${number}${gs1CheckDigit(`5414999900000000${number}`)}`;

const inAlm = { grid: ALM_GRID, metering: "quarter_hour" } as const;
const inLeie = { grid: LEIE_GRID, metering: "quarter_hour" } as const;
const ofRetail = { supplier: CITY_SUPPLIER, balanceGroup: RETAIL };
const ofGreen = { supplier: SOLAR_SUPPLIER, balanceGroup: GREEN };
const ofLinde = { supplier: FLEMISH_SUPPLIER, balanceGroup: RETAIL };
const roof = (peakKw: number): Pick<Point, "direction" | "shape" | "spread"> => ({
  direction: "generation",
  shape: solar(peakKw),
  spread: 0.2,
});
const home = (annualKwh: number): Pick<Point, "direction" | "shape" | "spread"> => ({
  direction: "consumption",
  shape: household(annualKwh),
  spread: 0.6,
});

export const FACTORY: Point = {
  id: austrianId(1),
  ...inAlm,
  ...ofRetail,
  direction: "consumption",
  shape: twoShifts(1_400),
  spread: 0.12,
};
export const SOLAR_PARK: Point = { id: austrianId(2), ...inAlm, ...ofGreen, ...roof(1_100) };
export const INTERCONNECTION = austrianId(3);

export const AUSTRIAN_MEMBERS: readonly Point[] = [
  { id: austrianId(11), ...inAlm, ...ofGreen, ...roof(24) },
  { id: austrianId(12), ...inAlm, ...ofRetail, ...home(5_200) },
  { id: austrianId(13), ...inAlm, ...ofRetail, ...home(18_000) },
  { id: austrianId(14), ...inAlm, ...ofGreen, ...home(3_400) },
];

export const FLEMISH_MEMBERS: readonly Point[] = [
  { id: flemishId(1), ...inLeie, ...ofGreen, ...roof(120) },
  { id: flemishId(2), ...inLeie, ...ofLinde, direction: "consumption", shape: twoShifts(22), spread: 0.3 },
  { id: flemishId(3), ...inLeie, ...ofRetail, ...home(42_000) },
];

const sizes = seeded("households");

/** The first ten have meters that are read daily. The others are read once a year, and are known by 14 digits. */
export const HOUSEHOLDS: readonly Point[] = Array.from({ length: 250 }, (_, index) => {
  const annualKwh = 1_800 + Math.round(sizes() * 42) * 100;
  const [id, metering] =
    index < 10 ? [austrianId(100 + index), "daily" as const] : [String(99_000_000_000_000 + index), "annual" as const];
  return { id, grid: ALM_GRID, metering, annualKwh, ...(index % 3 === 0 ? ofGreen : ofRetail), ...home(annualKwh) };
});

export const POINTS: readonly Point[] = [FACTORY, SOLAR_PARK, ...AUSTRIAN_MEMBERS, ...FLEMISH_MEMBERS, ...HOUSEHOLDS];

export function pointsCsv(points: readonly Point[], validFrom: string, withInterconnection = false): string {
  const header =
    "metering_point,direction,valid_from,grid_operator,supplier,balance_group,metering,profile,annual_kwh,neighbour_grid,meter_type,dcp_type";
  const rows = points.map(({ id, direction, grid, supplier, balanceGroup, metering, annualKwh }) => {
    const flemish = grid === LEIE_GRID ? ["SMR3", direction === "generation" ? "T010000" : ""] : ["", ""];
    return [
      id,
      direction,
      validFrom,
      grid,
      supplier,
      balanceGroup,
      metering,
      annualKwh ? PROFILE : "",
      annualKwh ?? "",
      "",
      ...flemish,
    ];
  });
  const link = [INTERCONNECTION, "import", validFrom, ALM_GRID, "", "", "quarter_hour", "", "", CONTROL_AREA, "", ""];
  return writeCsv(header.split(","), withInterconnection ? [...rows, link] : rows);
}

export function membersCsv(
  community: string,
  method: string,
  members: readonly Point[],
  keys: readonly number[] = [],
): string {
  const rows = members.map(({ id, direction }, index) => [
    community,
    method,
    id,
    direction,
    keys[index] || "",
    "2024-10-01",
  ]);
  return writeCsv(["community", "method", "metering_point", "direction", "key_percent", "valid_from"], rows);
}
