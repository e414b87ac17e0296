import { type ComponentChildren, createContext, type VNode } from "preact";
import { useContext } from "preact/hooks";
import { type Column, common, eur, kwh, Lines, moment, type OutputOf, PartyLink, plain, Table } from "../kit/index.ts";
import { explanationWords as words } from "../words/explanation.ts";

export type Explanation = OutputOf<"GET /api/runs/{run}/explanation">;
export type Source = NonNullable<Explanation["profiles"]>[number]["sources"][number];

interface Effect {
  readonly kwh?: string;
  readonly eur?: string;
}

/** Asks for more of every figure's parts. Undefined once the API gives no more. */
export const Lengthen = createContext<(() => void) | undefined>(undefined);

export function Disclosure(props: {
  title: ComponentChildren;
  figure?: string;
  isOpen?: boolean;
  children: ComponentChildren;
}): VNode {
  return (
    <details open={props.isOpen}>
      <summary>
        {props.title}
        <span class="figure">{props.figure}</span>
      </summary>
      <div class="stack">{props.children}</div>
    </details>
  );
}

export function Sources({ of }: { of: readonly Source[] }): ComponentChildren {
  return of.map(({ file, sender, receivedAt }, index) => (
    <div key={index}>
      <Lines
        first={file}
        second={
          <>
            <PartyLink id={sender} /> · {moment(receivedAt)}
          </>
        }
      />
    </div>
  ));
}

export function More(): VNode {
  const lengthen = useContext(Lengthen);
  if (!lengthen) return <small>{words.inDownloads}</small>;
  return (
    <div class="more">
      <button type="button" onClick={lengthen}>
        {common.showMore}
      </button>
    </div>
  );
}

interface ListingProps<Part> {
  readonly of: { readonly largest: readonly Part[]; readonly rest: Effect & { count: number } };
  /** Those for the energy, and for the amount if there is one, are added. */
  readonly columns: readonly (Column<NoInfer<Part>> | false)[];
  readonly rounding?: Effect;
}

/** A figure's largest parts, and what the others and rounding add. */
export function Listing<Part extends Effect>({
  of: { largest, rest },
  columns,
  rounding = {},
}: ListingProps<Part>): ComponentChildren {
  if (largest.length === 0) return null;
  type Row = { readonly part?: Part; readonly title?: string; readonly effect: Effect };
  const rows: Row[] = largest.map((part) => ({ part, effect: part }));
  if (rest.count > 0) rows.push({ title: words.others(plain(rest.count)), effect: rest });
  const isVisible = /[1-9]/.test(`${kwh(rounding.kwh ?? 0)} ${eur(rounding.eur ?? 0)}`);
  if (isVisible) rows.push({ title: words.rounding, effect: rounding });
  const leading = columns
    .filter((column) => column !== false)
    .map(
      (column, index): Column<Row> => ({
        ...column,
        cell: ({ part, title }) => (part ? column.cell(part) : index === 0 && title),
      }),
    );
  return (
    <>
      <Table
        rows={rows}
        first={rows.length}
        columns={[
          ...leading,
          { title: "kWh", kind: "number", cell: ({ effect }) => effect.kwh && kwh(effect.kwh) },
          largest.some((part) => part.eur) && {
            title: "EUR",
            kind: "number",
            cell: ({ effect }) => effect.eur && eur(effect.eur),
          },
        ]}
      />
      {rest.count > 0 && <More />}
    </>
  );
}
