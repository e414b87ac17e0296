import { accountOf } from "../billing/payers.ts";
import type { BillingRecord } from "../billing/records.ts";
import { partOf } from "../billing/tariffs.ts";
import { LIMITS } from "./limits.ts";
import { type Place, type Problems, UnreadableFile } from "./problems.ts";
import type { Identifiers, RecordChecks } from "./record-checks.ts";

/** A record or row of the file at hand. */
export interface Placed<Content> {
  readonly content: Content;
  readonly place: Place;
  readonly position: number;
}

/** A file's input of billing. It is held whole, because the rows of a tariff or contract are checked together. */
export class BillingRecords {
  readonly all: Placed<BillingRecord>[] = [];
  readonly #problems: Problems;
  readonly #checks: RecordChecks;

  constructor(problems: Problems, checks: RecordChecks) {
    this.#problems = problems;
    this.#checks = checks;
  }

  /** Whether the record is fit to be stored. */
  add(content: BillingRecord, place: Place): boolean {
    if (this.all.length >= LIMITS.billingRowsPerFile) {
      const message = `the file holds more than ${LIMITS.billingRowsPerFile} rows for billing`;
      throw new UnreadableFile({ ...place, message, expected: "several smaller files" });
    }
    const row = {
      identifiers: { issuer: content.row.issuer, ...identifiersOf(content) },
      validity: "validFrom" in content.row ? content.row : undefined,
      subject: subjectOf(content),
    };
    if (!this.#checks.uniqueRow(row, place)) return false;
    this.all.push({ content, place: { file: this.#problems.file, ...place }, position: this.all.length });
    return true;
  }
}

function identifiersOf({ type, row }: BillingRecord): Identifiers {
  switch (type) {
    case "tariff":
      return { tariff: row.tariff, charge: row.charge, register: row.register };
    case "contract": {
      const { contract, payer, recipient, tariff, meteringPoint } = row;
      return { contract, payer, recipient, tariff, metering_point: meteringPoint };
    }
    case "instalment":
      return { contract: row.contract };
    case "customer":
      return { party_id: row.id };
    case "address":
      return { metering_point: row.meteringPoint };
    case "label":
    case "info":
      return { tariff: row.tariff };
    case "logo":
      return {};
  }
}

/** What a file may give only once. */
function subjectOf({ type, row }: BillingRecord): string {
  switch (type) {
    case "tariff": {
      const part = partOf(row) && ` (${partOf(row)})`;
      return `charge ${row.charge}${part} of ${row.issuer}'s tariff ${row.tariff} from ${row.validFrom}`;
    }
    case "contract":
      return `tariff ${row.tariff} of ${row.issuer}'s contract ${row.contract} from ${row.validFrom}`;
    case "instalment":
      return `the plan of ${row.issuer}'s contract ${row.contract} from ${row.validFrom}`;
    case "customer":
      return `party ${accountOf(row)}`;
    case "address":
      return `the address of ${row.meteringPoint}${row.issuer ? ` for ${row.issuer}` : ""}`;
    case "label":
      return `${row.source} in ${row.issuer}'s label ${row.label} for ${row.tariff ?? "all"} from ${row.validFrom}`;
    case "info":
      return `"${row.text}" in ${row.issuer}'s ${row.info} for ${row.tariff ?? "all"} from ${row.validFrom}`;
    case "logo":
      return "a logo";
  }
}
