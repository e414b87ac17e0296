import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";
import { common } from "../words/common.ts";
import { Empty } from "./blocks.tsx";
import { Failure, Loaded, useAction, useLoad } from "./loading.tsx";

export interface Column<Row> {
  readonly title: string;
  readonly cell: (row: Row) => ComponentChildren;
  /** `number` aligns right and never wraps; `text` gets a line of its own on a narrow screen. */
  readonly kind?: "number" | "text";
  readonly total?: ComponentChildren;
}

interface Shape<Row> {
  /** A column that does not apply is given as `false`. */
  readonly columns: readonly (Column<Row> | false | undefined)[];
  /** Said in place of a table without rows. */
  readonly empty?: ComponentChildren;
}

interface Slice<Row> {
  readonly items: readonly Row[];
  readonly next?: string;
}

const FIRST_ROWS = 25;
const FURTHER_ROWS = 100;
/** With more columns, each row becomes a block on a narrow screen. No cell is ever hidden. */
const NARROW_COLUMNS = 2;

/** For rows that are all at hand. Many are shown a part at a time. */
export function Table<Row>({
  rows,
  first = FIRST_ROWS,
  ...shape
}: Shape<Row> & { rows: readonly Row[]; first?: number }): VNode {
  const [further, setFurther] = useState(0);
  const shown = rows.slice(0, first + further);
  return (
    <>
      <Rows {...shape} rows={shown} />
      {shown.length < rows.length && (
        <div class="more">
          <button type="button" onClick={() => setFurther(further + FURTHER_ROWS)}>
            {common.showMore}
          </button>
          <small>{common.shownOf(shown.length, rows.length)}</small>
        </div>
      )}
    </>
  );
}

/** For a list that the API gives by cursor. It starts anew when the JSON of `inputs` changes. */
export function PagedTable<Row>(
  props: Shape<Row> & { load: (after?: string) => Promise<Slice<Row>>; inputs?: unknown },
): VNode {
  const { load, inputs, ...shape } = props;
  const first = useLoad(() => sliceAfter(load), inputs);
  const [grown, setGrown] = useState<{ from: Slice<Row>; to: Slice<Row> }>();
  const { isBusy, error, start } = useAction();
  const draw = (from: Slice<Row>): VNode => {
    const { items, next } = grown?.from === from ? grown.to : from;
    const showMore = async (): Promise<void> => {
      const further = await sliceAfter(load, next);
      setGrown({ from, to: { items: [...items, ...further.items], next: further.next } });
    };
    return (
      <>
        <Rows {...shape} rows={items} />
        {error !== undefined && <Failure error={error} />}
        {next !== undefined && (
          <div class="more">
            <button type="button" aria-busy={isBusy} onClick={() => start(showMore)}>
              {common.showMore}
            </button>
          </div>
        )}
      </>
    );
  };
  return <Loaded of={first}>{draw}</Loaded>;
}

/** A filtered list may answer with no rows and a cursor, which is not yet its end. */
async function sliceAfter<Row>(load: (after?: string) => Promise<Slice<Row>>, after?: string): Promise<Slice<Row>> {
  let slice = await load(after);
  while (slice.items.length === 0 && slice.next !== undefined) slice = await load(slice.next);
  return slice;
}

function Rows<Row>({ columns, rows, empty }: Shape<Row> & { rows: readonly Row[] }): VNode {
  if (rows.length === 0) return <Empty>{empty ?? common.nothing}</Empty>;
  const shown = columns.filter((column): column is Column<Row> => Boolean(column));
  const cells = (content: (column: Column<Row>) => ComponentChildren): VNode[] =>
    shown.map((column, index) => (
      <td key={index} class={column.kind} data-title={column.title}>
        {content(column)}
      </td>
    ));
  return (
    <div class="scroll" tabIndex={shown.length > 6 ? 0 : undefined}>
      <table class={shown.length > NARROW_COLUMNS ? "stacked" : undefined}>
        <thead>
          <tr>
            {shown.map(({ title, kind }, index) => (
              <th key={index} scope="col" class={kind}>
                {title}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, index) => (
            <tr key={index}>{cells(({ cell }) => cell(row))}</tr>
          ))}
        </tbody>
        {shown.some(({ total }) => total) && (
          <tfoot>
            <tr>{cells(({ total }) => total)}</tr>
          </tfoot>
        )}
      </table>
    </div>
  );
}
