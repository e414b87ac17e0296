import type { FailedMailPage } from "../../application/mail/failed-mails.ts";
import { titledTable } from "./layout.ts";

/** Empty if none has failed. */
export function failedMailsTable({ items, next }: FailedMailPage): string {
  return titledTable(
    `${next === undefined ? "Mails" : "Some of the mails"} that have failed, and that each tick tries again:`,
    ["party", "to", "about", "attempts", "error"],
    items.map(({ party, to, key, attempts, error }) => [party, to, key, attempts, error]),
  );
}
