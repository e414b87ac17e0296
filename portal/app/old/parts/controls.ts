import { call, type Me } from "../api.ts";
import { type Child, fill, h } from "../dom.ts";
import { addMonths, periodName } from "../format.ts";
import { redraw } from "../place.ts";
import { failure, loading } from "./blocks.ts";

export type Choice = readonly [value: string, text: string];

export function labelled(text: string, control: HTMLElement): HTMLElement {
  return h("label", { class: "field" }, h("span", {}, text), control);
}

export function checkbox(text: string, name: string, value?: string): HTMLElement {
  return h("label", { class: "check" }, h("input", { type: "checkbox", name, value }), text);
}

export function select(name: string, choices: readonly Choice[], chosen?: string): HTMLSelectElement {
  const options = choices.map(([value, text]) => new Option(text, value, value === chosen, value === chosen));
  return h("select", { name }, options);
}

/** Changes one field of the page's address. */
export function filter(text: string, name: string, choices: readonly Choice[], chosen?: string): HTMLElement {
  // An address may name what the list lacks, and the control must say what the page shows.
  const isListed = chosen === undefined || choices.some(([value]) => value === chosen);
  const control = select(name, isListed ? choices : [...choices, [chosen, chosen]], chosen);
  control.id = `filter-${name}`;
  control.addEventListener("change", () => redraw({ [name]: control.value }));
  return labelled(text, control);
}

export function monthStepper(month: string): Child {
  const step = (id: string, count: number, sign: string): HTMLElement => {
    const other = addMonths(month, count);
    return h("button", { id, "aria-label": periodName(other), onclick: () => redraw({ month: other }) }, sign);
  };
  const months = Array.from({ length: 49 }, (_, index) => addMonths(month, 24 - index));
  const choices = months.map((one): Choice => [one, periodName(one)]);
  return [step("earlier", -1, "‹"), filter("Month", "month", choices, month), step("later", 1, "›")];
}

export function partyChoice({ party, name }: { party: string; name?: string }): Choice {
  return [party, name ? `${name} (${party})` : party];
}

/** None for a partner, who has nobody to choose. */
export async function partyChoices(me: Me): Promise<Choice[]> {
  if (me.party !== undefined) return [];
  const choices: Choice[] = [];
  let after: string | undefined;
  do {
    const page = await call("GET /api/parties", { limit: 500, after });
    choices.push(...page.items.map(partyChoice));
    after = page.next;
  } while (after !== undefined);
  return choices;
}

export function partyFilter(choices: readonly Choice[], chosen: string | undefined, text = "Party"): Child {
  return choices.length > 0 && filter(text, "party", [["", "All"], ...choices], chosen);
}

export function submit(text: string, options: { value?: string; isPrimary?: boolean } = {}): HTMLElement {
  return h("button", { class: options.isPrimary !== false && "primary", name: "action", value: options.value }, text);
}

/** It takes one submission at a time. A refusal is shown in it, and what was typed stays. */
export function form(content: Child, act: (fields: FormData, form: HTMLElement) => Promise<unknown>): HTMLElement {
  const state = h("div", { class: "state" });
  const onsubmit = async (event: Event): Promise<void> => {
    event.preventDefault();
    if (element.ariaBusy) return;
    element.ariaBusy = "true";
    fill(state, loading("Working…"));
    try {
      await act(new FormData(element, (event as SubmitEvent).submitter), element);
      fill(state);
    } catch (error) {
      fill(state, failure(error));
    }
    element.ariaBusy = null;
  };
  const element = h("form", { class: "stack", onsubmit }, content, state);
  return element;
}

/** A link is short-lived, so it is only asked for at the click. */
export function download(text: string, linkOf: () => Promise<{ url: string }>, name?: string): HTMLElement {
  const problem = h("div");
  const onclick = async (): Promise<void> => {
    fill(problem);
    try {
      h("a", { href: (await linkOf()).url, download: true }).click();
    } catch (error) {
      fill(problem, failure(error));
    }
  };
  return h("div", { class: "download" }, h("button", { type: "button", "aria-label": name, onclick }, text), problem);
}
