import type { ReadContext } from "../../intake/reader.ts";
import { type LocalDate, parseLocalDate } from "../../time/local-date.ts";
import { DATE_TIME_EXPECTED, parseDateTime } from "../xml/date-time.ts";
import { detached, type Element } from "../xml/element.ts";

const MOST_MEMOIZED = 4096;
const IN_FIRST_HOUR = /^.{10}T00/;

/** The local dates of reading stamps. A flow repeats a few stamps many times, so they are remembered. */
export class ReadingDates {
  readonly #context: ReadContext;
  readonly #known = new Map<string, LocalDate>();

  constructor(context: ReadContext) {
    this.#context = context;
  }

  /** Reports a stamp that is not valid. */
  of({ name: field, line, text }: Element): LocalDate | undefined {
    const known = this.#known.get(text);
    if (known) return known;
    const stamp = detached(text);
    const date = this.#parse(stamp);
    if (date === undefined) {
      this.#context.problems.error({
        line,
        field,
        value: stamp,
        message: "not a valid date",
        expected: DATE_TIME_EXPECTED,
      });
      return undefined;
    }
    if (this.#known.size >= MOST_MEMOIZED) this.#known.clear();
    this.#known.set(stamp, date);
    return date;
  }

  #parse(stamp: string): LocalDate | undefined {
    const { zone } = this.#context;
    const instant = parseDateTime(stamp, zone);
    if (instant === undefined) return parseLocalDate(stamp);
    // A midnight reading belongs to the day that it names, even if its offset is not the market's.
    return IN_FIRST_HOUR.test(stamp) ? parseLocalDate(stamp.slice(0, 10)) : zone.dateAt(instant);
  }
}
