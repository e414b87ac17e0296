import type { VNode } from "preact";
import { useEffect, useErrorBoundary, useLayoutEffect, useRef, useState } from "preact/hooks";
import { call, type Me } from "../api.ts";
import { currentPlace, Failure, may, Page, type Query, Spinner } from "../kit/index.ts";
import { setOpenPaths, setUser } from "../kit/user.ts";
import { chooseLanguage, settleLanguage } from "../language.ts";
import { PAGES, type PageEntry } from "../pages.ts";
import { takeTokenFromAddress } from "../session.ts";
import { shellWords as words } from "../words/shell.ts";
import { Frame } from "./frame.tsx";

let shownBefore: { entry?: PageEntry } | undefined;

/** Follows the address, and knows who the user is. */
export function Portal(): VNode {
  const [place, setPlace] = useState(currentPlace);
  const [{ user, error }, setSession] = useState<{ user?: Me; error?: unknown }>({});
  const [, setChosenLanguage] = useState<string>();
  useEffect(() => {
    const follow = (): void => {
      // A new token may be another user's.
      if (takeTokenFromAddress()) location.reload();
      else setPlace(currentPlace());
    };
    addEventListener("hashchange", follow);
    setPlace(currentPlace());
    return () => removeEventListener("hashchange", follow);
  }, []);
  // Asked at each page, since the market's day moves on while a tab stays open.
  useEffect(() => {
    call("GET /api/me", {}).then(
      (answer) => setSession({ user: answer }),
      (failure: unknown) => setSession((last) => ({ user: last.user, error: failure })),
    );
  }, [place.path]);

  const language = settleLanguage(user?.language);
  if (!user)
    return error === undefined ? (
      <main>
        <Spinner />
      </main>
    ) : (
      <Unopened error={error} />
    );
  setUser(user);
  const pages = PAGES.filter(({ needs, when }) => may(needs) && (when?.() ?? true));
  setOpenPaths(pages.map(({ path }) => path));
  const entry = place.path === "" ? pages.find(({ menu }) => menu) : pages.find(({ path }) => path === place.path);
  const onLanguage = (chosen: string): void => {
    chooseLanguage(chosen);
    setChosenLanguage(chosen);
  };
  return (
    <Frame pages={pages} current={entry} onLanguage={onLanguage}>
      <Content key={`${place.path} ${language}`} entry={entry} query={place.query} />
    </Frame>
  );
}

function Content({ entry, query }: { entry?: PageEntry; query: Query }): VNode {
  const main = useRef<HTMLElement>(null);
  const [fault, forget] = useErrorBoundary((error) => console.error(error));
  useLayoutEffect(() => {
    scrollTo(0, 0);
    // A screen reader goes on at the new page. On the first page, and at a change of language, the focus stays.
    if (shownBefore && shownBefore.entry !== entry) main.current?.focus({ preventScroll: true });
    shownBefore = { entry };
  }, []);
  useEffect(() => fault && forget(), [query]);
  const shown = entry ? <entry.page query={query} /> : <Page title={words.noSuchPage} />;
  return (
    <main id="page" ref={main} tabIndex={-1}>
      {fault ? (
        <Page title={words.notShown}>
          <Failure error={fault} retry={forget} />
        </Page>
      ) : (
        shown
      )}
    </main>
  );
}

export function Unopened({ error }: { error: unknown }): VNode {
  return (
    <main>
      <Page title={words.notOpened}>
        <Failure error={error} retry={() => location.reload()} />
      </Page>
    </main>
  );
}
