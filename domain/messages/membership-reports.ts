import { csvLine } from "../csv-output.ts";
import { type MembershipRow, PERCENT_DECIMALS } from "../market/master-data.ts";
import { allPeriods, pointHistory, supplierOf } from "../market/point-history.ts";
import { formatDecimal } from "../numbers/decimal.ts";
import type { MemberData } from "../sharing/admission.ts";
import { membershipsOf } from "../sharing/confirmation.ts";
import { overlapOf } from "./holdings.ts";

/** The columns of a communities file, so that a grid operator can confirm the rows by uploading the report. */
export const MEMBERSHIPS_HEADER = csvLine([
  "community",
  "method",
  "metering_point",
  "direction",
  "key_percent",
  "participation_percent",
  "valid_from",
  "valid_to",
]);

export interface MembershipReport {
  readonly party: string;
  readonly line: string;
}

/** Reports for a point's grid operator and supplier on the unconfirmed memberships that a delivery adds. */
export function newMembershipReports(
  before: MemberData,
  after: MemberData,
  requireConfirmation: boolean,
): MembershipReport[] {
  const told = reportsOf(before, requireConfirmation);
  return [...reportsOf(after, requireConfirmation)].flatMap(([id, report]) => (told.has(id) ? [] : [report]));
}

function reportsOf(point: MemberData, requireConfirmation: boolean): Map<string, MembershipReport> {
  const held = allPeriods(pointHistory(point.rows));
  const reports = membershipsOf(point, requireConfirmation).unconfirmed.flatMap((claim) =>
    held
      .filter((period) => overlapOf(period, claim) && period.row.content.direction === claim.row.content.direction)
      .flatMap(({ row }) => [row.content.gridOperator, supplierOf(row.content)])
      .filter(Boolean)
      .map((party) => ({ party, line: lineOf(claim.row.content) })),
  );
  return new Map(reports.map((report) => [`${report.party}#${report.line}`, report]));
}

function lineOf(row: MembershipRow): string {
  const percent = (millionths: number | undefined): string =>
    millionths === undefined ? "" : formatDecimal(millionths, PERCENT_DECIMALS, 0);
  const { community, method, meteringPoint, direction, key, participation, validFrom, validTo = "" } = row;
  return csvLine([
    community,
    method,
    meteringPoint,
    direction,
    percent(key),
    percent(participation),
    validFrom,
    validTo,
  ]);
}
