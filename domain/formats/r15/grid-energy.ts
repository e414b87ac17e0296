import { LIMITS } from "../../intake/limits.ts";
import type { Problems } from "../../intake/problems.ts";
import type { RegisterGrid, RegisterReading } from "../../market/records.ts";
import { formatKwh, MILLI_WH_PER_KWH } from "../../numbers/energy.ts";
import { detached } from "../xml/element.ts";
import type { Measure, Register } from "./register.ts";

/** What a grid says of one time class, in milliWh. */
interface TimeClass extends Record<Measure, number | undefined> {
  readonly id: string;
  readonly registers: Register[];
}

/** A real grid has ten time classes at most. */
const MOST_REGISTERS = 200;

export type Reporter = Pick<Problems, "error" | "warn">;

/** What one grid says of one direction. It has no energy in a first reading. */
export interface GridReading {
  /** What the supplier is cleared on. */
  readonly milliWh?: number;
  readonly meteredMilliWh?: number;
  readonly registers: readonly RegisterReading[];
}

export function readGrid(grid: RegisterGrid, registers: readonly Register[], problems: Reporter): GridReading {
  if (!areDistinctAndPlausible(registers, problems)) return { registers: [] };
  const named = grouped(registers, (register) => register.timeClass);
  const classes = areComparable(named) ? named : grouped(registers, () => "all");
  const [{ index, energy: stated } = {}] = classes;
  // The parts of the energy, like its indexes, must not count again under other names.
  const counting = (one: TimeClass): number | undefined => {
    if (classes === named) return one.energy ?? one.index;
    if (stated !== undefined) return one.energy;
    return index === undefined ? sumOfParts(one) : one.index;
  };
  const totals = classes.map((timeClass) => totalOf(timeClass, problems));
  const supplied = classes.map((timeClass, index) => suppliedOf(timeClass, totals[index]));
  const contradictory = classes.find((timeClass, index) => contradicts(timeClass, totals[index]));
  if (contradictory) {
    const message =
      "the self-consumption classes contradict the energy of their time class, so the whole energy counts";
    problems.warn({ ...placeOf(contradictory), message });
    const whole = sumOf(totals);
    const undivided = named.map((one) => ({ ...one, shared: undefined, supplied: undefined }));
    return {
      milliWh: whole,
      meteredMilliWh: whole,
      registers: undivided.flatMap((one) => readingsOf(grid, one, counting(one))),
    };
  }
  const energy = sumOf(supplied);
  const silent = classes.find((_, index) => supplied[index] === undefined);
  if (silent && (energy !== undefined || silent.shared !== undefined)) {
    problems.warn({
      ...placeOf(silent),
      message: "the time class has neither energy nor a previous index, and adds nothing",
    });
  }
  return {
    milliWh: energy,
    meteredMilliWh: sumOf(classes.map((one, position) => totals[position] ?? sumOfParts(one))),
    registers: named.flatMap((one) => readingsOf(grid, one, counting(one))),
  };
}

/** One for each dial of the time class. The first has all the energy that the others do not account for. */
function readingsOf(grid: RegisterGrid, timeClass: TimeClass, total: number | undefined): RegisterReading[] {
  const { id, shared, supplied, registers } = timeClass;
  const register = detached(id);
  const [first, ...further] = registers.filter(({ indexes }) => indexes);
  const others = further.map(({ indexes, milliWh }) => ({
    grid,
    register,
    ...indexes,
    milliWh: total === undefined ? undefined : milliWh,
  }));
  const less = (part: number | undefined): number | undefined =>
    total === undefined || part === undefined ? undefined : total - part;
  const reading = {
    grid,
    register,
    ...first?.indexes,
    milliWh: less(sumOf(others.map(({ milliWh }) => milliWh)) ?? 0),
    selfProducedMilliWh: shared ?? less(supplied),
    suppliedMilliWh: supplied ?? less(shared),
  };
  return [reading, ...others];
}

function sumOfParts({ shared = 0, supplied }: TimeClass): number | undefined {
  return supplied === undefined ? undefined : supplied + shared;
}

