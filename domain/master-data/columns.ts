import type { ContractRow } from "../billing/contracts.ts";
import type { InstalmentRow } from "../billing/instalments.ts";
import type { DeliveryAddress } from "../billing/invoice-details.ts";
import type { TariffRow } from "../billing/tariffs.ts";
import { notationOf } from "../billing/window.ts";
import { type MembershipRow, type MeteringPointRow, type Party, PERCENT_DECIMALS } from "../market/master-data.ts";
import { OPTIONAL_PARTY_COLUMNS, OPTIONAL_PARTY_FIELDS } from "../market/parties.ts";
import { formatDecimal } from "../numbers/decimal.ts";

/* Stored rows as the cells of the product's own layouts, without their days. Reading them gives the same rows again. */

/** By column. An empty cell is left out. */
export type Cells = Readonly<Record<string, string>>;

export function cellsOfParty(party: Party, issuer?: string): Cells {
  const optional = OPTIONAL_PARTY_FIELDS.map((field) => [OPTIONAL_PARTY_COLUMNS[field], party[field]]);
  const { id, name, roles } = party;
  return cells({ party_id: id, name, role: roles.join(" "), issuer, ...Object.fromEntries(optional) });
}

export function cellsOfPoint(row: MeteringPointRow): Cells {
  return cells({
    metering_point: row.meteringPoint,
    direction: row.direction,
    grid_operator: row.gridOperator,
    supplier: row.supplier,
    balance_group: row.balanceGroup,
    metering: row.metering,
    profile: row.profile,
    annual_kwh: decimalText(row.annualWh, 3),
    neighbour_grid: row.neighbourGrid,
    meter_type: row.meterType,
    dcp_type: row.dcpType,
    daily_delivery: row.dailyDelivery,
    scheduled_plant: row.scheduledPlant,
  });
}

export function cellsOfMember(row: MembershipRow): Cells {
  return cells({
    community: row.community,
    method: row.method,
    metering_point: row.meteringPoint,
    direction: row.direction,
    key_percent: decimalText(row.key, PERCENT_DECIMALS),
    participation_percent: decimalText(row.participation, PERCENT_DECIMALS),
  });
}

export function cellsOfCharge(row: TariffRow): Cells {
  const { issuer, tariff, charge, description, kind, price, basis, register, index, per, proration } = row;
  return cells({
    ...{ issuer, tariff, charge, description, kind, price, vat_percent: row.vatRate, basis, register, index },
    ...notationOf(row.window ?? {}),
    ...{ band_from: row.band?.from, band_to: row.band?.to, per, proration },
    ...{ floor_kw: row.floorKw, average_months: row.averageMonths, of: row.of?.join(" "), product_id: row.productId },
  });
}

export function cellsOfContract(row: ContractRow): Cells {
  const { issuer, contract, payer, direction, tariff, quantity, cycle, recipient } = row;
  return cells({
    ...{ issuer, contract, payer, metering_point: row.meteringPoint, direction, tariff, quantity, cycle },
    ...{ self_billed: row.selfBilled, vat_percent: row.vatRate, recipient },
  });
}

export function cellsOfInstalments({ issuer, contract, net, vatRate, everyMonths }: InstalmentRow): Cells {
  return cells({ issuer, contract, net_eur: net, vat_percent: vatRate, every_months: everyMonths });
}

export function cellsOfAddress({ meteringPoint, ...address }: DeliveryAddress): Cells {
  return cells({ metering_point: meteringPoint, ...address });
}

export function cells(values: Readonly<Record<string, string | number | boolean | undefined>>): Cells {
  const textOf = (value: string | number | boolean): string =>
    typeof value === "boolean" ? (value ? "yes" : "no") : String(value);
  return Object.fromEntries(
    Object.entries(values).flatMap(([column, value]) =>
      value === undefined || value === "" ? [] : [[column, textOf(value)]],
    ),
  );
}

function decimalText(scaled: number | undefined, decimals: number): string | undefined {
  return scaled === undefined ? undefined : formatDecimal(scaled, decimals, 0);
}
