import { OPEN_END } from "../market/timeline.ts";
import { daysOutside, overlapOf } from "../messages/holdings.ts";
import type { Days } from "../metering/series-layers.ts";
import { Refusal } from "../refusal.ts";
import { type LocalDate, parseLocalDate } from "../time/local-date.ts";
import { type Cells, cells } from "./columns.ts";
import { type EditAction, type Form, rowColumns } from "./forms.ts";

/** What is wrong with one field of a form. */
export class FieldRefusal extends Refusal {
  readonly field: string;

  constructor(field: string, message: string) {
    super(message);
    this.field = field;
  }
}

/** Days on which a row stands. */
export interface Piece extends Days {
  readonly cells: Cells;
  /** Where the delivered row starts. A file replaces all pieces of a row by giving this start again. */
  readonly rowStart?: LocalDate;
}

export interface Edit {
  readonly action: EditAction;
  /** What is edited: the subject's columns, and for one row also those that tell it apart and a `valid_from`. */
  readonly of: Cells;
  /** Only what is new. An empty text clears a cell. */
  readonly fields: Cells;
}

/** The rows of the shortest file that makes the edit of a subject whose `standing` pieces are these. */
export function rowsOfEdit(form: Form, standing: readonly Piece[], edit: Edit): Cells[] {
  const { wanted, lost } = outcomeOf(form, standing, edit);
  const timelineOf = (piece: Piece): string => keyOf(form.timeline, piece);
  const timelines = Map.groupBy([...wanted, ...lost], timelineOf).keys();
  const rows = [...timelines].flatMap((timeline) => {
    const only = (pieces: readonly Piece[]): Piece[] => pieces.filter((piece) => timelineOf(piece) === timeline);
    return piecesToDeliver(form, only(standing), only(wanted), only(lost));
  });
  return rows.map(({ from, to, cells }) => ({ ...cells, valid_from: from, valid_to: to === OPEN_END ? "" : to }));
}

interface Outcome {
  /** All pieces as they are to stand. The new ones have no `rowStart`. */
  readonly wanted: readonly Piece[];
  /** The standing pieces that give up days which no new row takes. */
  readonly lost: readonly Piece[];
}

function outcomeOf(form: Form, standing: readonly Piece[], edit: Edit): Outcome {
  const { action, of, fields } = edit;
  if (action === "end") return ended(standing, of, dateOf(fields, "valid_to"));
  if (action === "add") return added(form, standing, { ...daysOf(fields), cells: withoutDays({ ...of, ...fields }) });
  const isSameRow = (left: Pick<Piece, "cells">, right: Pick<Piece, "cells">): boolean =>
    keyOf(rowColumns(form), left) === keyOf(rowColumns(form), right);
  const day = dateOf(of, "valid_from");
  const old = standing.find((piece) => isSameRow(piece, { cells: of }) && piece.from <= day && day < piece.to);
  if (!old) throw new Refusal(`No such row holds on ${day}. Somebody may have changed it meanwhile.`);
  const others = standing.filter((piece) => piece !== old);
  if (action === "remove") return { wanted: others, lost: [old] };

  const days = daysOf({ valid_from: old.from, valid_to: old.to, ...fields });
  if (action === "change" && (days.from < old.from || days.from >= old.to))
    throw new FieldRefusal("valid_from", `The row that is changed does not hold on ${days.from}.`);
  const made: Piece = { ...days, cells: withoutDays({ ...old.cells, ...fields }) };
  const earlier = action === "change" && old.from < days.from ? [{ ...old, to: days.from }] : [];
  const isCovered = daysOutside(old, [...earlier, ...(isSameRow(old, made) ? [made] : [])]).length === 0;
  const kept = [...earlier, ...others.flatMap((piece) => (isSameRow(piece, made) ? outside(piece, made) : piece))];
  return { wanted: [...withSharedCells(form, kept, made, action), made], lost: isCovered ? [] : [old] };
}

function added(form: Form, standing: readonly Piece[], made: Piece): Outcome {
  const overlapping = standing.filter(
    (piece) => keyOf(form.timeline, piece) === keyOf(form.timeline, made) && overlapOf(piece, made),
  );
  const same = overlapping.find((piece) => keyOf(form.parts, piece) === keyOf(form.parts, made));
  if (same)
    throw new FieldRefusal(
      "valid_from",
      `There is such a row on ${overlapOf(same, made)?.from} already. Change that one, or end it first.`,
    );
  // Bands must have no hole at any time, so they can be added one by one only if each ends the one below.
  const { band_from: bound } = made.cells;
  const below = overlapping.filter(({ cells }) => !cells.band_to && Number(cells.band_from ?? 0) < Number(bound));
  const closed = below.flatMap((piece) => [
    ...outside(piece, made),
    { ...(overlapOf(piece, made) as Days), cells: { ...piece.cells, band_to: bound as string } },
  ]);
  return { wanted: [...standing.filter((piece) => !below.includes(piece)), ...closed, made], lost: [] };
}

