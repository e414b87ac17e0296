/* The reports that hold a party's quarter-hours, which statements, the portal and explanations read back. */

export const IMBALANCE_FILE = "imbalance.csv";
export const QUARTER_HOURS_FILE = "balances-quarter-hours.csv";
