import type { Layout } from "../layout.ts";
import { COMMUNITIES } from "./communities.ts";
import { CONTRACTS, INSTALMENTS } from "./contracts.ts";
import { EDA_REPORT } from "./eda-report.ts";
import { ADDRESSES, CUSTOMER_INFORMATION, LABELS } from "./invoice-details.ts";
import { METERING_POINTS } from "./metering-points.ts";
import { PARTIES } from "./parties.ts";
import { MANDATES, PAYMENTS } from "./payments.ts";
import { apcsProfiles, ENEDIS_PROFILES } from "./published-profiles.ts";
import { REGISTER_READINGS } from "./register-readings.ts";
import { SERIES_LAYOUTS } from "./series.ts";
import { TARIFFS } from "./tariffs.ts";
import { TIME_TABLE_LAYOUTS } from "./time-tables.ts";
import { TYPICAL_DAYS } from "./typical-days.ts";

/** Of two that fit a header equally well, the first is taken. */
export const LAYOUTS: readonly Layout[] = [
  ...SERIES_LAYOUTS,
  PARTIES,
  METERING_POINTS,
  COMMUNITIES,
  TARIFFS,
  CONTRACTS,
  INSTALMENTS,
  ADDRESSES,
  LABELS,
  CUSTOMER_INFORMATION,
  REGISTER_READINGS,
  TYPICAL_DAYS,
  PAYMENTS,
  MANDATES,
  EDA_REPORT,
  apcsProfiles(),
  ENEDIS_PROFILES,
  ...TIME_TABLE_LAYOUTS,
];
