import type { FunctionComponent } from "preact";
import type { Operation } from "./api.ts";
import type { PageProps } from "./kit/index.ts";
import { calendarPage } from "./old/pages/calendar.ts";
import { completenessPage } from "./old/pages/completeness.ts";
import { deliveriesPage } from "./old/pages/deliveries.ts";
import { logPage } from "./old/pages/log.ts";
import { outboxPage } from "./old/pages/outbox.ts";
import { overviewPage } from "./old/pages/overview.ts";
import { partyPage } from "./old/pages/party.ts";
import { receiptPage } from "./old/pages/receipt.ts";
import { runPage } from "./old/pages/run.ts";
import { runsPage } from "./old/pages/runs.ts";
import { old } from "./old/ported.tsx";
import { InvoicesPage } from "./pages/invoices.tsx";
import { invoiceWords } from "./words/invoices.ts";
import { type groupWords, menuWords } from "./words/shell.ts";

export interface PageEntry {
  readonly path: string;
  readonly page: FunctionComponent<PageProps>;
  /** Whoever may call this sees the page. */
  readonly needs: Operation;
  /** Narrows that further. */
  readonly when?: () => boolean;
  readonly menu?: readonly [group: keyof typeof groupWords, label: () => string];
  /** For a page outside the menu: the path of the entry that is marked while it is shown. */
  readonly under?: string;
  /** A query that the browser test opens in the demo market. Without one, it follows the first link to the page. */
  readonly example?: string;
}

/** Drawn in the bar above every page. */
export const SearchBox: FunctionComponent = () => null;

/** A user starts on the first page of the menu that it sees. */
// biome-ignore format: a page is one line
export const PAGES: readonly PageEntry[] = [
  { path: "", page: old(overviewPage), needs: "GET /api/overview", menu: ["start", () => menuWords.overview] },
  { path: "runs", page: old(runsPage), needs: "GET /api/runs", menu: ["settlement", () => menuWords.runs] },
  { path: "run", page: old(runPage), needs: "GET /api/runs/{run}", under: "runs" },
  { path: "run-party", page: old(partyPage), needs: "GET /api/runs/{run}", under: "runs" },
  { path: "calendar", page: old(calendarPage), needs: "GET /api/calendar/{period}", menu: ["settlement", () => menuWords.calendar] },
  { path: "log", page: old(logPage), needs: "GET /api/log", menu: ["settlement", () => menuWords.log] },
  { path: "deliveries", page: old(deliveriesPage), needs: "GET /api/deliveries", menu: ["exchange", () => menuWords.deliveries] },
  { path: "receipt", page: old(receiptPage), needs: "GET /api/deliveries/{id}", under: "deliveries" },
  { path: "completeness", page: old(completenessPage), needs: "GET /api/completeness", menu: ["exchange", () => menuWords.completeness] },
  { path: "outbox", page: old(outboxPage), needs: "GET /api/outbox", menu: ["exchange", () => menuWords.outbox] },

  // Results

  // Billing and finance
  { path: "invoices", page: InvoicesPage, needs: "GET /api/invoices", menu: ["billing", () => invoiceWords.invoices] },

  // Master data
];
