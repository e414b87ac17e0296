import type { Month } from "../time/local-date.ts";
import type { Delivery } from "./delivered.ts";

/** The month for which settings and local players are looked up. */
export interface Dating {
  readonly month: Month;
  /** The tags of the files under which it was first published. Absent until then. */
  readonly ownFiles?: readonly string[];
}

/** A file with a date holds from that month on. One without holds for every month that was not published before it came. */
export function holdsFor({ month, ownFiles }: Dating, { tag }: Delivery, validFrom: Month | undefined): boolean {
  return validFrom === undefined ? (ownFiles?.includes(tag) ?? true) : validFrom <= month;
}