function ended(standing: readonly Piece[], of: Cells, end: LocalDate): Outcome {
  const isMeant = (piece: Piece): boolean =>
    Object.entries(withoutDays(of)).every(([column, text]) => piece.cells[column] === text);
  const lost = standing.filter((piece) => isMeant(piece) && piece.to > end);
  if (lost.length === 0) throw new FieldRefusal("valid_to", `Nothing of it holds on ${end} or later.`);
  const wanted = standing.flatMap((piece) =>
    lost.includes(piece) ? outside(piece, { from: end, to: OPEN_END }) : piece,
  );
  return { wanted, lost };
}

function withSharedCells({ shared = [] }: Form, pieces: readonly Piece[], made: Piece, action: EditAction): Piece[] {
  return pieces.map((piece) => {
    const differing = shared.filter((column) => piece.cells[column] !== made.cells[column]);
    const [first] = differing;
    if (first === undefined) return piece;
    if (action === "change")
      throw new FieldRefusal(first, "This cannot change from a date. End the contract and add another, or correct it.");
    const corrected = Object.fromEntries(differing.map((column) => [column, made.cells[column]]));
    return { from: piece.from, to: piece.to, cells: cells({ ...piece.cells, ...corrected }) };
  });
}

/** Of one timeline. Rows that need not be touched are left alone, so that they stay their senders'. */
function piecesToDeliver(form: Form, standing: Piece[], wanted: Piece[], lost: Piece[]): Piece[] {
  const made = wanted.filter(({ rowStart }) => rowStart === undefined);
  // A file replaces its days with all their windows and bands, so the other parts come along.
  const besides = wanted.filter((piece) => !made.includes(piece) && made.some((one) => overlapOf(piece, one)));
  let delivered = [...made, ...besides.map((piece) => ({ ...piece, ...spanWithin(piece, made) }))];
  const replaced = new Set(lost.map(({ rowStart }) => rowStart));
  const hasParts = new Set([...standing, ...wanted].map((piece) => keyOf(form.parts, piece))).size > 1;
  for (let known = -1; known < replaced.size; ) {
    known = replaced.size;
    for (const { rowStart } of standing) if (delivered.some(({ from }) => from === rowStart)) replaced.add(rowStart);
    if (replaced.size === 0) break;
    if (hasParts) for (const { rowStart } of standing) replaced.add(rowStart);
    delivered = wanted.filter(({ rowStart }) => rowStart === undefined || replaced.has(rowStart));
  }
  const takenBack = [...replaced].flatMap((start) => {
    const row = standing.find(({ rowStart }) => rowStart === start) as Piece;
    const empty = {
      from: start as LocalDate,
      to: start as LocalDate,
      cells: { ...row.cells, ...sharedOf(form, made) },
    };
    return delivered.some(({ from }) => from === start) ? [] : [empty];
  });
  return [...delivered, ...takenBack];
}

function sharedOf({ shared = [] }: Form, [made]: readonly Piece[]): Cells {
  return made ? Object.fromEntries(shared.map((column) => [column, made.cells[column] ?? ""])) : {};
}

/** From the first to the last day that the piece has in common with any of the others. */
function spanWithin(piece: Days, others: readonly Days[]): Days {
  const bounds = others.flatMap((one) => Object.values(overlapOf(piece, one) ?? {}) as LocalDate[]).sort();
  return { from: bounds[0] as LocalDate, to: bounds.at(-1) as LocalDate };
}

function outside(piece: Piece, days: Days): Piece[] {
  return daysOutside(piece, [days]).map((rest) => ({ ...piece, ...rest }));
}

function keyOf(columns: readonly string[] = [], { cells }: Pick<Piece, "cells">): string {
  return columns.map((column) => cells[column] ?? "").join("\t");
}

function withoutDays(given: Cells): Cells {
  return cells({ ...given, valid_from: undefined, valid_to: undefined });
}

function daysOf(fields: Cells): Days {
  const from = dateOf(fields, "valid_from");
  const to = fields.valid_to ? dateOf(fields, "valid_to") : OPEN_END;
  if (to <= from)
    throw new FieldRefusal("valid_to", "The end is the day after the last, so it must be after the start.");
  return { from, to };
}

function dateOf(fields: Cells, column: string): LocalDate {
  const date = parseLocalDate(fields[column] ?? "");
  if (!date) throw new FieldRefusal(column, "Expected a date such as 2024-10-01.");
  return date;
}
