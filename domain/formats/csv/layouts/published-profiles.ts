import { Quality } from "../../../market/records.ts";
import { divideRounded } from "../../../numbers/decimal.ts";
import { PROFILE_DECIMALS } from "../../../numbers/energy.ts";
import { QUARTER_HOUR_MS, type QuarterHour, shift } from "../../../time/quarter-hour.ts";
import { Fields, RowFault } from "../fields.ts";
import { type Layout, type RowReader, type Sheet, unused } from "../layout.ts";
import { exactAmount, isNegative, NO_VALUE, PARTS, storedValue } from "../quantity.ts";
import { onQuarterHour } from "../series-clock.ts";
import { KWH, type Unit } from "../units.ts";

const KW_PER_1000_KWH: Unit = { measures: "power", exponent: 3 };
/** The first that a row gives holds: the measured one, the one adjusted to the weather, the one prepared in advance. */
const ENEDIS_COEFFICIENTS = ["coefficient_dynamique", "coefficient_ajuste", "coefficient_prepare"];

/** APCS numbers its profiles. `names` is absent for a file that came without its list of categories. */
export function apcsProfiles(names?: ReadonlyMap<string, string>): Layout {
  return {
    format: "apcs-profiles",
    title: "APCS profiles",
    isForeign: true,
    zone: "UTC",
    columns: { typnummer: {}, zeit: { heading: /^zeit( utc)?$/, holds: "time" }, wert: { holds: "number" } },
    open: (sheet) => openApcs(sheet, names),
  };
}

export const ENEDIS_PROFILES: Layout = {
  format: "enedis-profiles-csv",
  title: "Enedis profiles",
  isForeign: true,
  zone: "Europe/Paris",
  dateOrder: "dmy",
  columns: {
    horodate: { holds: "time" },
    sous_profil: {},
    categorie: unused(/^categorie$/),
    coefficient_prepare: { holds: "number" },
    coefficient_ajuste: { holds: "number", optional: true },
    coefficient_dynamique: { holds: "number", optional: true },
  },
  open: openEnedis,
};

function openApcs(sheet: Sheet, names: ReadonlyMap<string, string> | undefined): RowReader {
  return {
    read(fields: Fields): void {
      const number = fields.number("typnummer");
      if (names === undefined) fields.warnOnce("typnummer", "without Kategorien.csv, profiles are named by number");
      const profile = names ? names.get(number) : number;
      if (profile === undefined) throw fields.fault("typnummer", "not a known profile", "a number in Kategorien.csv");
      const end = instantOf(fields, "zeit");
      const amount = exactAmount(shareOf(fields, "wert"), KWH, PROFILE_DECIMALS, QUARTER_HOUR_MS);
      const value = storedValue(amount, fields.line, sheet.context.problems);
      const writer = sheet.context.sink.series({ kind: "profile", profile }, { line: fields.line });
      writer.add(shift(end, -1), end, value, Quality.measured, fields.line);
    },
  };
}

async function openEnedis(sheet: Sheet): Promise<RowReader> {
  const marksEnds = sheet.context.hints.timestamps === "end";
  const firstQuarterPast = await firstOddQuarterHour(sheet);
  return {
    read(fields: Fields): void {
      const column = ENEDIS_COEFFICIENTS.find((name) => !NO_VALUE.test(fields.text(name)));
      if (column === undefined) {
        fields.warnOnce("coefficient_prepare", "rows without a coefficient are left as gaps");
        return;
      }
      const stamp = instantOf(fields, "horodate");
      const length = stamp >= firstQuarterPast - (marksEnds ? 0 : 1) ? 1 : 2;
      const start = marksEnds ? shift(stamp, -length) : stamp;
      // A coefficient of 1 throughout a year comes to 1,000 kWh.
      const amount = exactAmount(shareOf(fields, column), KW_PER_1000_KWH, PROFILE_DECIMALS, length * QUARTER_HOUR_MS);
      const value = Number(divideRounded(amount, PARTS * hoursInYearOf(start, fields)));
      const writer = sheet.context.sink.series(
        { kind: "profile", profile: fields.id("sous_profil") },
        { line: fields.line },
      );
      writer.add(start, shift(start, length), value, Quality.measured, fields.line);
    },
  };
}

/** Where half-hour steps give way to quarter-hours. The rows come in any order. */
async function firstOddQuarterHour(sheet: Sheet): Promise<number> {
  const fields = new Fields(sheet);
  let first = Infinity;
  for await (const batch of sheet.table.batches(sheet.header.line)) {
    for (const row of batch) {
      fields.row = row;
      try {
        const stamp = instantOf(fields, "horodate");
        if (stamp % 2 === 1) first = Math.min(first, stamp);
      } catch (error) {
        // The row's fault is listed when its turn comes.
        if (!(error instanceof RowFault)) throw error;
      }
    }
  }
  return first;
}

function hoursInYearOf(start: QuarterHour, fields: Fields): bigint {
  const year = new Date(fields.zone("horodate").wallTimeAt(start * QUARTER_HOUR_MS)).getUTCFullYear();
  return year % 4 === 0 ? 8784n : 8760n;
}

function instantOf(fields: Fields, field: string): QuarterHour {
  const stamp = fields.stamp(field);
  const [instant, other] = stamp.instants;
  if (instant !== undefined && other === undefined) return onQuarterHour(instant, stamp, fields.line);
  throw fields.fault(field, "the clocks skipped this time or showed it twice", "a time with its offset, as published");
}

function shareOf(fields: Fields, field: string): string {
  const number = fields.number(field);
  if (isNegative(number)) throw fields.fault(field, "the value is negative", "0 or more");
  return number;
}
