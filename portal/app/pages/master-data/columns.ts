import { CYCLES } from "../../../../domain/billing/contracts.ts";
import { BASES, CHARGE_KINDS, PRORATIONS } from "../../../../domain/billing/tariffs.ts";
import { LANGUAGES } from "../../../../domain/locales/language.ts";
import { DIRECTIONS, METERINGS, SHARING_METHODS, VAT_TREATMENTS } from "../../../../domain/market/master-data.ts";
import type { FormName } from "../../../../domain/master-data/forms.ts";

/* How the columns of the product's layouts are shown and asked for. */

type Cells = Readonly<Record<string, string | undefined>>;

const YES_OR_NO = ["no", "yes"];

export const CHOICES: Readonly<Record<string, readonly string[]>> = {
  language: LANGUAGES,
  vat_treatment: VAT_TREATMENTS,
  direction: DIRECTIONS,
  metering: METERINGS,
  daily_delivery: YES_OR_NO,
  scheduled_plant: YES_OR_NO,
  method: SHARING_METHODS,
  kind: CHARGE_KINDS,
  basis: BASES,
  per: ["month", "year"],
  proration: PRORATIONS,
  index: ["reference"],
  cycle: CYCLES,
  self_billed: YES_OR_NO,
};

/** What an empty cell means. */
export const IMPLIED: Cells = { basis: "metered", proration: "days", vat_treatment: "standard" };

const listed = (text: string): string[] => text.split(/\s+/);

export const NUMBERS = listed(
  "annual_kwh key_percent participation_percent price band_from band_to floor_kw average_months quantity",
);

/** The columns that name a party, with the role that is offered for each. */
export const PARTY_ROLES: Readonly<Record<string, string | undefined>> = {
  issuer: undefined,
  community: "community",
  grid_operator: "grid_operator",
  neighbour_grid: "grid_operator",
  supplier: "supplier",
  balance_group: "balance_group",
  residual_balance_group: "balance_group",
  aggregation_sender: undefined,
};

interface FormLayout {
  readonly required: readonly string[];
  /** Shown at once, as the required ones are. The rest is under "More fields". */
  readonly usual: readonly string[];
  /** What a new one starts with. */
  readonly defaults?: Cells;
}

export const LAYOUTS: Readonly<Record<FormName, FormLayout>> = {
  party: {
    required: listed("party_id name role"),
    usual: listed("street zip city country email language vat_number iban"),
  },
  customer: {
    required: listed("party_id name"),
    usual: listed("issuer street zip city country email language vat_number iban"),
  },
  point: {
    required: listed("metering_point direction valid_from grid_operator metering"),
    usual: listed("valid_to supplier balance_group profile neighbour_grid"),
    defaults: { direction: "consumption", metering: "quarter_hour" },
  },
  address: { required: listed("metering_point zip city country"), usual: listed("location street") },
  member: {
    required: listed("community metering_point direction valid_from method key_percent"),
    usual: listed("valid_to participation_percent"),
    defaults: { direction: "consumption", method: "dynamic" },
  },
  tariff: {
    required: listed("issuer tariff charge description kind price vat_percent valid_from per of"),
    usual: listed("valid_to basis"),
    defaults: { kind: "energy", per: "month" },
  },
  contract: {
    required: listed("issuer contract payer tariff valid_from cycle self_billed"),
    usual: listed("metering_point direction valid_to"),
    defaults: { cycle: "month", self_billed: "no" },
  },
};

const ofKinds =
  (...kinds: string[]) =>
  ({ kind = "" }: Cells): boolean =>
    kinds.includes(kind);
const isGridOperator = ({ role = "" }: Cells): boolean => role.includes("grid_operator");

/** The columns that have a meaning only beside certain others. */
const CONDITIONS: Readonly<Record<string, (cells: Cells) => boolean>> = {
  ...Object.fromEntries(listed("basis register index months weekdays hours").map((one) => [one, ofKinds("energy")])),
  band_from: ofKinds("energy", "peak"),
  band_to: ofKinds("energy", "peak"),
  per: ofKinds("time", "peak"),
  proration: ofKinds("time", "peak"),
  floor_kw: ofKinds("peak"),
  average_months: ofKinds("peak"),
  of: ofKinds("percent"),
  key_percent: ({ method, direction }) => method !== "dynamic" && direction === "consumption",
  profile: ({ metering }) => metering !== "quarter_hour",
  neighbour_grid: ({ direction }) => direction === "import" || direction === "export",
  residual_balance_group: isGridOperator,
  residual_valid_from: isGridOperator,
  aggregation_sender: isGridOperator,
};

export function applies(column: string, cells: Cells): boolean {
  return CONDITIONS[column]?.(cells) ?? true;
}
