import { weekdayOf } from "../time/local-date.ts";
import { shift } from "../time/quarter-hour.ts";
import type { LocalMonth, Zone } from "../time/zone.ts";
import type { EnergyPart } from "./usage.ts";
import { isInWindow, MINUTES_PER_QUARTER_HOUR, type Window } from "./window.ts";

/** All contracts of a tariff share its windows, so each is laid over a month only once. */
const MASKS = new WeakMap<Window, Map<LocalMonth, Uint8Array>>();

/** Per quarter-hour of the month, 1 if it lies in the window. */
export function maskOf(window: Window, month: LocalMonth, zone: Zone): Uint8Array {
  const byMonth = MASKS.get(window) ?? new Map<LocalMonth, Uint8Array>();
  const known = byMonth.get(month);
  if (known) return known;
  const mask = new Uint8Array(month.length);
  const monthOfYear = Number(month.month.slice(5));
  for (const { date, start, offset, length } of month.days) {
    const weekday = weekdayOf(date);
    for (let index = 0; index < length; index++) {
      const minute = zone.wallSlotOf(shift(start, index)) * MINUTES_PER_QUARTER_HOUR;
      mask[offset + index] = Number(isInWindow(window, monthOfYear, weekday, minute));
    }
  }
  MASKS.set(window, byMonth.set(month, mask));
  return mask;
}

export function totalInWindow(parts: readonly EnergyPart[], window: Window, zone: Zone): number {
  let total = 0;
  for (const { energy, firstOffset, endOffset } of parts) {
    const values = energy.byQuarterHour();
    const mask = maskOf(window, energy.month, zone);
    for (let offset = firstOffset; offset < endOffset; offset++) {
      total += (values[offset] as number) * (mask[offset] as number);
    }
  }
  return total;
}

/** The windows may overlap. */
export function totalOutsideWindows(parts: readonly EnergyPart[], windows: readonly Window[], zone: Zone): number {
  let total = 0;
  for (const { energy, firstOffset, endOffset } of parts) {
    const values = energy.byQuarterHour();
    const masks = windows.map((window) => maskOf(window, energy.month, zone));
    for (let offset = firstOffset; offset < endOffset; offset++) {
      if (masks.every((mask) => mask[offset] === 0)) total += values[offset] as number;
    }
  }
  return total;
}
