import { z } from "zod";
import { issuerOf, openFinance } from "../../../application/finance/issuers.ts";
import { listJournal, summariseVat } from "../../../application/finance/journal.ts";
import { listAgeing, listOpenItems, readAccounts } from "../../../application/finance/list-accounts.ts";
import { takePage } from "../../../application/finance/listing.ts";
import { previewReminders, remind } from "../../../application/finance/remind.ts";
import { parseAccount } from "../../../domain/billing/payers.ts";
import { DOCUMENT_STATES } from "../../../domain/finance/account.ts";
import { JOURNAL_ACCOUNTS } from "../../../domain/finance/journal.ts";
import { AGES } from "../../../domain/finance/open-items.ts";
import { DEFAULT_REMINDER_TERMS } from "../../../domain/finance/reminders.ts";
import { viewerOf } from "../access.ts";
import * as field from "../fields.ts";
import { HttpError } from "../http-error.ts";
import { ISSUER_FIELDS, openIssuer } from "../issuer.ts";
import { PAGING, pageSchema } from "../paging.ts";
import { route } from "../route.ts";
import { day, decimal } from "../schemas.ts";

/** Keeps an answer far below a Lambda's six megabytes. */
const MOST_REMINDERS_PER_ANSWER = 2_000;

const optionalText = z.string().optional();

const lineSchema = z.object({
  party: z.string(),
  name: z.string(),
  date: day,
  type: z.enum(["invoice", "credit note", "cancellation", "payment"]),
  item: z.string().describe("A document's number or a payment's id."),
  amountEur: decimal.describe("Positive if it adds to what the party owes."),
  openEur: decimal,
  dueOn: day.optional(),
  state: z.enum(DOCUMENT_STATES).optional(),
  daysOverdue: z.int().optional(),
  isSelfBilled: z.boolean().optional(),
  paymentFile: optionalText,
  reminderLevel: z.int().optional(),
  settles: z.array(z.string()).optional(),
});

const ageingSchema = z.object({
  party: z.string(),
  name: z.string(),
  ...(Object.fromEntries(AGES.map((age) => [age, decimal])) as Record<(typeof AGES)[number], typeof decimal>),
});

const reminderFields = {
  ...ISSUER_FIELDS,
  graceDays: z.coerce.number<number>().int().min(0).max(365).default(DEFAULT_REMINDER_TERMS.graceDays),
  intervalDays: z.coerce.number<number>().int().min(1).max(365).default(DEFAULT_REMINDER_TERMS.intervalDays),
};

const reminderSchema = z.object({
  party: z.string(),
  name: z.string(),
  level: z.int().optional().describe("Absent if it is held back; the note says why."),
  totalEur: decimal.optional(),
  documents: z.array(z.string()),
  note: optionalText,
});

const journalLineSchema = z.object({
  date: day,
  document: z.string(),
  cancels: optionalText,
  run: optionalText,
  party: optionalText,
  name: optionalText,
  account: z.enum(JOURNAL_ACCOUNTS),
  description: z.string(),
  vatPercent: optionalText,
  debitEur: decimal,
  creditEur: decimal,
});

