import { missingUblFields } from "../../domain/documents/ubl/missing-fields.ts";
import { type MissingField, missingInvoiceFields } from "../../domain/invoicing/party-details.ts";
import type { Party } from "../../domain/market/master-data.ts";
import { groupMistypedAs, nearestClause, nearestParty } from "../../domain/market/nearest-id.ts";
import { isOfParty, type Reference, referencesOfRecord, referencesOfSeries } from "../../domain/market/references.ts";
import { daysOfMonth } from "../../domain/messages/holdings.ts";
import type { Missing } from "../../domain/messages/missing.ts";
import { partiesWithRole } from "../../domain/messages/outbox-file.ts";
import { sortedBy } from "../../domain/ordering.ts";
import type { Month } from "../../domain/time/local-date.ts";
import { readMarketSeries } from "../../storage/market-series.ts";
import { clearingAgentsOf } from "../../storage/outbox.ts";
import { readParties } from "../../storage/registers.ts";
import type { LiveMarket } from "../market/live-market.ts";

/** The parties that a month's points name, each once for each role. */
export type NamedParties = Map<string, Reference>;

type Gap = Pick<Missing, "kind" | "subject" | "series" | "detail">;

export function addParties(named: NamedParties, references: Iterable<Reference>): void {
  for (const reference of references) if (isOfParty(reference)) named.set(`${reference.to}#${reference.id}`, reference);
}

/** The parties that a month names and nobody has registered, and what its invoices will lack. The operator owes both. */
export async function missingOfParties(market: LiveMarket, month: Month, ofPoints: NamedParties): Promise<Missing[]> {
  const { table } = market.platform;
  const parties = await readParties(table, market.accepted, { month });
  const references = [...ofPoints.values()];
  for (const party of parties.values()) references.push(...referencesOfRecord({ type: "party", party }));
  for await (const { key } of readMarketSeries(table, "schedule", [month], market.accepted))
    references.push(...referencesOfSeries(key));
  const billed = new Set(references.flatMap(({ to, id }) => (to === "balance_group" ? [id] : [])));
  for await (const { key } of readMarketSeries(table, "shared", [month], market.accepted)) {
    references.push(...referencesOfSeries(key));
    billed.add(key.supplier);
  }
  return partyGaps(parties, month, references, billed);
}

export function partyGaps(
  parties: ReadonlyMap<string, Party>,
  month: Month,
  references: readonly Reference[],
  billed: ReadonlySet<string>,
): Missing[] {
  const gaps = [...unregistered(references, parties), ...lackingForInvoices(billed, parties)];
  const distinct = new Map(gaps.map((gap) => [`${gap.kind}#${gap.subject}#${gap.series}`, gap]));
  return clearingAgentsOf(parties).flatMap((party) =>
    sortedBy(distinct, ([key]) => key).map(([, gap]) => ({ party, ...gap, ...daysOfMonth(month) })),
  );
}

function unregistered(references: readonly Reference[], parties: ReadonlyMap<string, Party>): Gap[] {
  return references.flatMap((reference): Gap[] => {
    const { to, id } = reference;
    if (parties.has(id)) return [];
    const nearest = isOfParty(reference) ? nearestParty(id, parties, reference.to) : groupMistypedAs(id, parties);
    if (!isOfParty(reference) && !nearest) return [];
    return [{ kind: "party", subject: id, series: to, detail: `it is not among the parties${nearestClause(nearest)}` }];
  });
}

function lackingForInvoices(billed: ReadonlySet<string>, parties: ReadonlyMap<string, Party>): Gap[] {
  if (billed.size === 0) return [];
  const issuers = partiesWithRole(parties, "operator");
  const issuer = issuers.length === 1 ? parties.get(issuers[0] as string) : undefined;
  const gaps = [...parties.values()]
    .filter((party) => billed.has(party.id) || party === issuer)
    .flatMap((party) => lackingForInvoice(party, issuer))
    .map(
      ({ party, field, message }): Gap => ({ kind: "invoice_data", subject: party, series: field, detail: message }),
    );
  const detail = `invoices are issued by the one party with the role operator, and there are ${issuers.length}`;
  return issuer ? gaps : [{ kind: "invoice_data", subject: "operator", series: "role", detail }, ...gaps];
}

/** What would hold only the UBL form is named once nothing holds the document itself. */
function lackingForInvoice(party: Party, issuer: Party | undefined): MissingField[] {
  const missing = missingInvoiceFields(party, issuer);
  if (missing.length > 0 || !issuer || party === issuer) return missing;
  return missingUblFields({ seller: issuer, buyer: party, isSelfBilled: false }, party.vatTreatment !== "not_taxable");
}
