import type { DocumentStamp, SeriesKey } from "../market/records.ts";
import { absentValues, type Block, type Step, spanOfCells } from "../series/block.ts";
import { dayNumber, firstDayOf, type Month } from "../time/local-date.ts";
import type { LocalMonth, Zone } from "../time/zone.ts";
import { type CellPages, PAGE_BYTES, PAGE_CELLS } from "./cell-pages.ts";

const BYTES_OF_OBJECTS = 200;
const NO_PAGE = -1;

/** The cells of one month: quarter-hours, or day numbers. */
export interface MonthCells {
  readonly month: Month;
  readonly step: Step;
  readonly first: number;
  readonly end: number;
}

/** Shared by all series, since a file can have very many. */
const cellsOfMonth = new WeakMap<LocalMonth, Record<Step, MonthCells>>();

export function cellsAround(step: Step, cell: number, zone: Zone): MonthCells {
  const local = zone.monthAround(spanOfCells(step, cell, cell, zone).start);
  const known = cellsOfMonth.get(local);
  if (known) return known[step];
  const { month, start, end, days } = local;
  const firstDay = dayNumber(firstDayOf(month));
  const cells: Record<Step, MonthCells> = {
    quarter_hour: { month, step: "quarter_hour", first: start, end },
    day: { month, step: "day", first: firstDay, end: firstDay + days.length },
  };
  cellsOfMonth.set(local, cells);
  return cells[step];
}

/** A block in the making. Its pages are laid from its first value on, so that a day in order needs only one. */
export class MonthBuffer {
  readonly cells: MonthCells;
  filled = 0;
  readonly #room: CellPages;
  #pages: number[];
  #pageCount = 1;
  /** The first cell of the first page. */
  #origin: number;

  constructor(cells: MonthCells, cell: number, room: CellPages) {
    this.cells = cells;
    this.#room = room;
    this.#pages = [room.take()];
    this.#origin = cell;
  }

  get bytes(): number {
    return this.#pageCount * PAGE_BYTES + BYTES_OF_OBJECTS;
  }

  get isComplete(): boolean {
    return this.filled === this.cells.end - this.cells.first;
  }

  /** False if the cell is outside the month, has no room yet, or is taken. */
  fill(cell: number, value: number, quality: number): boolean {
    if (cell < this.cells.first || cell >= this.cells.end || cell < this.#origin) return false;
    const offset = (cell - this.#origin) | 0;
    const page = this.#pages[(offset / PAGE_CELLS) | 0] ?? NO_PAGE;
    if (page === NO_PAGE || !this.#room.fill(page, offset % PAGE_CELLS, value, quality)) return false;
    this.filled++;
    return true;
  }

  /** Of a cell that has room. */
  valueAt(cell: number): number {
    return this.#room.valueAt(this.#pages[this.#indexOfPage(cell)] as number, (cell - this.#origin) % PAGE_CELLS);
  }

  makeRoomFor(cell: number): void {
    while (cell < this.#origin) {
      this.#pages.unshift(NO_PAGE);
      this.#origin -= PAGE_CELLS;
    }
    const index = this.#indexOfPage(cell);
    // Unlike `push`, this leaves no spare capacity.
    while (index >= this.#pages.length) this.#pages = this.#pages.concat(NO_PAGE);
    if (this.#pages[index] !== NO_PAGE) return;
    this.#pages[index] = this.#room.take();
    this.#pageCount++;
  }

  /** Gives its pages back, and must not be used afterwards. */
  toBlock(key: SeriesKey, stamp: DocumentStamp): Block {
    let first = this.#origin;
    let end = this.#origin + this.#pages.length * PAGE_CELLS;
    while (Number.isNaN(this.valueAt(first))) first++;
    while (Number.isNaN(this.valueAt(end - 1))) end--;
    const gathered = absentValues(end - first);
    for (const [index, page] of this.#pages.entries()) {
      if (page !== NO_PAGE) this.#room.giveBack(page, gathered, this.#origin + index * PAGE_CELLS - first);
    }
    const { month, step } = this.cells;
    return { key, month, stamp, step, first, values: gathered.values, quality: gathered.quality };
  }

  #indexOfPage(cell: number): number {
    return Math.floor((cell - this.#origin) / PAGE_CELLS);
  }
}
