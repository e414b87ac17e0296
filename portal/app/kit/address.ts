import { queryOf } from "../api.ts";

/** All that a page shows follows from its address, so it can be reloaded, bookmarked and gone back to. */
export type Query = Readonly<Record<string, string | undefined>>;

export interface PageProps {
  readonly query: Query;
}

export function addressOf(path: string, query: Query = {}): string {
  return `#/${path}${queryOf(query)}`;
}

export function currentPlace(): { path: string; query: Query } {
  const [, path = "", query = ""] = /^#\/([^?]*)\??(.*)$/.exec(location.hash) ?? [];
  return { path, query: Object.fromEntries(new URLSearchParams(query)) };
}

export function go(path: string, query?: Query): void {
  location.assign(addressOf(path, query));
}

/** Stays on the page. A field that is empty or undefined leaves the address. */
export function changeQuery(changes: Query): void {
  const { path, query } = currentPlace();
  go(path, { ...query, ...changes });
}
