import { memoize } from "../../../domain/memoize.ts";
import type { ProfileBook } from "../../../domain/profiles/profile-book.ts";
import type { Month } from "../../../domain/time/local-date.ts";
import { Metering, type MeteringSource } from "../../calculation/metering.ts";

const MONTHS_MEMOIZED = 100;

export type MeteringOf = (month: Month) => Metering;

/** Billing meters any month as a second clearing in variant a would, whichever variant the market clears by. */
export function meteringForBilling(source: MeteringSource, profiles: ProfileBook): MeteringOf {
  const { zone, edition, points, pinned, config, pins } = source;
  const clearing = { ...config.clearing, secondClearingVariant: "a" as const, secondClearingVariantByGrid: undefined };
  const own = { zone, edition, points, pinned, config: { ...config, clearing } };
  const ownPins = { ...pins, usesReadings: true, earlierSpreadings: undefined };
  return memoize((month) => new Metering({ ...own, pins: ownPins }, month, profiles), MONTHS_MEMOIZED);
}
