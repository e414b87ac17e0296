import type { FunctionComponent } from "preact";
import type { Operation } from "./api.ts";
import { me, type PageProps } from "./kit/index.ts";
import { DraftPage } from "./pages/billing/bill.tsx";
import { BillExplanationPage } from "./pages/billing/bill-explanation.tsx";
import { DraftsPage } from "./pages/billing/drafts.tsx";
import { InvoicePage } from "./pages/billing/invoice.tsx";
import { CalendarPage } from "./pages/calendar.tsx";
import { CompletenessPage } from "./pages/completeness.tsx";
import { DeliveriesPage } from "./pages/deliveries.tsx";
import { FailedMailsPage } from "./pages/failed-mails.tsx";
import { AccountPage, OpenItemsPage } from "./pages/finance/accounts.tsx";
import { keepsBooks } from "./pages/finance/books.tsx";
import { JournalPage } from "./pages/finance/journal.tsx";
import { PaymentFilesPage } from "./pages/finance/payment-files.tsx";
import { PaymentsPage } from "./pages/finance/payments.tsx";
import { RemindersPage } from "./pages/finance/reminders.tsx";
import { IncomingInvoicesPage } from "./pages/incoming-invoices.tsx";
import { InvoicesPage } from "./pages/invoices.tsx";
import { LogPage } from "./pages/log.tsx";
import { hasRecords } from "./pages/master-data/cells.tsx";
import { EditPage } from "./pages/master-data/edit.tsx";
import { listPage, SearchPage } from "./pages/master-data/lists.tsx";
import { recordPage } from "./pages/master-data/record.tsx";
import { SettingsPage } from "./pages/master-data/settings.tsx";
import { OutboxPage } from "./pages/outbox.tsx";
import { OverviewPage } from "./pages/overview.tsx";
import { ReceiptPage } from "./pages/receipt.tsx";
import { ResultsPage } from "./pages/results.tsx";
import { RunPage } from "./pages/run.tsx";
import { RunPartyPage } from "./pages/run-party.tsx";
import { RunsPage } from "./pages/runs.tsx";
import { StartPage } from "./pages/start.tsx";
import { billWords } from "./words/bills.ts";
import { financeWords } from "./words/finance.ts";
import { invoiceWords } from "./words/invoices.ts";
import { words as masterDataWords, pluralWords } from "./words/master-data.ts";
import { resultWords } from "./words/results.ts";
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
export { SearchBox } from "./pages/master-data/search-box.tsx";

