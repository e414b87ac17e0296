import { formatKwh, MILLI_WH_PER_WH } from "../numbers/energy.ts";
import { sortedUnique } from "../ordering.ts";
import { ProfileMissing } from "../profiles/profile-book.ts";
import type { Zone } from "../time/zone.ts";
import type { BillLine, Days } from "./bill.ts";
import type { Contract } from "./contracts.ts";
import { within } from "./cycle.ts";
import { doubleBilling } from "./double-billing.ts";
import { totalOutsideWindows } from "./energy-windows.ts";
import type { Slice } from "./lines.ts";
import type { PriceGap } from "./price-gaps.ts";
import { energyParts, LeftOut, totalOfParts, type Usage } from "./usage.ts";

/** Registers are spread over the days one by one, so their sum can differ a little from the point's energy. */
const REGISTER_TOLERANCE_MILLI_WH = 500_000;

/** What the issuer should know of a contract that is billed all the same. */
export interface ContractDoubt extends Days {
  readonly message: string;
  /** The energy that no line bills, if that is the doubt and it is known. */
  readonly kwh?: string;
}

/** The gaps of the contract's tariffs on its days. A charge that ends beside others is named in one period only. */
export function gapsOfContract(
  { rows }: Contract,
  period: Days,
  gapsOf: (tariff: string) => readonly PriceGap[],
): PriceGap[] {
  return within(rows, period).flatMap((held) => {
    const gaps = gapsOf(held.row.content.tariff).filter(({ isPartial, from }) => !isPartial || from >= period.from);
    return within(gaps, held);
  });
}

export function unbilledEnergy(
  gaps: readonly PriceGap[],
  slices: readonly Slice[],
  usage: Usage,
  zone: Zone,
): ContractDoubt[] {
  const ofGaps = gaps.flatMap((gap) => {
    const milliWh = ifKnown(() => {
      const parts = energyParts(usage, gap, gap.kind);
      return gap.windows.length > 0 ? totalOutsideWindows(parts, gap.windows, zone) : totalOfParts(parts);
    });
    return unbilled(gap, gap.message, milliWh);
  });
  return [...ofGaps, ...slices.flatMap((slice) => ofOtherRegisters(slice, slices, usage))];
}

function ofOtherRegisters(slice: Slice, slices: readonly Slice[], usage: Usage): ContractDoubt[] {
  if (slice.rows.every(({ content }) => !content.register)) return [];
  const beside = within(slices, slice).flatMap(({ rows }) => rows);
  const registers = sortedUnique(beside.flatMap(({ content }) => content.register ?? []));
  const totalOf = (register?: string): number => totalOfParts(energyParts(usage, slice, { register }));
  const rest = ifKnown(() => registers.reduce((left, register) => left - totalOf(register), totalOf())) ?? 0;
  const why = `tariff ${slice.contractRow.content.tariff} has prices for register ${registers.join(" and ")}, but not for the others`;
  return rest > REGISTER_TOLERANCE_MILLI_WH ? unbilled(slice, why, rest) : [];
}

function unbilled({ from, to }: Days, why: string, milliWh: number | undefined): ContractDoubt[] {
  const wh = milliWh === undefined ? undefined : Math.round(milliWh / MILLI_WH_PER_WH);
  if (wh === 0) return [];
  const kwh = wh === undefined ? undefined : formatKwh(wh * MILLI_WH_PER_WH);
  const message = `${kwh ?? "an unknown number of"} kWh from ${from} until ${to} are not billed: ${why}`;
  return [{ from, to, kwh, message }];
}

/** Energy that no line needs may be missing, and that must not leave the contract out. */
function ifKnown(measure: () => number): number | undefined {
  try {
    return measure();
  } catch (error) {
    if (error instanceof LeftOut || error instanceof ProfileMissing) return undefined;
    throw error;
  }
}

/** Only the days of the period count. */
export function doubtsOfRivals(contract: Contract, period: Days, ofSamePoint: readonly Contract[]): ContractDoubt[] {
  const rivals = ofSamePoint.filter((one) => one !== contract);
  const message = rivals.length > 0 && doubleBilling({ ...contract, rows: within(contract.rows, period) }, rivals);
  return message ? [{ ...period, message }] : [];
}

export function doubtsOfLines(lines: readonly BillLine[], period: Days, usage: Usage): ContractDoubt[] {
  const unmeasured = lines.filter((line) => line.kind === "peak" && usage.lacksQuarterHours?.(line, {}));
  const ofPeaks = sortedUnique(unmeasured.map(({ charge }) => charge)).map((charge) => {
    const message = `charge ${charge} bills peaks that were never measured: the point has no quarter-hour values, so they come from its profile`;
    return { ...period, message };
  });
  const negative = lines.filter(({ kind, band, quantity }) => kind === "energy" && band && quantity.startsWith("-"));
  const ofCredits = negative.map(({ from, to, charge, quantity, price, band }) => {
    const message = `charge ${charge} credits ${quantity} kWh at ${price}, the price of its band from ${band?.from} kWh, whatever they were billed at before`;
    return { from, to, message };
  });
  return [...ofPeaks, ...ofCredits];
}
