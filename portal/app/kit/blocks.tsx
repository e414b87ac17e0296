import type { ComponentChildren, VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { common } from "../words/common.ts";
import { addressOf, currentPlace } from "./address.ts";

export type Tone = "good" | "info" | "warning" | "bad" | "plain";

interface Parent {
  readonly children?: ComponentChildren;
}

interface Titled extends Parent {
  readonly title?: string;
  /** A line under the title. */
  readonly note?: ComponentChildren;
  /** Buttons and filters, beside the title. */
  readonly actions?: ComponentChildren;
}

/** Every page's frame. `above` is the way back, such as a link to the list. */
export function Page(props: Titled & { title: string; above?: ComponentChildren }): VNode {
  const { title, above, note, actions, children } = props;
  useEffect(() => {
    document.title = `${title} · Gridsettle`;
  }, [title]);
  return (
    <>
      <div class="heading">
        <div>
          {above && <p class="note">{above}</p>}
          <h1>{title}</h1>
          {note && <p>{note}</p>}
        </div>
        {actions && <div class="row">{actions}</div>}
      </div>
      {children}
    </>
  );
}

export function Card({ title, note, actions, children }: Titled): VNode {
  return (
    <section class="card" aria-label={title}>
      {(title || note || actions) && (
        <header>
          <div>
            {title && <h2>{title}</h2>}
            {note && <p class="note">{note}</p>}
          </div>
          {actions && <div class="row">{actions}</div>}
        </header>
      )}
      {children}
    </section>
  );
}

/** Side by side where there is room. */
export function Columns({ children }: Parent): VNode {
  return <div class="columns">{children}</div>;
}

export function Stack({ children }: Parent): VNode {
  return <div class="stack">{children}</div>;
}

/** Fields and buttons in a line that wraps. */
export function Row({ children }: Parent): VNode {
  return <div class="row">{children}</div>;
}

type Term = readonly [name: string, value: ComponentChildren, note?: ComponentChildren];

function Terms({ of, style }: { of: readonly Term[]; style: string }): VNode {
  const given = of.filter(([, value]) => value || value === 0);
  return (
    <dl class={style}>
      {given.map(([name, value, note]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>
            <Lines first={value} second={note} />
          </dd>
        </div>
      ))}
    </dl>
  );
}

/** Names with their values. One without a value is left out. */
export function Facts({ of }: { of: readonly Term[] }): VNode {
  return <Terms of={of} style="facts" />;
}

/** The same as large tiles, for the few figures that a page is about. */
export function KeyFigures({ of }: { of: readonly Term[] }): VNode {
  return <Terms of={of} style="figures" />;
}

export function Lines({ first, second }: { first: ComponentChildren; second?: ComponentChildren }): VNode {
  return (
    <>
      {first}
      {second && <small>{second}</small>}
    </>
  );
}

export function Badge({ tone, children }: Parent & { tone: Tone }): VNode {
  return <span class={`badge ${tone}`}>{children}</span>;
}

export function Callout({ tone, title, children }: Parent & { tone: Tone; title?: string }): VNode {
  return (
    <div class={`callout ${tone}`}>
      {title && <strong>{title}</strong>}
      {children}
    </div>
  );
}

export function Empty({ children }: Parent): VNode {
  return <p class="empty">{children}</p>;
}

/** A long list starts short, and opens. */
export function Bullets({ of, first = 10 }: { of: readonly ComponentChildren[]; first?: number }): VNode | null {
  const [isOpen, setOpen] = useState(false);
  if (of.length === 0) return null;
  const shown = isOpen ? of : of.slice(0, first);
  return (
    <div>
      <ul>
        {shown.map((item, index) => (
          <li key={index}>{item}</li>
        ))}
      </ul>
      {shown.length < of.length && (
        <button type="button" class="link" onClick={() => setOpen(true)}>
          {common.showAll(of.length)}
        </button>
      )}
    </div>
  );
}

/** Views of one page, chosen by a field of its address. */
export function Tabs(props: { name: string; chosen: string; choices: readonly (readonly [string, string])[] }): VNode {
  const { path, query } = currentPlace();
  return (
    <div class="tabs">
      {props.choices.map(([value, text]) => (
        <a key={value} href={addressOf(path, { ...query, [props.name]: value })} aria-current={value === props.chosen}>
          {text}
        </a>
      ))}
    </div>
  );
}
