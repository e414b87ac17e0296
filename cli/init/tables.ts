import { writeCsv } from "../../domain/csv-output.ts";
import { formatDecimal } from "../../domain/numbers/decimal.ts";
import type { Month } from "../../domain/time/local-date.ts";
import { shift } from "../../domain/time/quarter-hour.ts";
import { ibanOf, peppolIdOf, vatNumberOf } from "../demo/numbers.ts";
import { seeded } from "../demo/random.ts";
import { type Shape, sample, whOf, ZONE } from "../demo/shapes.ts";
import type { TemplateFile } from "./template.ts";

/* The tables that the templates have in common. Their text is ASCII, which every spreadsheet opens unharmed. */

type Row = Readonly<Record<string, string | number>>;

export interface ExampleParty {
  readonly id: string;
  readonly name: string;
  readonly role: string;
  /** Has no VAT number. */
  readonly isPrivate?: boolean;
  /** Further columns. */
  readonly cells?: Row;
}

export interface ExamplePoint {
  readonly id: string;
  readonly direction: "consumption" | "generation";
  /** Of a meter that gives quarter-hours. */
  readonly shape?: Shape;
  /** Further columns. */
  readonly cells?: Row;
}

export const GRID = "EXAMPLE-GRID";
export const GRID_OPERATOR: ExampleParty = { id: GRID, name: "Example Grid Ltd", role: "grid_operator" };

const TOWN = { zip: "9999", city: "Exampleton", country: "AT" };
/** How far a quarter-hour may be off its shape. */
const SPREAD = 0.3;

/** Has the 33 characters of an Austrian id. */
export function pointId(number: number): string {
  return `AT00999909999EXAMPLE${String(number).padStart(13, "0")}`;
}

/** The columns are those that any row has. */
export function tableOf(name: string, about: string, rows: readonly Row[]): TemplateFile {
  const header = [...new Set(rows.flatMap(Object.keys))];
  const cells = rows.map((row) => header.map((column) => row[column] ?? ""));
  return { name, about, content: writeCsv(header, cells) };
}

export function partiesTable(about: string, parties: readonly ExampleParty[]): TemplateFile {
  const rows = parties.map(({ id, name, role, isPrivate, cells }, index) => {
    const vatNumber = isPrivate ? "" : vatNumberOf("AT", index);
    return {
      party_id: id,
      name,
      role,
      street: `Example Street ${index + 1}`,
      ...TOWN,
      vat_number: vatNumber,
      peppol_id: vatNumber && peppolIdOf("AT", vatNumber),
      iban: ibanOf(index),
      email: `office@${id.toLowerCase()}.example`,
      ...cells,
    };
  });
  return tableOf("parties.csv", about, rows);
}

export function pointsTable(points: readonly ExamplePoint[], from: string): TemplateFile {
  const rows = points.map(({ id, direction, cells }) => ({
    metering_point: id,
    direction,
    valid_from: from,
    grid_operator: GRID,
    metering: "quarter_hour",
    ...cells,
  }));
  return tableOf("metering-points.csv", "the meters", rows);
}

export function addressesTable(points: readonly ExamplePoint[]): TemplateFile {
  const rows = points.map(({ id }, index) => ({ metering_point: id, street: `Meter Lane ${index + 1}`, ...TOWN }));
  return tableOf("addresses.csv", "where the meters are, as invoices show it", rows);
}

export function energyTable(points: readonly ExamplePoint[], month: Month): TemplateFile {
  const local = ZONE.month(month);
  const rows = points.flatMap(({ id, direction, shape }) => {
    const values = shape ? whOf(sample(local, shape, seeded(`${id} ${month}`), SPREAD)) : [];
    return values.map((wh, offset) => ({
      metering_point: id,
      direction,
      start: ZONE.format(shift(local.start, offset)),
      kwh: formatDecimal(wh, 3),
    }));
  });
  return tableOf("energy.csv", "a value per meter and quarter-hour", rows);
}
