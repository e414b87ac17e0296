import type { ComponentChildren, VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { LANGUAGES, type Language } from "../../../domain/locales/language.ts";
import { addressOf, day, locale, me, wordFor } from "../kit/index.ts";
import { type PageEntry, SearchBox } from "../pages.ts";
import { hasSignIn, signOut } from "../session.ts";
import { groupWords, roleWords, shellWords as words } from "../words/shell.ts";

const OWN_NAMES: Readonly<Record<Language, string>> = {
  en: "English",
  de: "Deutsch",
  nl: "Nederlands",
  fr: "Français",
};

interface FrameProps {
  readonly pages: readonly PageEntry[];
  readonly current?: PageEntry;
  readonly onLanguage: (language: string) => void;
  readonly children: ComponentChildren;
}

/** What is around every page. On a narrow screen the menu opens by a button. */
export function Frame({ pages, current, onLanguage, children }: FrameProps): VNode {
  const [isMenuOpen, setMenuOpen] = useState(false);
  useEffect(() => setMenuOpen(false), [current]);
  const { name, party, partyName, role, today, isTrial } = me();
  return (
    <div class={isMenuOpen ? "frame menu-open" : "frame"}>
      <header id="masthead">
        {isTrial && (
          <p class="trial">{words.shownAs(wordFor(roleWords, role), party ? `${partyName} (${party})` : name)}</p>
        )}
        <button type="button" class="skip" onClick={() => document.getElementById("page")?.focus()}>
          {words.skip}
        </button>
        <a class="brand" href={addressOf("")}>
          <img src="/icon.svg" alt="" />
          Gridsettle
        </a>
        <div class="search">
          <SearchBox />
        </div>
        <button type="button" class="menu-button" aria-expanded={isMenuOpen} onClick={() => setMenuOpen(!isMenuOpen)}>
          {words.menu}
        </button>
        <div class="account">
          <p class="user">
            {name}
            <small>{`${party ?? wordFor(roleWords, role)} · ${day(today)}`}</small>
          </p>
          <select
            aria-label={words.language}
            value={locale().language}
            onChange={(event) => onLanguage(event.currentTarget.value)}
          >
            {LANGUAGES.map((language) => (
              <option key={language} value={language} lang={language}>
                {OWN_NAMES[language]}
              </option>
            ))}
          </select>
          {hasSignIn() && (
            <button type="button" onClick={signOut}>
              {words.signOut}
            </button>
          )}
        </div>
      </header>
      <Menu pages={pages} marked={current?.under ?? current?.path} />
      {children}
    </div>
  );
}

function Menu({ pages, marked }: { pages: readonly PageEntry[]; marked?: string }): VNode {
  const groups = Object.entries(groupWords)
    .map(([group, title]) => ({ title, entries: pages.filter(({ menu }) => menu?.[0] === group) }))
    .filter(({ entries }) => entries.length > 0);
  return (
    <nav id="menu" aria-label={words.menu}>
      {groups.map(({ title, entries }) => (
        <div key={title}>
          {title && <p>{title}</p>}
          {entries.map(({ path, menu }) => (
            <a key={path} href={addressOf(path)} aria-current={path === marked ? "page" : undefined}>
              {menu?.[1]()}
            </a>
          ))}
        </div>
      ))}
    </nav>
  );
}
