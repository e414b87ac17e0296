import { call, type Me } from "./api.ts";
import { type Child, fill, h } from "./dom.ts";
import { day, label } from "./format.ts";
import { calendarPage } from "./pages/calendar.ts";
import { completenessPage } from "./pages/completeness.ts";
import { deliveriesPage } from "./pages/deliveries.ts";
import { invoicesPage } from "./pages/invoices.ts";
import { logPage } from "./pages/log.ts";
import { outboxPage } from "./pages/outbox.ts";
import { overviewPage } from "./pages/overview.ts";
import { partyPage } from "./pages/party.ts";
import { receiptPage } from "./pages/receipt.ts";
import { runPage } from "./pages/run.ts";
import { runsPage } from "./pages/runs.ts";
import { failure, heading, loading } from "./parts/blocks.ts";
import { addressOf, currentPlace, type Page, type PageName } from "./place.ts";
import { loadProcesses } from "./processes.ts";
import { hasSignIn, openSession, signOut, takeTokenFromAddress } from "./session.ts";

const PAGES: readonly { name: PageName; draw: Page; menu?: string; under?: PageName }[] = [
  { name: "", draw: overviewPage, menu: "Overview" },
  { name: "runs", draw: runsPage, menu: "Runs" },
  { name: "run", draw: runPage, under: "runs" },
  { name: "party", draw: partyPage, under: "runs" },
  { name: "deliveries", draw: deliveriesPage, menu: "Deliveries" },
  { name: "receipt", draw: receiptPage, under: "deliveries" },
  { name: "completeness", draw: completenessPage, menu: "Completeness" },
  { name: "invoices", draw: invoicesPage, menu: "Invoices" },
  { name: "outbox", draw: outboxPage, menu: "Outbox" },
  { name: "calendar", draw: calendarPage, menu: "Calendar" },
  { name: "log", draw: logPage, menu: "Log" },
];

const masthead = document.getElementById("masthead") as HTMLElement;
const main = document.getElementById("page") as HTMLElement;
let shownPage: string | undefined;
let latestVisit = 0;

function drawMasthead(me?: Me, section?: PageName): void {
  const entry = ({ name, menu }: (typeof PAGES)[number]): Child =>
    menu && h("a", { href: addressOf(name), "aria-current": name === section && "page" }, menu);
  fill(
    masthead,
    h("button", { class: "skip", onclick: () => main.focus() }, "Skip to content"),
    h("a", { class: "brand", href: addressOf("") }, h("img", { src: "/icon.svg", alt: "" }), "Gridsettle"),
    me && h("nav", { "aria-label": "Main" }, PAGES.map(entry)),
    me && h("p", { class: "user" }, me.name, h("small", {}, `${me.party ?? label(me.role)} · ${day(me.today)}`)),
    hasSignIn() && h("button", { onclick: signOut }, "Sign out"),
  );
}

async function contentOf(visit: number): Promise<Child> {
  const { page, query } = currentPlace();
  const found = PAGES.find(({ name }) => name === page);
  try {
    // Asked each time, since the market's day moves on while a tab stays open.
    const me = await call("GET /api/me", {});
    await loadProcesses();
    if (visit === latestVisit) drawMasthead(me, found?.under ?? found?.name);
    return found ? await found.draw(me, query) : heading("There is no such page");
  } catch (error) {
    return [heading("This page cannot be shown"), failure(error, show)];
  }
}

/** Within one page, what is shown stays until its successor is ready, and the scroll position and focus are kept. */
async function show(): Promise<void> {
  takeTokenFromAddress();
  const visit = ++latestVisit;
  const { page } = currentPlace();
  const isFirst = shownPage === undefined;
  const isSamePage = page === shownPage;
  shownPage = page;
  if (!isSamePage) fill(main, loading());
  main.ariaBusy = "true";
  const content = await contentOf(visit);
  if (visit !== latestVisit) return;
  const focused = main.contains(document.activeElement) ? document.activeElement?.id : undefined;
  fill(main, content).ariaBusy = null;
  document.title = `${main.querySelector("h1")?.textContent} · Gridsettle`;
  if (!isFirst) (document.getElementById(focused ?? "") ?? main).focus({ preventScroll: true });
  if (!isSamePage) scrollTo(0, 0);
}

try {
  if (await openSession()) {
    drawMasthead();
    addEventListener("hashchange", show);
    await show();
  }
} catch (error) {
  drawMasthead();
  fill(
    main,
    heading("The portal cannot be opened"),
    failure(error, () => location.reload()),
  );
}