/** A user starts on the first page of the menu that it sees. */
// biome-ignore format: a page is one line where it fits
export const PAGES: readonly PageEntry[] = [
  { path: "", page: OverviewPage, needs: "GET /api/overview", menu: ["start", () => menuWords.overview] },
  { path: "runs", page: RunsPage, needs: "GET /api/runs", menu: ["settlement", () => menuWords.runs] },
  { path: "start", page: StartPage, needs: "POST /api/previews", under: "runs" },
  { path: "run", page: RunPage, needs: "GET /api/runs/{run}", under: "runs", example: "?run=first-clearing-2024-10" },
  {
    path: "run-party",
    page: RunPartyPage,
    needs: "GET /api/runs/{run}",
    under: "runs",
    example: "?run=second-clearing-2024-10&party=BG-ALPENLICHT&date=2024-10-27&at=2024-10-27T11:00:00Z",
  },
  { path: "calendar", page: CalendarPage, needs: "GET /api/calendar/{period}", menu: ["settlement", () => menuWords.calendar] },
  { path: "log", page: LogPage, needs: "GET /api/log", menu: ["settlement", () => menuWords.log] },
  { path: "deliveries", page: DeliveriesPage, needs: "GET /api/deliveries", menu: ["exchange", () => menuWords.deliveries] },
  { path: "receipt", page: ReceiptPage, needs: "GET /api/deliveries/{id}", under: "deliveries" },
  { path: "completeness", page: CompletenessPage, needs: "GET /api/completeness", menu: ["exchange", () => menuWords.completeness] },
  { path: "outbox", page: OutboxPage, needs: "GET /api/outbox", menu: ["exchange", () => menuWords.outbox] },
  { path: "incoming-invoices", page: IncomingInvoicesPage, needs: "GET /api/incoming-invoices", menu: ["exchange", () => menuWords.incomingInvoices] },
  { path: "failed-mails", page: FailedMailsPage, needs: "GET /api/mails/failed", menu: ["exchange", () => menuWords.failedMails] },

  // Results
  { path: "results", page: ResultsPage, needs: "GET /api/results/volumes", menu: ["settlement", () => resultWords.results], example: "?party=SUP-STADTSTROM" },

  // Billing and finance
  { path: "drafts", page: DraftsPage, needs: "GET /api/runs/{run}/drafts", menu: ["billing", () => billWords.drafts] },
  { path: "draft", page: DraftPage, needs: "GET /api/runs/{run}/bill", under: "drafts" },
  { path: "invoices", page: InvoicesPage, needs: "GET /api/invoices", menu: ["billing", () => invoiceWords.invoices] },
  { path: "invoice", page: InvoicePage, needs: "GET /api/invoices/{number}", under: "invoices", example: "?number=EEG-2024-000004" },
  { path: "bill-explanation", page: BillExplanationPage, needs: "GET /api/invoices/{number}/bill/explanation", under: "invoices" },
  { path: "own-account", page: AccountPage, needs: "GET /api/accounts", when: () => me().party !== undefined, menu: ["billing", () => financeWords.account] },
  {
    path: "open-items",
    page: OpenItemsPage,
    needs: "GET /api/open-items",
    when: keepsBooks,
    menu: ["finance", () => financeWords.openItems],
    example: "?view=ageing",
  },
  { path: "account", page: AccountPage, needs: "GET /api/accounts", under: "open-items" },
  { path: "payments", page: PaymentsPage, needs: "GET /api/payments", when: keepsBooks, menu: ["finance", () => invoiceWords.payments], example: "?view=all" },
  { path: "reminders", page: RemindersPage, needs: "GET /api/reminders", when: keepsBooks, menu: ["finance", () => financeWords.reminders] },
  { path: "payment-files", page: PaymentFilesPage, needs: "GET /api/payment-files", when: keepsBooks, menu: ["finance", () => financeWords.paymentFiles] },
  {
    path: "journal",
    page: JournalPage,
    needs: "GET /api/journal",
    when: keepsBooks,
    menu: ["finance", () => financeWords.journalAndVat],
    example: "?period=2024",
  },

  // Master data
  { path: "parties", page: listPage("party"), needs: "GET /api/records", when: () => hasRecords("party"), menu: ["masterData", () => pluralWords.party] },
  { path: "party", page: recordPage("party"), needs: "GET /api/record", under: "parties", example: "?id=EEG-SONNENHANG" },
  {
    path: "communities",
    page: listPage("community"),
    needs: "GET /api/records",
    when: () => hasRecords("community"),
    menu: ["masterData", () => pluralWords.community],
  },
  { path: "community", page: recordPage("community"), needs: "GET /api/record", under: "communities", example: "?id=EEG-SONNENHANG" },
  {
    path: "customers",
    page: listPage("customer"),
    needs: "GET /api/records",
    when: () => hasRecords("customer"),
    menu: ["masterData", () => pluralWords.customer],
  },
  { path: "customer", page: recordPage("customer"), needs: "GET /api/record", under: "customers" },
  { path: "points", page: listPage("point"), needs: "GET /api/records", when: () => hasRecords("point"), menu: ["masterData", () => pluralWords.point] },
  { path: "point", page: recordPage("point"), needs: "GET /api/record", under: "points" },
  { path: "tariffs", page: listPage("tariff"), needs: "GET /api/records", when: () => hasRecords("tariff"), menu: ["masterData", () => pluralWords.tariff] },
  { path: "tariff", page: recordPage("tariff"), needs: "GET /api/record", under: "tariffs" },
  {
    path: "contracts",
    page: listPage("contract"),
    needs: "GET /api/records",
    when: () => hasRecords("contract"),
    menu: ["masterData", () => pluralWords.contract],
  },
  { path: "contract", page: recordPage("contract"), needs: "GET /api/record", under: "contracts" },
  { path: "settings", page: SettingsPage, needs: "GET /api/settings", menu: ["masterData", () => masterDataWords.settings] },
  { path: "search", page: SearchPage, needs: "GET /api/search", example: "?text=sonne" },
  { path: "edit", page: EditPage, needs: "POST /api/edits", example: "?form=tariff&action=add" },
];
