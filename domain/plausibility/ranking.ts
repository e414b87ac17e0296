import type { Measured } from "./comparison.ts";
import { meanOf } from "./level.ts";

/** Keeps the few entries with the highest scores. Of equal ones, the first stay. */
export class Ranking<Entry> {
  readonly #size: number;
  readonly #ranked: { score: number; entry: Entry }[] = [];

  constructor(size: number) {
    this.#size = size;
  }

  offer(score: number, entry: Entry): void {
    let place = 0;
    for (let end = this.#ranked.length; place < end; ) {
      const middle = (place + end) >> 1;
      if ((this.#ranked[middle]?.score as number) >= score) place = middle + 1;
      else end = middle;
    }
    if (place >= this.#size) return;
    this.#ranked.splice(place, 0, { score, entry });
    if (this.#ranked.length > this.#size) this.#ranked.pop();
  }

  /** Highest first. It is empty afterwards. */
  take(): Entry[] {
    return this.#ranked.splice(0).map(({ entry }) => entry);
  }
}

const SAMPLED = { largest: 20, smallest: 10 };

/** The series whose history is worth a read. A wrong unit sends a series to one end of the scale, so both are kept. */
export class HistorySample<Entry extends Measured> {
  readonly #largest = new Ranking<Entry>(SAMPLED.largest);
  readonly #smallest = new Ranking<Entry>(SAMPLED.smallest);

  offer(entry: Entry): void {
    const mean = meanOf(entry.level);
    if (mean === 0) return;
    this.#largest.offer(mean, entry);
    this.#smallest.offer(-mean, entry);
  }

  take(): Entry[] {
    return [...new Set([...this.#largest.take(), ...this.#smallest.take()])];
  }
}
