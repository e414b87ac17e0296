import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { addressOf, call, common, go, type Loading, type OutputOf, useLoad } from "../../kit/index.ts";
import { kindWords, words } from "../../words/master-data.ts";
import { queryOf, shortId } from "./cells.tsx";
import { briefOf } from "./lists.tsx";

const PAUSE_MS = 200;
const MOST_OFFERED = 6;

/** The text once the user has paused. */
export function useSettled(text: string): string {
  const [settled, setSettled] = useState(text);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(text), PAUSE_MS);
    return () => clearTimeout(timer);
  }, [text]);
  return settled;
}

export function isSearchable(text: string): boolean {
  return /[\p{L}\d]/u.test(text);
}

/** Offers the best matches while one types. Enter opens the only one, or all results. */
export function SearchBox(): VNode {
  const [typed, setTyped] = useState("");
  const text = useSettled(typed);
  const found: Loading<OutputOf<"GET /api/search"> | undefined> = useLoad(
    async () => (isSearchable(text) ? call("GET /api/search", { text, limit: MOST_OFFERED }) : undefined),
    text,
  );
  const offered = typed === "" ? undefined : found.data;
  const submit = (event: SubmitEvent): void => {
    event.preventDefault();
    const [only, second] = text === typed ? (offered?.items ?? []) : [];
    if (only && !second && offered?.isComplete) go(only.kind, queryOf(only));
    else if (isSearchable(typed)) go("search", { text: typed.trim() });
    setTyped("");
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key === "Escape") setTyped("");
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    const stops = [...(event.currentTarget as HTMLElement).querySelectorAll<HTMLElement>("input, a")];
    stops[Math.max(0, stops.indexOf(event.target as HTMLElement) + step)]?.focus();
  };
  return (
    <search>
      <form class="search-box" onSubmit={submit} onKeyDown={onKeyDown}>
        <input
          type="search"
          aria-label={common.search}
          placeholder={words.searchHint}
          maxLength={200}
          autocomplete="off"
          value={typed}
          onInput={(event) => setTyped(event.currentTarget.value)}
        />
        {offered && (
          <ul class="matches">
            {offered.items.map((one) => (
              <li key={`${one.kind} ${one.id}`}>
                <a href={addressOf(one.kind, queryOf(one))} onClick={() => setTyped("")}>
                  {shortId(one.id)}
                  <small>{`${kindWords[one.kind]} · ${one.name ?? briefOf(one)}`}</small>
                </a>
              </li>
            ))}
            {offered.items.length === 0 && <li class="none">{words.noMatch}</li>}
            {!offered.isComplete && (
              <li>
                <a href={addressOf("search", { text })} onClick={() => setTyped("")}>
                  {words.allResults}
                </a>
              </li>
            )}
          </ul>
        )}
      </form>
    </search>
  );
}
