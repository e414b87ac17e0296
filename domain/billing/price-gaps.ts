import { sortedUnique } from "../ordering.ts";
import { segmentsOf } from "../sharing/memberships.ts";
import type { Days } from "./bill.ts";
import { daysOf } from "./contracts.ts";
import { rowsOn, type Tariff, type TariffRow } from "./tariffs.ts";
import type { EnergyKind } from "./usage.ts";
import { coverAllTimes, type Window } from "./window.ts";

/** Days on which a tariff holds but leaves energy without a price, in a way that is seldom meant. */
export interface PriceGap extends Days {
  readonly charges: readonly string[];
  readonly kind: EnergyKind;
  /** The energy within these has a price. */
  readonly windows: readonly Window[];
  /** A charge has ended while other energy charges go on, as a levy may. */
  readonly isPartial: boolean;
  readonly message: string;
}

export function priceGaps(tariff: Tariff): PriceGap[] {
  const all = tariff.map(({ row }) => row.content).filter(isEnergy);
  const gaps: PriceGap[] = [];
  let before: TariffRow[] = [];
  let ended: TariffRow[] = [];
  for (const days of all.length > 0 ? segmentsOf(tariff) : []) {
    const standing = rowsOn(tariff, days.from).map(({ content }) => content);
    if (standing.length === 0) continue;
    const rows = standing.filter(isEnergy);
    // A charge that begins on the day on which another ends takes its place.
    const hasSuccessor = without(rows, before).length > 0;
    ended = hasSuccessor ? [] : without([...ended, ...before], rows);
    before = rows;
    const ofDays = rows.length === 0 ? [withoutAnyPrice(ended.length > 0 ? ended : all)] : endedCharges(ended);
    gaps.push(...[...ofDays, ...outsideWindows(rows)].map((gap) => ({ ...gap, ...days })));
  }
  return [...Map.groupBy(gaps, ({ message, windows }) => JSON.stringify([message, windows])).values()].flatMap((same) =>
    daysOf(same).map(({ from, to }) => ({ ...(same[0] as PriceGap), from, to })),
  );
}

type Gap = Omit<PriceGap, keyof Days>;

function withoutAnyPrice(rows: readonly TariffRow[]): Gap {
  const { tariff, basis } = rows[0] as TariffRow;
  const message = `tariff ${tariff} holds, but has no price for energy`;
  return { charges: chargesOf(rows), kind: { basis }, windows: [], isPartial: false, message };
}

function endedCharges(rows: readonly TariffRow[]): Gap[] {
  return [...new Map(rows.map((row) => [nameOf(row), row]))].map(([name, { tariff, charge, basis, register }]) => {
    const message = `tariff ${tariff} goes on without its energy charge ${name}`;
    return { charges: [charge], kind: { basis, register }, windows: [], isPartial: true, message };
  });
}

/** Day and night may be two charges, so the windows of all that have no row for the rest count together. */
function outsideWindows(rows: readonly TariffRow[]): Gap[] {
  const withoutRest = without(
    rows,
    rows.filter(({ window }) => !window),
  );
  const byKind = Map.groupBy(withoutRest, ({ basis = "metered", register }) => `${basis} ${register}`);
  return [...byKind.values()].flatMap((ofKind) => {
    const windows = ofKind.flatMap(({ window }) => window ?? []);
    if (coverAllTimes(windows)) return [];
    const { tariff, basis, register } = ofKind[0] as TariffRow;
    const charges = chargesOf(ofKind);
    const message = `tariff ${tariff} has no price outside the windows of charge ${charges.join(" and ")}`;
    return { charges, kind: { basis, register }, windows, isPartial: false, message };
  });
}

function without(rows: readonly TariffRow[], others: readonly TariffRow[]): TariffRow[] {
  const names = new Set(others.map(nameOf));
  return rows.filter((row) => !names.has(nameOf(row)));
}

function nameOf({ charge, register }: TariffRow): string {
  return register ? `${charge} for register ${register}` : charge;
}

function chargesOf(rows: readonly TariffRow[]): string[] {
  return sortedUnique(rows.map(({ charge }) => charge));
}

function isEnergy({ kind }: TariffRow): boolean {
  return kind === "energy";
}
