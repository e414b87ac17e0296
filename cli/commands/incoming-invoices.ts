import { type ListedIncoming, listIncoming } from "../../application/incoming-invoices/list.ts";
import { describeProblem } from "../../domain/intake/problems.ts";
import { NotFound } from "../../domain/refusal.ts";
import { OPERATOR } from "../../storage/platform/resources.ts";
import { readParty } from "../../storage/registers.ts";
import type { Invocation, Outcome } from "../invocation.ts";
import { list, paragraphs, titledTable } from "../text/layout.ts";

export async function action(cli: Invocation, { party, limit }: { party?: string; limit: number }): Promise<Outcome> {
  const market = await cli.market();
  const { platform } = market;
  await market.catchUp();
  const { items, next } = await listIncoming(platform, { party, limit });
  if (items.length === 0 && party !== undefined && party !== OPERATOR && !(await readParty(platform.table, party)))
    throw new NotFound(`"${party}" is not a party of this market.`);
  const rows = items.map((one) => [
    one.receivedAt.slice(0, 10),
    one.issuer,
    one.recipient ?? one.addressedTo,
    one.number,
    one.type,
    one.dueOn,
    one.grossEur,
    one.status,
    noteOf(one),
  ]);
  const header = ["received", "issuer", "to", "number", "type", "due", "gross EUR", "status", "note"];
  const text = paragraphs(
    titledTable("Incoming invoices:", header, rows) || "No incoming invoice.",
    ...items.map(({ number, findings }) => list(`Findings on ${number}:`, findings.map(describeProblem))),
    next !== undefined && "There are earlier ones. Raise --limit to see them.",
  );
  return { json: items, text };
}

function noteOf({ cancels, cancelledBy, isCopy, isSimulation, tariffCheck }: ListedIncoming): string {
  const notes = [
    cancels && `cancels ${cancels}`,
    cancelledBy && `cancelled by ${cancelledBy}`,
    isCopy && "copy",
    isSimulation && "simulation",
    tariffCheck && `by the tariff ${tariffCheck.recomputedNetEur} net for ${tariffCheck.billedNetEur}`,
    tariffCheck?.differingLines && `${tariffCheck.recomputedGrossEur} with VAT for ${tariffCheck.billedGrossEur}`,
    Number(tariffCheck?.uncomparedNetEur) && `${tariffCheck?.uncomparedNetEur} net not compared`,
  ];
  return notes.filter(Boolean).join(", ");
}
