import { issuerOf, openFinance } from "../../../application/finance/issuers.ts";
import { type AgeingRow, listAgeing, listOpenItems, readAccounts } from "../../../application/finance/list-accounts.ts";
import { sumOfUnassigned } from "../../../application/finance/list-payments.ts";
import { previewReminders, type ReminderRow, remind } from "../../../application/finance/remind.ts";
import { type AccountLine, totalAgeing } from "../../../domain/finance/open-items.ts";
import { DEFAULT_REMINDER_TERMS, type ReminderTerms } from "../../../domain/finance/reminders.ts";
import { typeNameOf } from "../../../domain/invoicing/issued-invoice.ts";
import { formatEur, parseEur } from "../../../domain/numbers/money.ts";
import { NotFound } from "../../../domain/refusal.ts";
import { type ActorOption, actorOf } from "../../actor.ts";
import type { Invocation, Outcome } from "../../invocation.ts";
import { counted, paragraphs, table } from "../../text/layout.ts";
import { type Columns, type ListOptions, listingOf, openIssuer, showListing, warnOfUnassigned } from "./listing.ts";

const NOTHING_OPEN = "Nothing is open.";

const LINES: Columns<AccountLine> = {
  party: ({ party }) => party,
  name: ({ name }) => name,
  date: ({ date }) => date,
  type: ({ type, isSelfBilled }) => (type === "payment" ? type : typeNameOf({ type, isSelfBilled })),
  item: ({ item }) => item,
  due_on: ({ dueOn }) => dueOn,
  amount_eur: ({ amountEur }) => amountEur,
  open_eur: ({ openEur }) => openEur,
  state: ({ state }) => state,
  days_overdue: ({ daysOverdue }) => daysOverdue,
  reminder: ({ reminderLevel }) => reminderLevel,
  payment_file: ({ paymentFile }) => paymentFile,
};

const AGEING: Columns<AgeingRow> = {
  party: ({ party }) => party,
  name: ({ name }) => name,
  not_due_eur: ({ notDueEur }) => notDueEur,
  up_to_30_eur: ({ upTo30Eur }) => upTo30Eur,
  up_to_60_eur: ({ upTo60Eur }) => upTo60Eur,
  up_to_90_eur: ({ upTo90Eur }) => upTo90Eur,
  over_90_eur: ({ over90Eur }) => over90Eur,
  on_account_eur: ({ unassignedEur }) => unassignedEur,
  total_eur: ({ totalEur }) => totalEur,
};

const REMINDERS: Columns<ReminderRow> = {
  party: ({ party }) => party,
  level: ({ level }) => level,
  total_eur: ({ totalEur }) => totalEur,
  documents: ({ documents }) => documents.join(" "),
  note: ({ note }) => note,
};

export async function openItems(cli: Invocation, options: ListOptions & { overdue?: boolean }): Promise<Outcome> {
  const { finance, issuer } = await openIssuer(cli, options.issuer);
  const sums = { receivable: 0n, payable: 0n };
  const onRow = ({ openEur }: AccountLine): void => {
    const cents = parseEur(openEur);
    if (cents > 0n) sums.receivable += cents;
    else sums.payable -= cents;
  };
  const listing = listOpenItems(finance, { ...options, issuer: issuer.id });
  const layout = { columns: LINES, onlyInCsv: ["name"], ifEmpty: NOTHING_OPEN, onRow };
  const { json, text } = await showListing(listing, layout, options);
  const totals = { receivableEur: formatEur(sums.receivable), payableEur: formatEur(sums.payable) };
  const sentence = `${issuer.id} is owed ${totals.receivableEur} EUR, and owes ${totals.payableEur} EUR.`;
  return { json: { ...json, ...totals }, text: paragraphs(text, json.items.length > 0 && sentence) };
}

export async function ageing(cli: Invocation, options: ListOptions): Promise<Outcome> {
  const { finance, issuer } = await openIssuer(cli, options.issuer);
  let total = totalAgeing([]);
  const onRow = (row: AgeingRow): void => {
    total = totalAgeing([total, row]);
  };
  const listing = listAgeing(finance, { ...options, issuer: issuer.id });
  const { json, text } = await showListing(listing, { columns: AGEING, ifEmpty: NOTHING_OPEN, onRow }, options);
  const ages = ["not due", "1-30 days", "31-60", "61-90", "over 90", "on account", "all parties"];
  const unassigned = await sumOfUnassigned(finance, issuer.id);
  const rest = `Not included: ${counted(unassigned.count, "unassigned payment")} of ${unassigned.eur} EUR. "gridsettle payments --state unassigned" lists them.`;
  return {
    json: { ...json, total, unassigned },
    text: paragraphs(text, json.items.length > 0 && table(ages, [Object.values(total)]), unassigned.count > 0 && rest),
  };
}

export async function account(cli: Invocation, party: string, options: ListOptions): Promise<Outcome> {
  const finance = await openFinance((await cli.market()).platform);
  const issuer = options.issuer === undefined ? undefined : issuerOf(finance, options.issuer).id;
  const accounts = await readAccounts(finance, { party, issuer });
  if (accounts.length === 0 && !finance.parties.has(party))
    throw new NotFound(`No document has been issued for "${party}", so it has no account.`);
  const rows = accounts.flatMap((one) => one.lines.map((line) => ({ ...line, issuer: one.issuer })));
  const columns: Columns<(typeof rows)[number]> = {
    issuer: (row) => row.issuer,
    ...LINES,
    settles: ({ settles }) => settles?.join(" "),
  };
  const layout = { columns, onlyInCsv: ["party", "name", "days_overdue"], ifEmpty: `${party} has no documents yet.` };
  const { text } = await showListing(listingOf(rows), layout, options);
  const balances = accounts.map(({ issuer: id, name, balanceEur }) =>
    balanceEur.startsWith("-")
      ? `${id} owes ${name} ${balanceEur.slice(1)} EUR.`
      : `${name} owes ${id} ${balanceEur} EUR.`,
  );
  return { json: accounts, text: paragraphs(text, balances.join("\n")) };
}

export async function reminders(
  cli: Invocation,
  options: ListOptions & ActorOption & Partial<ReminderTerms> & { dryRun?: boolean },
): Promise<Outcome> {
  const { finance, issuer } = await openIssuer(cli, options.issuer);
  await warnOfUnassigned(cli, finance, issuer);
  const { graceDays, intervalDays } = { ...DEFAULT_REMINDER_TERMS, ...options };
  const terms = { graceDays, intervalDays };
  const listing = options.dryRun
    ? previewReminders(finance, issuer, terms)
    : remind(finance, issuer, { ...terms, by: actorOf(options) });
  let letters = 0;
  const onRow = ({ level }: ReminderRow): void => {
    if (level !== undefined) letters++;
  };
  const { json, text } = await showListing(
    listing,
    { columns: REMINDERS, ifEmpty: "No reminder is due.", onRow },
    options,
  );
  const sentence = `${counted(letters, "reminder")} ${options.dryRun ? "would be sent" : "sent"}.`;
  return { json: { ...json, letters }, text: paragraphs(text, letters > 0 && sentence) };
}
