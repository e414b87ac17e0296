import type { Language } from "../locales/language.ts";
import type { LocalDate } from "../time/local-date.ts";

export const ROLES = [
  "operator",
  "grid_operator",
  "control_area_operator",
  "balance_group",
  "supplier",
  "community",
  "reserve_provider",
  "customer",
] as const;
export type Role = (typeof ROLES)[number];

export const VAT_TREATMENTS = ["standard", "reverse_charge", "not_taxable"] as const;
export type VatTreatment = (typeof VAT_TREATMENTS)[number];

export interface Party {
  readonly id: string;
  readonly name: string;
  readonly roles: readonly Role[];
  readonly vatNumber?: string;
  /** Absent means `standard`. */
  readonly vatTreatment?: VatTreatment;
  readonly street?: string;
  readonly zip?: string;
  readonly city?: string;
  /** ISO 3166-1 alpha-2. */
  readonly country?: string;
  readonly iban?: string;
  readonly bic?: string;
  /** For SEPA direct debits. */
  readonly creditorId?: string;
  /** `scheme:value`, such as `0208:0123456749`. */
  readonly peppolId?: string;
  readonly email?: string;
  readonly language?: Language;
  readonly phone?: string;
  readonly website?: string;
  /** The person or department to ask about an invoice. */
  readonly contact?: string;
  readonly jurisdiction?: string;
  /** In the register of companies or associations. */
  readonly registerNumber?: string;
  /** What the numbers of its own invoices start with. */
  readonly invoicePrefix?: string;
  readonly footer?: string;
  /** The party that this grid operator has named to deliver its Flemish aggregation files. */
  readonly aggregationSender?: string;
  /** The local player, which takes this grid operator's residual. */
  readonly residualBalanceGroup?: string;
}

export const DIRECTIONS = ["consumption", "generation", "pumping", "import", "export"] as const;
export type Direction = (typeof DIRECTIONS)[number];

/** The two directions that market messages know. */
export type Flow = "consumption" | "generation";

export function flowOf(direction: Direction): Flow {
  return direction === "generation" || direction === "export" ? "generation" : "consumption";
}

export const METERINGS = ["quarter_hour", "daily", "annual"] as const;
export type Metering = (typeof METERINGS)[number];

export interface Validity {
  readonly validFrom: LocalDate;
  /** Excluded. Absent means open-ended. */
  readonly validTo?: LocalDate;
}

export interface MeteringPointRow extends Validity {
  readonly meteringPoint: string;
  readonly direction: Direction;
  readonly gridOperator: string;
  readonly supplier?: string;
  readonly balanceGroup?: string;
  readonly metering: Metering;
  readonly profile?: string;
  readonly annualWh?: number;
  readonly neighbourGrid?: string;
  readonly meterType?: string;
  readonly dcpType?: string;
  /** The supplier gets this point's values daily rather than monthly. */
  readonly dailyDelivery?: boolean;
  /** A power plant whose series the control area operator gets daily. */
  readonly scheduledPlant?: boolean;
}

/** A point that is registered only to be shared and billed is in no balance group, and no clearing counts it. */
export function isOutsideClearing({ balanceGroup, neighbourGrid }: MeteringPointRow): boolean {
  return balanceGroup === undefined && neighbourGrid === undefined;
}

export const SHARING_METHODS = ["static", "dynamic", "fixed", "relative", "optimal"] as const;
export type SharingMethod = (typeof SHARING_METHODS)[number];

/** A percentage is a whole number of millionths of a percent. */
export const PERCENT_DECIMALS = 6;
export const HUNDRED_PERCENT = 100_000_000;

export interface MembershipRow extends Validity {
  readonly community: string;
  readonly method: SharingMethod;
  readonly meteringPoint: string;
  readonly direction: Flow;
  readonly key?: number;
  /** Absent means 100 %. */
  readonly participation?: number;
}
