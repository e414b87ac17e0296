import type { RoleVolumes } from "../../domain/summaries/volumes.ts";
import type { Month } from "../../domain/time/local-date.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { figuresOfMonth } from "./standing-runs.ts";
import type { Source } from "./version-figures.ts";

export interface PartyVolumes {
  /** Absent if no clearing states any. */
  readonly source?: Source;
  readonly roles: readonly RoleVolumes[];
}

/** A party's points and their energy, as the month's last clearing counted them. */
export async function partyVolumes(platform: Platform, party: string, month?: Month): Promise<PartyVolumes> {
  const found = await figuresOfMonth(platform, {
    summarising: "volumes",
    month,
    async read(figures) {
      const roles = (await figures.party(party))?.volumes;
      return roles && { roles };
    },
  });
  return found ?? { roles: [] };
}
