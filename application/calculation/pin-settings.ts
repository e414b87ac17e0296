import { type Dating, holdsFor } from "../../domain/market/dating.ts";
import type { Delivered, Delivery } from "../../domain/market/delivered.ts";
import { decidesLocalPlayer, type PartyRow } from "../../domain/market/parties.ts";
import { type SettingsFile, settingsOf } from "../../domain/market/settings.ts";
import { sortedUnique } from "../../domain/ordering.ts";
import type { Month } from "../../domain/time/local-date.ts";
import { monthsOfPeriod, type Period } from "../../domain/time/period.ts";
import type { DeliveryFilter } from "../../storage/delivered-items.ts";
import type { Table } from "../../storage/platform/table.ts";
import { readFixedZone, readRegister } from "../../storage/registers.ts";
import { onlyDeliveries } from "./pinned.ts";
import type { Pins } from "./pins.ts";

interface Registers {
  readonly files: readonly Delivered<SettingsFile>[];
  readonly parties: readonly Delivered<PartyRow>[];
}

/** A quarter has the settings of its first month. */
export function datingOf({ period, ownFiles }: Pick<Pins, "period" | "ownFiles">): Dating {
  return { month: monthsOfPeriod(period)[0] as Month, ownFiles };
}

/** The settings of a period's next version. `lastPins` are those of its last published one. */
export async function pinSettings(
  table: Table,
  period: Period,
  counting: DeliveryFilter,
  lastPins: Pins | undefined,
): Promise<Pick<Pins, "config" | "ownFiles">> {
  const current = await readRegisters(table, counting);
  const ownFiles = lastPins && (await ownFilesOf(table, lastPins, current));
  const { config } = settingsOf(current.files, datingOf({ period, ownFiles }));
  const timeZone = lastPins?.config.timeZone ?? (await readFixedZone(table, current.files)) ?? config.timeZone;
  return { config: { ...config, timeZone }, ownFiles };
}

async function readRegisters(table: Table, counting: DeliveryFilter): Promise<Registers> {
  const [files, parties] = await Promise.all([
    readRegister<SettingsFile>(table, "config", counting),
    readRegister<PartyRow>(table, "party", counting),
  ]);
  return { files, parties };
}

/**
 * The settings and parties files that bind the period. If all those for the settings, or for a grid's local player,
 * have been withdrawn, the current ones take their place.
 */
async function ownFilesOf(table: Table, lastPins: Pins, current: Registers): Promise<string[]> {
  const last = await readRegisters(table, onlyDeliveries(lastPins.deliveries));
  const own = new Set(lastPins.ownFiles ?? tagsOf([...last.files, ...last.parties]));
  const isOwn = ({ delivery }: Delivered<unknown>): boolean => own.has(delivery.tag);
  const replacing = (before: readonly Delivered<unknown>[], now: readonly Delivered<unknown>[]): string[] =>
    before.some(isOwn) && !now.some(isOwn) ? tagsOf(now) : [];
  const { month } = datingOf(lastPins);
  const before = bearingOn(month, last);
  const now = bearingOn(month, current);
  const rowsByParty = Map.groupBy(now.parties, ({ content }) => content.id);
  const ofGrids = before.parties
    .filter(({ content }) => content.residualBalanceGroup !== undefined)
    .flatMap((row) => replacing([row], rowsByParty.get(row.content.id) ?? []));
  return sortedUnique([...own, ...replacing(before.files, now.files), ...ofGrids]);
}

function bearingOn(month: Month, { files, parties }: Registers): Registers {
  return {
    files: files.filter(({ delivery, content }) => holdsFor({ month }, delivery, content.validFrom)),
    parties: parties.filter((row) => decidesLocalPlayer(row, { month })),
  };
}

function tagsOf(items: readonly { readonly delivery: Delivery }[]): string[] {
  return items.map(({ delivery }) => delivery.tag);
}
