import { signIn } from "../../session.ts";
import { SignedOut } from "../api.ts";
import { type Child, fill, h } from "../dom.ts";

export type Tone = "good" | "info" | "warning" | "bad" | "plain";

export function heading(title: string, around: { above?: Child; below?: Child; aside?: Child } = {}): HTMLElement {
  const { above, below, aside } = around;
  return h(
    "div",
    { class: "heading" },
    h("div", {}, above && h("p", { class: "note" }, above), h("h1", {}, title), below && h("p", {}, below)),
    aside && h("div", { class: "row" }, aside),
  );
}

export function card(title: string, content: Child, more: { note?: Child; aside?: Child } = {}): HTMLElement {
  const { note, aside } = more;
  const titles = h("div", {}, h("h2", {}, title), note && h("p", { class: "note" }, note));
  return h("section", { class: "card", "aria-label": title }, h("header", {}, titles, aside), content);
}

export function columns(...children: Child[]): HTMLElement {
  return h("div", { class: "columns" }, children);
}

export function link(href: string, ...text: Child[]): HTMLElement {
  return h("a", { href }, text);
}

export function badge(text: string, tone: Tone): HTMLElement {
  return h("span", { class: `badge ${tone}` }, text);
}

export function twoLines(first: Child, second: Child): Child {
  return [first, second && h("small", {}, second)];
}

export function bullets(items: readonly Child[]): Child {
  const listed = items.map((item) => h("li", {}, item));
  return items.length > 0 && h("ul", {}, listed);
}

export function callout(tone: Tone, title: string, content: Child): HTMLElement {
  return h("div", { class: `callout ${tone}` }, h("strong", {}, title), content);
}

/** Terms without a value are left out. */
export function facts(style: "figures" | "facts", terms: Readonly<Record<string, Child>>): HTMLElement {
  const entries = Object.entries(terms).map(
    ([term, value]) => value && h("div", {}, h("dt", {}, term), h("dd", {}, value)),
  );
  return h("dl", { class: style }, entries);
}

export function empty(...text: Child[]): HTMLElement {
  return h("p", { class: "empty" }, text);
}

export function loading(text = "Loading…"): HTMLElement {
  return h("p", { class: "loading", role: "status" }, text);
}

export function failure(error: unknown, retry?: () => unknown): HTMLElement {
  const remedy =
    error instanceof SignedOut
      ? h("button", { type: "button", onclick: signIn }, "Sign in")
      : retry && h("button", { type: "button", onclick: retry }, "Try again");
  return h("div", { class: "callout bad failure", role: "alert" }, h("p", {}, (error as Error).message), remedy);
}

/** A part of a page that loads, and fails, by itself. */
export function later(load: () => Promise<Child>): HTMLElement {
  const holder = h("div", { class: "stack" });
  const attempt = async (): Promise<void> => {
    fill(holder, loading());
    fill(holder, await load().catch((error: unknown) => failure(error, attempt)));
  };
  void attempt();
  return holder;
}