function areDistinctAndPlausible(registers: readonly Register[], problems: Reporter): boolean {
  let isSound = true;
  if (registers.length > MOST_REGISTERS) {
    const expected = `at most ${MOST_REGISTERS}`;
    problems.error({ line: registers[0]?.line, message: "the grid has too many blocks", expected });
    return false;
  }
  for (const register of registers) {
    const { line, timeClass, measure, dial, milliWh = 0 } = register;
    const first = registers.find((one) => one.measure === measure && one.timeClass === timeClass && one.dial === dial);
    if (first !== register) {
      const message = `the time class has the same Classe_Mesure twice, first on line ${first?.line}`;
      problems.error({ line, field: "Id_Classe_Temporelle", value: timeClass, message, expected: "one of the two" });
      isSound = false;
    }
    if (Math.abs(milliWh) > LIMITS.valueMilliWh) {
      problems.error({
        line,
        field: "Valeur",
        message: "the energy is too large",
        expected: "at most 1,000,000,000 kWh",
      });
      isSound = false;
    }
  }
  return isSound;
}

/** Where the measures divide time differently, only their sums can be compared: a union would count energy twice. */
function areComparable(classes: readonly TimeClass[]): boolean {
  const unmetered = classes.filter(({ index }) => index === undefined);
  const hasLoneIndex = classes.some(({ index, energy }) => index !== undefined && energy === undefined);
  const isUnmatched = ({ energy, shared, supplied }: TimeClass): boolean =>
    energy === undefined ? (shared ?? supplied) !== undefined : hasLoneIndex;
  return !unmetered.some(isUnmatched);
}

function grouped(registers: readonly Register[], idOf: (register: Register) => string): TimeClass[] {
  const classes: TimeClass[] = [];
  for (const register of registers) {
    const id = idOf(register);
    let timeClass = classes.find((known) => known.id === id);
    if (!timeClass) {
      timeClass = { id, registers: [], index: undefined, energy: undefined, shared: undefined, supplied: undefined };
      classes.push(timeClass);
    }
    timeClass.registers.push(register);
    const { measure, milliWh } = register;
    if (milliWh !== undefined) timeClass[measure] = (timeClass[measure] ?? 0) + milliWh;
  }
  return classes;
}

/** The stated energy, else the advance of the index. */
function totalOf(timeClass: TimeClass, problems: Reporter): number | undefined {
  const { index, energy, registers } = timeClass;
  for (const { fault } of registers) {
    if (fault && energy === undefined) problems.error(fault);
    else if (fault) problems.warn(fault);
  }
  if (index === undefined) return energy;
  // Energy is stated in whole kWh, which an index times its coefficient need not be.
  if (energy !== undefined && Math.abs(energy - index) >= MILLI_WH_PER_KWH) {
    const message = `the stated ${formatKwh(energy)} kWh, which count, disagree with the ${formatKwh(index)} kWh between the indexes`;
    problems.warn({ ...placeOf(timeClass), message });
  } else if (energy === undefined && index < 0) {
    const message = `the index went back without passing zero, which counts as ${formatKwh(index)} kWh`;
    problems.warn({ ...placeOf(timeClass), message });
  }
  return energy ?? index;
}

function suppliedOf({ shared = 0, supplied }: TimeClass, total: number | undefined): number | undefined {
  return supplied ?? (total === undefined ? undefined : total - shared);
}

function contradicts({ shared, supplied }: TimeClass, total: number | undefined): boolean {
  if (total === undefined) return false;
  // The two parts are each rounded to whole kWh.
  if (shared !== undefined && supplied !== undefined && Math.abs(shared + supplied - total) > MILLI_WH_PER_KWH)
    return true;
  const part = supplied ?? shared ?? 0;
  return part < Math.min(0, total) || part > Math.max(0, total);
}

function sumOf(parts: readonly (number | undefined)[]): number | undefined {
  let sum: number | undefined;
  for (const part of parts) if (part !== undefined) sum = (sum ?? 0) + part;
  return sum;
}

function placeOf({ id, registers }: TimeClass): { line?: number; field: string; value: string } {
  return { line: registers[0]?.line, field: "Id_Classe_Temporelle", value: id };
}
