/* What each form asks for. The browser reads this too, so it imports no rule. */

export const FORM_NAMES = ["party", "customer", "point", "address", "member", "tariff", "contract"] as const;
export type FormName = (typeof FORM_NAMES)[number];

/**
 * `change` holds from `valid_from` on and keeps the days before. `correct` replaces a row, its days included, and
 * `remove` takes one back. `end` ends all of the subject on `valid_to`.
 */
export const EDIT_ACTIONS = ["add", "change", "correct", "end", "remove"] as const;
export type EditAction = (typeof EDIT_ACTIONS)[number];

export interface Form {
  /** All that it can write, in the order of its file. */
  readonly columns: readonly string[];
  /** They say what is edited, and cannot change. */
  readonly subject: readonly string[];
  /** Rows that agree in these replace each other on their days. Absent for a form without days. */
  readonly timeline?: readonly string[];
  /** They tell apart the rows of one timeline that hold on the same day. */
  readonly parts?: readonly string[];
  /** All rows of the subject agree in these. */
  readonly shared?: readonly string[];
}

const words = (text: string): string[] => text.split(/\s+/);

const PAYER_COLUMNS = "street zip city country email language phone vat_number vat_treatment iban bic peppol_id";

export const FORMS: Readonly<Record<FormName, Form>> = {
  party: {
    columns: words(`party_id name role ${PAYER_COLUMNS} creditor_id invoice_prefix contact website jurisdiction
      register_number footer residual_balance_group residual_valid_from aggregation_sender`),
    subject: ["party_id"],
  },
  customer: { columns: words(`issuer party_id name role ${PAYER_COLUMNS} contact`), subject: ["issuer", "party_id"] },
  point: {
    columns: words(`metering_point direction valid_from valid_to grid_operator metering supplier balance_group profile
      annual_kwh neighbour_grid meter_type dcp_type daily_delivery scheduled_plant`),
    subject: ["metering_point"],
    timeline: ["direction"],
  },
  address: {
    columns: words("metering_point issuer location street zip city country"),
    subject: ["metering_point", "issuer"],
  },
  member: {
    columns: words("community metering_point direction valid_from valid_to method key_percent participation_percent"),
    subject: ["community", "metering_point"],
    timeline: ["direction"],
  },
  tariff: {
    columns: words(`issuer tariff charge description kind basis per of price vat_percent valid_from valid_to proration
      register index months weekdays hours band_from band_to floor_kw average_months product_id`),
    subject: ["issuer", "tariff"],
    timeline: ["charge"],
    parts: ["register", "months", "weekdays", "hours", "band_from"],
  },
  contract: {
    columns: words(`issuer contract payer tariff metering_point direction valid_from valid_to cycle self_billed quantity
      vat_percent recipient`),
    subject: ["issuer", "contract"],
    timeline: ["tariff"],
    shared: ["payer", "metering_point", "direction", "cycle", "self_billed"],
  },
};

/** The columns that tell a row from the others of its subject on one day. */
export function rowColumns({ timeline = [], parts = [] }: Form): string[] {
  return [...timeline, ...parts];
}

/** What a list shows of each kind, beside its id and name. */
export const BRIEF_COLUMNS = {
  party: ["role", "city"],
  customer: ["issuer", "city"],
  community: ["method"],
  point: ["direction", "grid_operator", "supplier", "metering"],
  tariff: ["issuer", "charge"],
  contract: ["issuer", "tariff", "metering_point"],
  invoice: ["issuer", "period", "gross_eur"],
} as const;
