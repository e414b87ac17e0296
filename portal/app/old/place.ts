import { type Me, queryOf } from "./api.ts";
import type { Child } from "./dom.ts";

/** All that a page shows follows from its address, so it can be reloaded, bookmarked and gone back to. */
export type Query = Readonly<Record<string, string | undefined>>;

export type PageName =
  | ""
  | "runs"
  | "run"
  | "run-party"
  | "deliveries"
  | "receipt"
  | "completeness"
  | "invoices"
  | "outbox"
  | "calendar"
  | "log";

export type Page = (me: Me, query: Query) => Promise<Child>;

export function addressOf(page: PageName, query: Query = {}): string {
  return `#/${page}${queryOf(query)}`;
}

export function currentPlace(): { page: string; query: Query } {
  const [, page = "", query = ""] = /^#\/([^?]*)\??(.*)$/.exec(location.hash) ?? [];
  return { page, query: Object.fromEntries(new URLSearchParams(query)) };
}

/** Draws the page again, with some of its query changed. */
export function redraw(changes: Query = {}): void {
  const { page, query } = currentPlace();
  const address = addressOf(page as PageName, { ...query, ...changes });
  if (address !== location.hash) history.pushState(null, "", address);
  dispatchEvent(new HashChangeEvent("hashchange"));
}