export const ACCOUNT_ROUTES = {
  "GET /api/accounts": route({
    summary: "A party's documents, payments and balance with each issuer",
    input: z.strictObject({
      party: field.anyAccount,
      payer: field.party.optional().describe("Whose account. By default the party's own; an issuer names its payer."),
      issuer: field.party.optional(),
    }),
    output: z.object({
      items: z.array(
        z.object({
          issuer: z.string(),
          issuerName: optionalText,
          party: z.string(),
          name: z.string(),
          balanceEur: decimal,
          lines: z.array(lineSchema),
        }),
      ),
    }),
    async answer({ platform, user }, { party, payer, issuer }) {
      const viewer = viewerOf(user, party);
      const own = party === undefined ? undefined : parseAccount(party);
      const id = payer ?? own?.id;
      if (id === undefined) throw new HttpError(400, "payer: Say whose account.");
      if (id !== own?.id && viewer?.isPayerOnly) throw new HttpError(403, `You can only act for ${party}.`);
      if (own && id !== own.id) {
        const books = await openIssuer(platform, { party, issuer });
        return { items: await readAccounts(books.finance, { party: id, issuer: books.issuer.id }) };
      }
      const finance = await openFinance(platform);
      const choice = { party: id, issuer: issuer ? issuerOf(finance, issuer).id : own?.issuer, viewer };
      return { items: await readAccounts(finance, choice) };
    },
  }),

  "GET /api/open-items": route({
    summary: "What is not settled in an issuer's books, party by party",
    input: z.strictObject({ ...ISSUER_FIELDS, only: z.literal("overdue").optional(), ...PAGING }),
    output: pageSchema(lineSchema),
    async answer({ platform }, { only, limit, after, ...whose }) {
      const { finance, issuer, signal } = await openIssuer(platform, whose);
      return takePage(listOpenItems(finance, { issuer: issuer.id, overdue: only === "overdue", after }), limit, signal);
    },
  }),

  "GET /api/ageing": route({
    summary: "Each party's open amounts, by the days that they are overdue",
    input: z.strictObject({ ...ISSUER_FIELDS, ...PAGING }),
    output: pageSchema(ageingSchema),
    async answer({ platform }, { limit, after, ...whose }) {
      const { finance, issuer, signal } = await openIssuer(platform, whose);
      return takePage(listAgeing(finance, { issuer: issuer.id, after }), limit, signal);
    },
  }),

  "GET /api/reminders": route({
    summary: "The reminders that are due",
    input: z.strictObject({ ...reminderFields, ...PAGING }),
    output: pageSchema(reminderSchema),
    async answer({ platform }, { graceDays, intervalDays, limit, after, ...whose }) {
      const { finance, issuer, signal } = await openIssuer(platform, whose);
      return takePage(previewReminders(finance, issuer, { graceDays, intervalDays }, after), limit, signal);
    },
  }),

  "POST /api/reminders": route({
    summary: "Send the reminders that are due. Ask again with `next` until there is none",
    input: z.strictObject({ ...reminderFields, after: PAGING.after }),
    output: pageSchema(reminderSchema),
    async answer({ platform, user }, { graceDays, intervalDays, after, ...whose }) {
      const { finance, issuer, signal } = await openIssuer(platform, whose);
      const items: z.input<typeof reminderSchema>[] = [];
      // Each page has been sent when it is yielded, so none may be read ahead.
      for await (const { cursor, rows } of remind(finance, issuer, {
        graceDays,
        intervalDays,
        after,
        signal,
        by: user.name,
      })) {
        items.push(...rows.map((row) => ({ ...row, documents: [...row.documents] })));
        if (signal.aborted || items.length >= MOST_REMINDERS_PER_ANSWER) return { items, next: cursor };
      }
      return { items };
    },
  }),

  "GET /api/journal": route({
    summary: "An issuer's entries for a month, quarter or year: its documents, then its payments",
    input: z.strictObject({ ...ISSUER_FIELDS, period: field.bookPeriod, ...PAGING }),
    output: pageSchema(journalLineSchema),
    async answer({ platform }, { period, limit, after, ...whose }) {
      const { finance, issuer, signal } = await openIssuer(platform, whose);
      return takePage(listJournal(finance, { issuer: issuer.id, period, after }), limit, signal);
    },
  }),

  "GET /api/vat": route({
    summary: "Output and input VAT by rate, for a month, quarter or year",
    input: z.strictObject({ ...ISSUER_FIELDS, period: field.bookPeriod, after: PAGING.after }),
    output: z.object({
      issuer: z.string(),
      period: z.string(),
      rows: z.array(
        z.object({
          side: z.enum(["output", "input"]),
          vatPercent: z.string(),
          isReverseCharge: z.boolean().optional(),
          documents: z.int(),
          netEur: decimal,
          vatEur: decimal,
        }),
      ),
      payableEur: decimal,
      simulated: z.int(),
      next: optionalText.describe(
        "If it is there, these sums are only a part. Ask again with it, and add the answers.",
      ),
    }),
    async answer({ platform }, { period, after, ...whose }) {
      const { finance, issuer, signal } = await openIssuer(platform, whose);
      return summariseVat(finance, { issuer: issuer.id, period, after }, signal);
    },
  }),
};
