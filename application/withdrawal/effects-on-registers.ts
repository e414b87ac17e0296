import { textsOf } from "../../domain/market/settings.ts";
import { sortedUnique } from "../../domain/ordering.ts";
import { Refusal } from "../../domain/refusal.ts";
import { Accepted } from "../../storage/deliveries.ts";
import type { Table } from "../../storage/platform/table.ts";
import { readConfig, readParties } from "../../storage/registers.ts";
import { noticesOfLaterFiles } from "../ingest/displaced.ts";
import { userOfSameNumber } from "../ingest/invoice-numbers.ts";
import type { AcceptedCommit } from "../ingest/read-and-store.ts";

/** What taking a delivery out, or back in, would do to settings, parties and points. Throws a `Refusal` if it must not. */
export async function effectsOnRegisters(
  table: Table,
  commit: AcceptedCommit,
  isWithdrawn: boolean,
): Promise<string[]> {
  const { config, party, meteringPoint, membership, invoice, tariff, contract, customer } = commit.verdict.counts ?? {};
  const rival = isWithdrawn ? undefined : await userOfSameNumber(table, commit);
  if (rival) throw new Refusal(`${rival.file} has since used the number of one of its invoices. Withdraw that first.`);
  const after = new Accepted(table);
  after.known.set(commit.tag, isWithdrawn ? undefined : commit);
  const notices = [
    ...(await noticesOfLaterFiles(table, commit, commit.records ?? [])),
    ...(config ? await ofSettings(table, after) : []),
    ...(party ? await ofParties(table, after) : []),
  ];
  if (isWithdrawn && (meteringPoint || membership))
    notices.push(
      "The rows that it replaced hold again, except where a later file gives them too. A point or member that no other file registers is left out of runs; its values are kept.",
    );
  if (isWithdrawn && (tariff || contract || customer))
    notices.push(
      "The tariffs, contracts and customers that it replaced hold again, except where a later file gives them too. A contract that then lacks its tariff or payer is left out of billing, " +
        "and one that no other file gives is credited when its months are billed again.",
    );
  if (isWithdrawn && invoice)
    notices.push("The numbers of its invoices can be used again. Their recipients find a notice in their outboxes.");
  return notices;
}

async function ofSettings(table: Table, after: Accepted): Promise<string[]> {
  const [old, next] = await Promise.all([readConfig(table), readConfig(table, after)]);
  const before = textsOf(old);
  const then = textsOf(next);
  return sortedUnique([...before.keys(), ...then.keys()])
    .filter((setting) => before.get(setting) !== then.get(setting))
    .map((setting) => `${setting} changes from ${before.get(setting) ?? "none"} to ${then.get(setting) ?? "none"}.`);
}

async function ofParties(table: Table, after: Accepted): Promise<string[]> {
  const [old, next] = await Promise.all([readParties(table), readParties(table, after)]);
  const gone = [...old.keys()].filter((id) => !next.has(id));
  if (gone.length === 0) return [];
  return [
    `No other file registers ${gone.join(", ")}: their files are rejected and their invoices wait until one does.`,
  ];
}
