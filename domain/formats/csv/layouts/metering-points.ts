import { isOutsideClearing, METERINGS, type MeteringPointRow } from "../../../market/master-data.ts";
import { hasMoreDecimals, parseDecimal } from "../../../numbers/decimal.ts";
import type { Fields, RowFault } from "../fields.ts";
import { type Column, columnOf, type Layout, type RowReader, type Sheet } from "../layout.ts";
import { unitIn } from "../units.ts";
import { Vocabulary, YES_OR_NO } from "../words.ts";
import { DIRECTION_WORDS } from "./series.ts";
import { VALIDITY_COLUMNS, validityOf } from "./validity.ts";

const WH_DECIMALS = 3;
/** Austria's names: a load profile meter, and a smart meter in its extended and its standard configuration. */
const METERING_WORDS = Vocabulary.of(METERINGS, { LPZ: "quarter_hour", IME: "quarter_hour", IMS: "daily" });

export const METERING_POINTS: Layout = {
  format: "metering-points-csv",
  title: "metering points",
  columns: {
    metering_point: {},
    direction: {},
    ...VALIDITY_COLUMNS,
    grid_operator: {},
    supplier: { optional: true },
    balance_group: { optional: true },
    metering: {},
    profile: { optional: true },
    annual_kwh: { optional: true, holds: "number", heading: /^annual [km]?wh$/ },
    neighbour_grid: { optional: true, heading: /^neighbor grid$/ },
    meter_type: { optional: true },
    dcp_type: { optional: true },
    daily_delivery: { optional: true },
    scheduled_plant: { optional: true },
  },
  open: pointReader,
};

/** An empty balance group is taken as meant only if the file has no balance group and the row no supplier. */
function pointReader(sheet: Sheet): RowReader {
  const { problems, sink } = sheet.context;
  let firstWithoutGroup: RowFault | undefined;
  let hasGroups = false;
  return {
    read(fields: Fields): void {
      const row = rowOf(fields, sheet);
      if (row.direction === "import" || row.direction === "export") checkInterconnection(row, fields);
      else if (row.neighbourGrid !== undefined) {
        throw fields.fault("neighbour_grid", "only an import or export point has a neighbour", "an empty cell");
      }
      hasGroups ||= row.balanceGroup !== undefined;
      if (isOutsideClearing(row)) {
        if (hasGroups || (row.supplier && columnOf(sheet, "balance_group"))) throw missingGroup(row, fields);
        firstWithoutGroup ??= missingGroup(row, fields);
      }
      if (row.metering !== "quarter_hour" && row.profile === undefined) {
        throw fields.fault("profile", `a point with ${row.metering} metering needs a profile`, "a profile such as H0");
      }
      sink.record({ type: "meteringPoint", row }, { line: fields.line });
    },
    finish(): void {
      if (!firstWithoutGroup) return;
      const message = "the points have no balance group: they can be shared and billed, but no clearing counts them";
      if (hasGroups) problems.error(firstWithoutGroup.problem);
      else problems.warn({ line: firstWithoutGroup.problem.line, message });
    },
  };
}

function rowOf(fields: Fields, sheet: Sheet): MeteringPointRow {
  const flag = (name: string): boolean | undefined => fields.ifGiven(name, (field) => fields.word(field, YES_OR_NO));
  return {
    meteringPoint: fields.id("metering_point"),
    direction: fields.word("direction", DIRECTION_WORDS),
    ...validityOf(fields),
    gridOperator: fields.id("grid_operator"),
    supplier: fields.optionalId("supplier"),
    balanceGroup: fields.optionalId("balance_group"),
    metering: fields.word("metering", METERING_WORDS),
    profile: fields.optionalId("profile"),
    annualWh: fields.ifGiven("annual_kwh", () => annualWhOf(fields, columnOf(sheet, "annual_kwh") as Column)),
    neighbourGrid: fields.optionalId("neighbour_grid"),
    meterType: fields.optionalId("meter_type"),
    dcpType: fields.optionalId("dcp_type"),
    dailyDelivery: flag("daily_delivery"),
    scheduledPlant: flag("scheduled_plant"),
  };
}

function annualWhOf(fields: Fields, column: Column): number {
  const number = fields.number(column);
  const decimals = WH_DECIMALS + (/ wh$| mwh$/.test(column.words) ? (unitIn(column.words)?.exponent ?? 0) : 0);
  const annualWh = parseDecimal(number, decimals);
  if (annualWh !== undefined && annualWh >= 0 && !hasMoreDecimals(number, decimals)) return annualWh;
  throw fields.fault(column, "not an annual value", `a year's energy, 0 or more, with at most ${decimals} decimals`);
}

function checkInterconnection(row: MeteringPointRow, fields: Fields): void {
  if (row.neighbourGrid === undefined || row.neighbourGrid === row.gridOperator) {
    const message = `an ${row.direction} point needs a neighbour`;
    throw fields.fault("neighbour_grid", message, "the grid operator on the other side");
  }
  for (const field of ["balance_group", "supplier"]) {
    if (fields.text(field) === "") continue;
    throw fields.fault(field, `an ${row.direction} point belongs to no balance group or supplier`, "an empty cell");
  }
}

function missingGroup({ direction }: MeteringPointRow, fields: Fields): RowFault {
  const expected = "the balance group's id; points that are only shared and billed go in a file without this column";
  return fields.fault("balance_group", `a ${direction} point needs a balance group`, expected);
}
