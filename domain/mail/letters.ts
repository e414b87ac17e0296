import { LAST_REMINDER_LEVEL, type RemindedDocument } from "../finance/reminders.ts";
import type { Words } from "../locales/en.ts";
import type { Locale } from "../locales/locale.ts";
import { parseEur } from "../numbers/money.ts";
import type { RunNotice } from "../runs/notice.ts";
import type { LocalDate } from "../time/local-date.ts";
import type { Period } from "../time/period.ts";

/** A mail in its reader's language, without greeting and signature. */
export interface Letter {
  readonly subject: string;
  readonly paragraphs: readonly string[];
}

interface InvoiceValues {
  /** The issuer's name. */
  readonly issuer: string;
  readonly number: string;
  /** The reader pays a positive amount. */
  readonly grossEur: string;
  readonly dueOn: LocalDate;
  /** By default an invoice, or a credit note if its amount is negative. */
  readonly title?: keyof Words["titles"];
}

/** What each kind of mail is written from. It is stored until the mail has gone, so it is plain data. */
export interface LetterValues {
  publication: Pick<RunNotice, "run" | "period" | "version" | "amountEur" | "objectionsEnd"> & {
    readonly file: string;
  };
  rejection: { readonly file: string; readonly receipt: string; readonly errors: readonly string[] };
  missing: {
    readonly process: string;
    readonly period: Period;
    readonly due: LocalDate;
    readonly gaps: number;
    readonly file: string;
  };
  invoice: InvoiceValues & { readonly mandate?: { readonly id: string; readonly creditorId: string } };
  incomingInvoice: InvoiceValues & { readonly findings: number; readonly file: string };
  reminder: {
    readonly issuer: string;
    readonly iban?: string;
    readonly level: number;
    readonly totalEur: string;
    readonly documents: readonly RemindedDocument[];
  };
}

export type MailKind = keyof LetterValues;

const LETTERS: { [Kind in MailKind]: (locale: Locale, values: LetterValues[Kind]) => Letter } = {
  publication(locale, { run, period, version, amountEur, objectionsEnd, file }) {
    const { mail } = locale.words;
    const cents = amountEur === null ? undefined : parseEur(amountEur);
    return {
      subject: mail.publicationSubject(run, String(version)),
      paragraphs: [
        mail.published(run, String(version), locale.period(period as Period)),
        ...(cents === undefined
          ? []
          : [cents < 0n ? mail.netCredit(locale.eur(-cents)) : mail.netDebt(locale.eur(cents))]),
        ...(objectionsEnd === null ? [] : [mail.objectBy(locale.date(objectionsEnd))]),
        mail.inOutbox(file),
      ],
    };
  },

  rejection({ words: { mail } }, { file, receipt, errors }) {
    return {
      subject: mail.rejectionSubject(file),
      paragraphs: [mail.rejected(file), ...errors, mail.sendAgain(receipt)],
    };
  },

  missing(locale, { process, period, due, gaps, file }) {
    const { mail } = locale.words;
    return {
      subject: mail.missingSubject(locale.period(period), locale.date(due)),
      paragraphs: [
        mail.missing(locale.period(period), process, locale.date(due), locale.number(gaps)),
        mail.inOutbox(file),
      ],
    };
  },

  invoice(locale, values) {
    const { subject, document } = namesOf(locale, values);
    const { mail, pdf } = locale.words;
    const { mandate } = values;
    const cents = parseEur(values.grossEur);
    const due = locale.date(values.dueOn);
    // A cancellation repeats its original's due date, and asks for no payment of its own.
    const isPayable = values.title !== "cancellation" && cents !== 0n;
    if (isPayable && cents > 0n && mandate) {
      const debit = [pdf.weCollect(locale.eur(cents), due), pdf.mandate(mandate.id, mandate.creditorId)];
      return { subject, paragraphs: [document, debit.join("\n")] };
    }
    const payment = cents < 0n ? mail.creditDue(locale.eur(-cents), due) : mail.paymentDue(locale.eur(cents), due);
    return { subject, paragraphs: [document, isPayable ? payment : mail.total(locale.eur(cents))] };
  },

  reminder(locale, { issuer, iban, level, totalEur, documents }) {
    const { reminder } = locale.words;
    const later = level < LAST_REMINDER_LEVEL ? reminder.second : reminder.last;
    const { title, opening } = level === 1 ? reminder.first : later;
    const lines = documents.map(({ number, issuedOn, dueOn, openEur }) =>
      reminder.line(number, locale.date(issuedOn), locale.date(dueOn), locale.eur(parseEur(openEur))),
    );
    const total = locale.eur(parseEur(totalEur));
    const references = documents.map(({ paymentReference }) => paymentReference).join(", ");
    const request = [reminder.request(total, references), ...(iban === undefined ? [] : [`IBAN: ${iban}`])];
    const simulation = documents.some(({ isSimulated }) => isSimulated) ? [reminder.simulated] : [];
    return {
      subject: reminder.subject(title, issuer),
      paragraphs: [...simulation, opening, lines.join("\n"), request.join("\n"), reminder.ifPaid],
    };
  },

  /** It asks for no payment: the document is another's, and may be wrong. */
  incomingInvoice(locale, values) {
    const { subject, document } = namesOf(locale, values);
    const { mail } = locale.words;
    const checked = values.findings > 0 ? mail.findings(locale.number(values.findings)) : mail.noFindings;
    const total = mail.total(locale.eur(parseEur(values.grossEur)));
    return { subject, paragraphs: [document, total, checked, mail.inOutbox(values.file)] };
  },
};

function namesOf(
  { words }: Locale,
  { issuer, number, grossEur, title }: InvoiceValues,
): { subject: string; document: string } {
  const name = words.titles[title ?? (parseEur(grossEur) < 0n ? "creditNote" : "invoice")];
  const subject = words.mail.invoiceSubject(name, number, issuer);
  return { subject, document: words.mail.newDocument(subject) };
}

export function writeLetter<Kind extends MailKind>(
  locale: Locale,
  { kind, values }: { readonly kind: Kind; readonly values: LetterValues[Kind] },
  names: { readonly reader: string; readonly writer: string },
): { subject: string; text: string } {
  const { subject, paragraphs } = LETTERS[kind](locale, values);
  const { greeting, closing } = locale.words.mail;
  const text = [greeting(names.reader), ...paragraphs, `${closing}\n${names.writer}`].join("\n\n");
  return { subject, text: `${text}\n` };
}
