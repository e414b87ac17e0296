import { failedCheckDigit, identifierFault } from "../market/identifiers.ts";
import type { Validity } from "../market/master-data.ts";
import type { MarketRecord, MeterReading, SeriesKey } from "../market/records.ts";
import { daysBetween, yearOf } from "../time/local-date.ts";
import { LIMITS } from "./limits.ts";
import type { Place, Problem, Problems } from "./problems.ts";

/** By the name of their column. Undefined is an optional id that was left out. */
export type Identifiers = Readonly<Record<string, string | undefined>>;

/** The checks that hold whatever format a series or record came in. */
export class RecordChecks {
  readonly #problems: Problems;
  readonly #warnedIds = new Set<string>();
  readonly #lineOfRow = new Map<string, number | undefined>();

  constructor(problems: Problems) {
    this.#problems = problems;
  }

  series(key: SeriesKey, place: Place): void {
    this.#identifiers(identifiersOfSeries(key), place);
  }

  /** Whether the record is fit to be stored. */
  record(record: MarketRecord, place: Place): boolean {
    const errorsBefore = this.#problems.errors.length;
    this.#identifiers(identifiersOfRecord(record), place);
    const fault = faultOf(record);
    if (fault) this.#problems.error({ ...place, ...fault });
    else this.#repetition(record, place);
    return this.#problems.errors.length === errorsBefore;
  }

  /** The same for a row whose subject a file may give only once. */
  uniqueRow(row: { identifiers: Identifiers; validity?: Validity; subject: string }, place: Place): boolean {
    const errorsBefore = this.#problems.errors.length;
    this.#identifiers(row.identifiers, place);
    const fault = (row.validity && faultOfValidity(row.validity)) ?? this.#repeated(row.subject, place);
    if (fault) this.#problems.error({ ...place, ...fault });
    return this.#problems.errors.length === errorsBefore;
  }

  #identifiers(identifiers: Identifiers, place: Place): void {
    for (const field in identifiers) {
      const value = identifiers[field];
      if (value === undefined) continue;
      const expected = identifierFault(value);
      if (expected) this.#problems.error({ ...place, field, value, message: "not a usable id", expected });
      const scheme = failedCheckDigit(value);
      if (scheme === undefined || this.#warnedIds.has(value)) continue;
      if (this.#warnedIds.size < LIMITS.listedProblems) this.#warnedIds.add(value);
      this.#problems.warn({ ...place, field, value, message: `the ${scheme} check digit does not match` });
    }
  }

  #repetition(record: MarketRecord, place: Place): void {
    const subject = subjectOf(record);
    const fault = subject === undefined ? undefined : this.#repeated(subject, place);
    if (!fault) return;
    if (record.type === "meteringPoint" || record.type === "membership") {
      this.#problems.warn({ ...place, message: `${fault.message}; the later row replaces the earlier one whole` });
    } else this.#problems.error({ ...place, ...fault });
  }

  #repeated(subject: string, place: Place): Problem | undefined {
    if (!this.#lineOfRow.has(subject)) {
      this.#lineOfRow.set(subject, place.line);
      return undefined;
    }
    const line = this.#lineOfRow.get(subject);
    return { message: `${subject} is given twice${line ? `, first on line ${line}` : ""}`, expected: "one of the two" };
  }
}

function subjectOf(record: MarketRecord): string | undefined {
  switch (record.type) {
    case "config":
      return "the market's configuration";
    case "party":
      return `party ${record.party.id}`;
    case "typicalDays":
      return `profile ${record.table.profile}`;
    case "mandate":
      return `mandate ${record.mandate.id} of ${record.mandate.issuer}`;
    case "meteringPoint":
      return `${record.row.meteringPoint} ${record.row.direction} from ${record.row.validFrom}`;
    case "membership":
      return `${record.row.meteringPoint} ${record.row.direction} in ${record.row.community} from ${record.row.validFrom}`;
    default:
      return undefined;
  }
}

function faultOf(record: MarketRecord): Problem | undefined {
  if (record.type === "reading") return faultOfReading(record.reading);
  return record.type === "meteringPoint" || record.type === "membership" ? faultOfValidity(record.row) : undefined;
}

function faultOfValidity({ validFrom, validTo }: Validity): Problem | undefined {
  if (validTo === undefined || validTo >= validFrom) return undefined;
  return { field: "valid_to", value: validTo, message: "ends before it starts", expected: `${validFrom} or later` };
}

function faultOfReading({ to, from = to, milliWh = 0 }: MeterReading): Problem | undefined {
  const value = `${from} to ${to}`;
  if (yearOf(from) < LIMITS.earliestYear || yearOf(to) >= LIMITS.latestYear) {
    return {
      message: "the reading is out of range",
      value,
      expected: `${LIMITS.earliestYear} to ${LIMITS.latestYear}`,
    };
  }
  if (to < from) return { message: "the reading ends before it starts", value, expected: "an end after the start" };
  if (daysBetween(from, to) > LIMITS.periodDays) {
    return { message: "the reading period is too long", value, expected: `at most ${LIMITS.periodDays} days` };
  }
  if (!(Math.abs(milliWh) <= LIMITS.valueMilliWh)) {
    return { message: "the reading's energy is too large", expected: "at most 1,000,000,000 kWh" };
  }
  return undefined;
}

function identifiersOfSeries(key: SeriesKey): Identifiers {
  switch (key.kind) {
    case "energy":
      return { metering_point: key.meteringPoint || undefined };
    case "community":
      return { metering_point: key.meteringPoint || undefined, community: key.community || undefined };
    case "schedule":
      return { balance_group: key.balanceGroup, counterparty: key.counterparty };
    case "profile":
      return { profile: key.profile };
    case "reserve":
      return { provider: key.provider, metering_point: key.meteringPoint || undefined };
    case "shared":
      return {
        "Grid Access Provider": key.gridOperator,
        "Balance Responsible Party": key.balanceGroup,
        "Balance Supplier": key.supplier,
        "Meter Type": key.meterType || undefined,
        "DCP Type": key.dcpType || undefined,
      };
    default:
      return {};
  }
}

function identifiersOfRecord(record: MarketRecord): Identifiers {
  switch (record.type) {
    case "party":
      return {
        party_id: record.party.id,
        residual_balance_group: record.party.residualBalanceGroup,
        aggregation_sender: record.party.aggregationSender,
      };
    case "meteringPoint":
      return {
        metering_point: record.row.meteringPoint,
        grid_operator: record.row.gridOperator,
        supplier: record.row.supplier,
        balance_group: record.row.balanceGroup,
        profile: record.row.profile,
        neighbour_grid: record.row.neighbourGrid,
        meter_type: record.row.meterType,
        dcp_type: record.row.dcpType,
      };
    case "membership":
      return { community: record.row.community, metering_point: record.row.meteringPoint };
    case "reading":
      return { metering_point: record.reading.meteringPoint };
    case "typicalDays":
      return { profile_id: record.table.profile };
    case "payment":
      return { issuer: record.payment.issuer, party: record.payment.party };
    case "mandate":
      return { issuer: record.mandate.issuer, payer: record.mandate.payer };
    default:
      return {};
  }
}
