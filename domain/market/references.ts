import type { Role } from "./master-data.ts";
import type { MarketRecord, SeriesKey } from "./records.ts";

/** An id that a series or row uses, and that should be registered. */
export interface Reference {
  /** A party is named by the role that it plays here. */
  readonly to: Role | "counterparty" | "point" | "profile";
  readonly id: string;
  /** Its column. */
  readonly field: string;
}

export function isOfParty<Use extends Pick<Reference, "to">>(reference: Use): reference is Use & { readonly to: Role } {
  return !["counterparty", "point", "profile"].includes(reference.to);
}

/** None for an id that is left out. */
function named(to: Reference["to"], id: string | undefined, field: string = to): Reference[] {
  return id ? [{ to, id, field }] : [];
}

export function referencesOfSeries(key: SeriesKey): Reference[] {
  switch (key.kind) {
    case "energy":
      return named("point", key.meteringPoint, "metering_point");
    case "community":
      return [...named("point", key.meteringPoint, "metering_point"), ...named("community", key.community)];
    case "schedule":
      return [...named("balance_group", key.balanceGroup), ...named("counterparty", key.counterparty)];
    case "reserve":
      return [
        ...named("reserve_provider", key.provider, "provider"),
        ...named("point", key.meteringPoint, "metering_point"),
      ];
    case "shared":
      return [
        ...named("grid_operator", key.gridOperator, "Grid Access Provider"),
        ...named("balance_group", key.balanceGroup, "Balance Responsible Party"),
        ...named("supplier", key.supplier, "Balance Supplier"),
      ];
    default:
      return [];
  }
}

export function referencesOfRecord(record: MarketRecord): Reference[] {
  switch (record.type) {
    case "config":
      return (["annualValueByGrid", "secondClearingVariantByGrid"] as const).flatMap((setting) =>
        Object.keys(record.config.clearing[setting] ?? {}).flatMap((id) =>
          named("grid_operator", id, `clearing.${setting}`),
        ),
      );
    case "party":
      return [
        ...named("balance_group", record.party.residualBalanceGroup, "residual_balance_group"),
        ...named("grid_operator", record.party.aggregationSender, "aggregation_sender"),
      ];
    case "meteringPoint":
      return [
        ...named("grid_operator", record.row.gridOperator),
        ...named("supplier", record.row.supplier),
        ...named("balance_group", record.row.balanceGroup),
        ...named("grid_operator", record.row.neighbourGrid, "neighbour_grid"),
        ...named("profile", record.row.profile),
      ];
    case "membership":
      return [
        ...named("community", record.row.community),
        ...named("point", record.row.meteringPoint, "metering_point"),
      ];
    case "reading":
      return named("point", record.reading.meteringPoint, "metering_point");
    default:
      return [];
  }
}
