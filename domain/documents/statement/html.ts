import { plainText } from "../../invoicing/wording.ts";

/** Text that is safe to put in a page. Only `html` makes it. */
export interface Markup {
  readonly markup: string;
}

type Fragment = Markup | string | number | undefined | readonly Fragment[];

/** A template in which every value is escaped, unless it is markup itself. */
export function html(template: TemplateStringsArray, ...values: Fragment[]): Markup {
  return { markup: String.raw({ raw: template }, ...values.map(render)) };
}

function render(fragment: Fragment): string {
  if (fragment === undefined) return "";
  if (typeof fragment !== "object") {
    return plainText(String(fragment)).replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
  }
  return "markup" in fragment ? fragment.markup : fragment.map(render).join("");
}

type Row = readonly (Markup | string)[];

/** The first column names the row; the others hold figures. */
export function table(headings: readonly string[], rows: readonly Row[], totals: readonly Row[] = []): Markup {
  const cellOf = (figure: Row[number], index: number): Markup =>
    html`<td data-title="${headings[index + 1]}">${figure}</td>`;
  const rowOf = ([name, ...figures]: Row): Markup =>
    html`<tr><th scope="row">${name}</th>${figures.map(cellOf)}</tr>\n`;
  return html`<div class="scroll"><table>
<thead><tr>${headings.map((heading) => html`<th scope="col">${heading}</th>`)}</tr></thead>
<tbody>${rows.map(rowOf)}</tbody><tfoot>${totals.map(rowOf)}</tfoot></table></div>`;
}

export function section(title: string, explanation: string, body?: Fragment): Markup {
  return html`<section><h2>${title}</h2><p class="note">${explanation}</p>${body}</section>\n`;
}
