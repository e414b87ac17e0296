import { absolute } from "../numbers/decimal.ts";
import { compareText } from "../ordering.ts";
import { type EnergyAndMoney, effectOf, minus, NOTHING, plus, sumOfAll } from "./energy-and-money.ts";
import type { Listing } from "./figures.ts";

interface Ranked {
  readonly id: string;
  readonly value: EnergyAndMoney;
}

/** By amount, then by energy, then by id, so that the order in which parts come does not matter. */
function compareRanks(left: Ranked, right: Ranked): number {
  const by = (size: keyof EnergyAndMoney): number => Number(absolute(right.value[size]) - absolute(left.value[size]));
  return by("microEur") || by("milliWh") || compareText(left.id, right.id);
}

/** Keeps the largest of any number of parts, and the sum of all. It holds at most twice its limit. */
export class Largest<Part> {
  readonly #limit: number;
  readonly #kept: (Ranked & { readonly part: Part })[] = [];
  #smallestKept: Ranked | undefined;
  #total = NOTHING;
  #count = 0;

  constructor(limit: number) {
    this.#limit = limit;
  }

  get total(): EnergyAndMoney {
    return this.#total;
  }

  get count(): number {
    return this.#count;
  }

  /** The sum of the parts that are not listed. */
  get rest(): EnergyAndMoney {
    this.#trim();
    return minus(this.#total, sumOfAll(this.#kept.map(({ value }) => value)));
  }

  /** `describe` is called only for a part that may be listed. */
  add(id: string, value: EnergyAndMoney, describe: () => Part): void {
    this.#total = plus(this.#total, value);
    this.#count++;
    if (this.#smallestKept && compareRanks({ id, value }, this.#smallestKept) > 0) return;
    this.#kept.push({ id, value, part: describe() });
    if (this.#kept.length >= 2 * this.#limit) this.#trim();
  }

  listing(isPriced = false): Listing<Part> {
    const rest = effectOf(this.rest, isPriced);
    return { largest: this.#kept.map(({ part }) => part), rest: { count: this.#count - this.#kept.length, ...rest } };
  }

  #trim(): void {
    this.#kept.sort(compareRanks).splice(this.#limit);
    this.#smallestKept = this.#kept[this.#limit - 1];
  }
}
