import { LIMITS } from "../../../intake/limits.ts";
import { UnreadableFile } from "../../../intake/problems.ts";
import type { ReadContext } from "../../../intake/reader.ts";
import { DAY_TYPES, SEASONS, type TypicalDays } from "../../../market/records.ts";
import { hasMoreDecimals, parseDecimal } from "../../../numbers/decimal.ts";
import { QUARTER_HOUR_MS, QUARTER_HOURS_PER_DAY } from "../../../time/quarter-hour.ts";
import type { Fields } from "../fields.ts";
import { columnOf, type Layout, type RowReader, type Sheet } from "../layout.ts";
import { parseTimeOfDay } from "../stamp-text.ts";
import { Vocabulary } from "../words.ts";

const WATT_DECIMALS = 6;
const KILOWATT_DECIMALS = 9;
const VALUES_PER_TABLE = SEASONS.length * DAY_TYPES.length * QUARTER_HOURS_PER_DAY;
const MOST_TABLES = Math.floor(LIMITS.recordsPerFile / VALUES_PER_TABLE);
const SEASON_WORDS = Vocabulary.of(SEASONS);
const DAY_TYPE_WORDS = Vocabulary.of(DAY_TYPES, { weekday: "workday" });

interface Draft {
  readonly line: number;
  /** NaN where no row has given a value yet. */
  readonly table: { [Season in keyof TypicalDays["microWatts"]]: Record<(typeof DAY_TYPES)[number], number[]> };
}

export const TYPICAL_DAYS: Layout = {
  format: "typical-days-csv",
  title: "typical-day profiles",
  columns: {
    profile_id: { heading: /^profile$/ },
    period: {},
    day: {},
    timestamp: {},
    watts: { heading: /^(watt|w|kw)$/, holds: "number" },
  },
  open: openTypicalDays,
};

function openTypicalDays(sheet: Sheet): RowReader {
  const drafts = new Map<string, Draft>();
  const decimals = columnOf(sheet, "watts")?.words === "kw" ? KILOWATT_DECIMALS : WATT_DECIMALS;
  return {
    read(fields: Fields): void {
      const profile = fields.id("profile_id");
      const draft = drafts.get(profile) ?? emptyDraft(fields.line);
      if (drafts.set(profile, draft).size > MOST_TABLES) {
        const message = `the file holds more than ${MOST_TABLES} profiles`;
        throw new UnreadableFile({ line: fields.line, message, expected: "several smaller files" });
      }
      const day = draft.table[fields.word("period", SEASON_WORDS)][fields.word("day", DAY_TYPE_WORDS)];
      const slot = slotOf(fields);
      const microWatts = microWattsOf(fields, decimals);
      if (!Number.isNaN(day[slot]) && day[slot] !== microWatts) {
        throw fields.fault("timestamp", `profile ${profile} has two values for this period, day and time`, "one value");
      }
      day[slot] = microWatts;
    },
    finish(): void {
      for (const [profile, draft] of drafts) deliver(profile, draft, sheet.context);
    },
  };
}

function emptyDraft(line: number): Draft {
  const emptyDay = (): number[] => new Array(QUARTER_HOURS_PER_DAY).fill(Number.NaN);
  const emptySeason = (): Draft["table"]["winter"] => ({
    workday: emptyDay(),
    saturday: emptyDay(),
    sunday: emptyDay(),
  });
  return { line, table: { winter: emptySeason(), summer: emptySeason(), transition: emptySeason() } };
}

function slotOf(fields: Fields): number {
  const slot = (parseTimeOfDay(fields.text("timestamp"))?.sinceMidnightMs ?? Number.NaN) / QUARTER_HOUR_MS;
  if (Number.isInteger(slot) && slot < QUARTER_HOURS_PER_DAY) return slot;
  throw fields.fault("timestamp", "not the start of a quarter-hour", "00:00 to 23:45");
}

function microWattsOf(fields: Fields, decimals: number): number {
  const number = fields.number("watts");
  const microWatts = parseDecimal(number, decimals);
  if (microWatts === undefined || microWatts < 0) throw fields.fault("watts", "not a mean power", "0 or more watts");
  if (hasMoreDecimals(number, decimals)) fields.warnOnce("watts", `values are rounded to ${decimals} decimals`);
  return microWatts;
}

function deliver(profile: string, { line, table }: Draft, { sink, problems }: ReadContext): void {
  const absent = SEASONS.flatMap((season) =>
    DAY_TYPES.flatMap((day) =>
      table[season][day].flatMap((value, slot) => (Number.isNaN(value) ? `${season} ${day} ${timeOf(slot)}` : [])),
    ),
  );
  if (absent.length === 0) {
    sink.record({ type: "typicalDays", table: { profile, microWatts: table } }, { line });
    return;
  }
  const message = `profile ${profile} lacks ${absent.length} of its ${VALUES_PER_TABLE} values, first ${absent[0]}`;
  problems.error({ line, message, expected: "96 quarter-hours for each of three periods and three kinds of day" });
}

function timeOf(slot: number): string {
  return new Date(slot * QUARTER_HOUR_MS).toISOString().slice(11, 16);
}
