import MailComposer from "nodemailer/lib/mail-composer";
import { languageOf } from "../../domain/locales/language.ts";
import { LOCALES } from "../../domain/locales/locale.ts";
import { writeLetter } from "../../domain/mail/letters.ts";
import type { Party } from "../../domain/market/master-data.ts";
import { partiesWithRole } from "../../domain/messages/outbox-file.ts";
import { PRODUCT } from "../../domain/runs/run.ts";
import { type MailOrder, mailIdOf } from "../../storage/mails.ts";
import type { OutgoingMail } from "../../storage/platform/mailer.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import type { Table } from "../../storage/platform/table.ts";
import { readConfig, readParties, readParty } from "../../storage/registers.ts";

/** It comes from the market's one address, under the writer's name, and a reply goes to the writer. */
export async function composeMail(
  platform: Platform,
  order: MailOrder,
  from: string,
  reader: Party & { readonly email: string },
): Promise<OutgoingMail> {
  const { table, clock } = platform;
  const [config, writer] = await Promise.all([readConfig(table), writerOf(table, order)]);
  const attachments = await Promise.all(
    (order.attachments ?? []).map(async ({ bucket, key, name }) => ({
      filename: name,
      content: await platform[bucket].get(key),
    })),
  );
  const language = languageOf(reader, config);
  const names = { reader: reader.name, writer: writer?.name ?? PRODUCT };
  const id = mailIdOf(order);
  const message = new MailComposer({
    from: { name: names.writer, address: from },
    to: { name: names.reader, address: reader.email },
    replyTo: writer?.email && { name: names.writer, address: writer.email },
    ...writeLetter(LOCALES[language], order, names),
    attachments,
    date: clock(),
    messageId: `<${id}@${from.slice(from.lastIndexOf("@") + 1)}>`,
    headers: { "Content-Language": language, "Auto-Submitted": "auto-generated" },
    newline: "windows",
    disableFileAccess: true,
    disableUrlAccess: true,
  }).compile();
  return { name: `${order.party}/${order.kind}-${id}`, to: message.getEnvelope().to, raw: await message.build() };
}

async function writerOf(table: Table, { issuer }: MailOrder): Promise<Party | undefined> {
  if (issuer !== undefined) return readParty(table, issuer);
  const parties = await readParties(table);
  return parties.get(partiesWithRole(parties, "operator")[0] ?? "");
}
