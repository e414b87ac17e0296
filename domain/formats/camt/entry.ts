import { UnreadableFile } from "../../intake/problems.ts";
import type { ReadContext } from "../../intake/reader.ts";
import { LONGEST, oneLine, type Payment, type PaymentIds } from "../../market/payments.ts";
import { formatEur } from "../../numbers/money.ts";
import { type LocalDate, parseLocalDate } from "../../time/local-date.ts";
import { parseDateTime } from "../xml/date-time.ts";
import type { Element } from "../xml/element.ts";
import { refusal, required } from "../xml/lookup.ts";
import { allAt, centsOf, isInEuros, referenceAt, refuseCurrency, signOf, textAt } from "./fields.ts";
import { batchIdsAt, hasReturnCode, otherSideOf, type Transaction } from "./transaction.ts";

const NOT_BOOKED = ["PDNG", "INFO", "FUTR"];
/** Many banks only number the entries of a statement, so the same entry has another number in the next. */
const RUNNING_NUMBER = /^0*\d{1,6}$/;

type Unidentified = Omit<Payment, "id">;

/** The payments of one `Ntry`, which add up to its amount. None if it is not booked. */
export function paymentsOfEntry(
  entry: Element,
  transactions: readonly Transaction[],
  { account, ids }: { account: string; ids: PaymentIds },
  context: ReadContext,
): Payment[] {
  const amount = required(entry, "Amt");
  if (!isInEuros(amount)) refuseCurrency(amount, amount.attributes.Ccy);
  if (!isBooked(entry, context)) return [];
  const sign = signOf(entry);
  const cents = sign * centsOf(amount);
  const entryReference = referenceAt(entry, "NtryRef");
  const bankReference = referenceAt(entry, "AcctSvcrRef");
  const whole = {
    account,
    bookedOn: bookingDateOf(entry, context),
    eur: formatEur(cents),
    text: oneLine(textAt(entry, "AddtlNtryInf") ?? "", LONGEST.text),
    bankReference: bankReference ?? (RUNNING_NUMBER.test(entryReference ?? "") ? undefined : entryReference),
    isReversal: ["true", "1"].includes(textAt(entry, "RvslInd") ?? "") || hasReturnCode(entry) || undefined,
  };
  const detailed = (transaction: Transaction, ownCents: bigint): Unidentified => {
    const isReversal = whole.isReversal || transaction.isReturn;
    return {
      ...whole,
      ...otherSideOf(transaction, ownCents > 0n !== isReversal, account),
      eur: formatEur(ownCents),
      text: oneLine(transaction.text, LONGEST.text) || whole.text,
      endToEndId: transaction.endToEndId,
      bankReference: bankReference ?? transaction.bankReference ?? whole.bankReference,
      isReversal: isReversal || undefined,
      returnReason: transaction.returnReason,
    };
  };

  const [first] = transactions;
  const batchIds = [...new Set([...batchIdsAt(entry, "NtryDtls/Btch"), ...(first?.batchIds ?? [])])];
  const asBatch = batchIds.length > 0 ? { batchIds } : {};
  if (!first) return [ids.identify({ ...whole, ...asBatch })];
  const isOneOfMany = Number(textAt(entry, "NtryDtls/Btch/NbOfTxs") ?? 1) > 1;
  if (transactions.length === 1 && !isOneOfMany)
    return [ids.identify({ ...detailed(first, cents), ...(first.endToEndId ? {} : asBatch) })];
  const sum = ids.identify({ ...whole, ...asBatch });
  if (transactions.length === 1) return [sum];

  const amounts = transactions.map((one) => (one.sign ?? sign) * (one.cents ?? 0n));
  const total = amounts.reduce((sum, one) => sum + one, 0n);
  if (total === cents && transactions.every((one) => one.cents !== undefined))
    return transactions.map((one, part) =>
      ids.identify({ ...detailed(one, amounts[part] as bigint), part, entryId: sum.id }),
    );
  const message = `the batch's transactions add up to ${formatEur(total)}, so the entry counts as one payment`;
  context.problems.warn({ line: entry.line, field: "Ntry", value: whole.eur, message });
  return [sum];
}

function isBooked(entry: Element, { problems }: ReadContext): boolean {
  const element = required(entry, "Sts");
  const status = element.text || (textAt(element, "Cd", "Prtry") ?? "");
  if (status === "BOOK") return true;
  if (!NOT_BOOKED.includes(status))
    throw refusal({ ...element, text: status }, "not a known status", `BOOK, or one of ${NOT_BOOKED.join(", ")}`);
  const message = "the entry is not booked, and counts only once a statement shows it as booked";
  problems.warnSparingly("not booked", { line: entry.line, field: "Sts", value: status, message });
  return false;
}

function bookingDateOf(entry: Element, { zone }: ReadContext): LocalDate {
  const [element] = ["BookgDt/Dt", "BookgDt/DtTm", "ValDt/Dt", "ValDt/DtTm"].flatMap((path) => allAt(entry, path));
  if (!element) {
    const message = "a booked entry has no date";
    throw new UnreadableFile({ line: entry.line, field: "BookgDt", message, expected: "a booking or value date" });
  }
  const instant = element.name === "DtTm" ? parseDateTime(element.text, zone) : undefined;
  // An XML date may carry an offset, which does not change the day.
  const day = element.text.replace(/(Z|[+-]\d\d:\d\d)$/, "");
  const date = instant === undefined ? parseLocalDate(day) : zone.dateAt(instant);
  if (!date) throw refusal(element, "not a date that exists", "a date such as 2024-10-01");
  return date;
}
