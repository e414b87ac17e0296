import { parseAccount } from "../../domain/billing/payers.ts";
import type { ReminderLetter } from "../../domain/finance/records.ts";
import { languageOf } from "../../domain/locales/language.ts";
import { LOCALES } from "../../domain/locales/locale.ts";
import { writeLetter } from "../../domain/mail/letters.ts";
import type { Party } from "../../domain/market/master-data.ts";
import { outboxKey } from "../../storage/outbox.ts";
import { mailOnce } from "../mail/mail-once.ts";
import type { Finance } from "./issuers.ts";

/** Into the outbox that has the party's invoices, and by mail if it has an address. */
export async function sendReminder(
  { platform, payers, config }: Finance,
  issuer: Party,
  letter: ReminderLetter,
): Promise<void> {
  const { id, party, name, level, totalEur, documents } = letter;
  const payer = await payers.get(issuer.id, party);
  const values = { issuer: issuer.name, iban: issuer.iban, level, totalEur, documents };
  const content = { kind: "reminder", values } as const;
  const locale = LOCALES[languageOf(payer, config)];
  const { subject, text } = writeLetter(locale, content, { reader: payer?.name ?? name, writer: issuer.name });
  // A payer who is no longer registered has no outbox, so the issuer keeps the letter.
  const owner = payer ? parseAccount(payer.account).issuer : issuer.id;
  const file = `reminders/${id}.txt`;
  const key = owner === undefined ? outboxKey(party, file) : outboxKey(owner, `customers/${party}/${file}`);
  await platform.reports.put(key, `${locale.date(letter.date)}\n\n${subject}\n\n${text}`);
  await mailOnce(platform, { key: `reminder/${issuer.id}/${id}`, party, issuer: issuer.id, ...content });
}
