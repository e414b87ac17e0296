import { accountOf } from "../../domain/billing/payers.ts";
import { type BillingRecord, rowsOfType } from "../../domain/billing/records.ts";
import type { Incoming } from "../../domain/intake/billing-checks.ts";
import type { Place, Problem } from "../../domain/intake/problems.ts";
import { nearestClause, nearestId, nearestParty } from "../../domain/market/nearest-id.ts";
import { type BillingContext, inPortions } from "./billing-context.ts";
import type { TariffFinder } from "./incoming-tariffs.ts";

/** A column that slipped can make every row's id a new one. */
const MOST_IDS_COMPARED = 20;
/** Each search reads every shard. */
const MOST_PAYERS_SEARCHED = 5;
const MOST_EDITS = 3;

type Records = readonly Incoming<BillingRecord>[];

/** The first use of an id that belongs to an issuer. */
interface Use {
  readonly issuer: string;
  readonly id: string;
  readonly field: string;
  readonly place: Place;
}

/** The issuers, tariffs, payers and recipients that a file names and nobody has registered. They may still come. */
export async function warnOfUnknownIds(
  records: Records,
  tariffOf: TariffFinder,
  context: BillingContext,
): Promise<Problem[]> {
  return [
    ...unknownIssuers(records, context),
    ...(await unknownTariffs(records, tariffOf, context)),
    ...(await unknownPayers(records, context)),
  ];
}

function unknownIssuers(records: Records, { parties }: BillingContext): Problem[] {
  const unknown = usesOf(records, "issuer", ({ row }) => row.issuer).filter(({ id }) => !parties.has(id));
  return unknown.map((use, index) =>
    warningOf(
      use,
      "the issuer is not registered yet",
      index < MOST_IDS_COMPARED ? nearestParty(use.id, parties) : undefined,
    ),
  );
}

async function unknownTariffs(
  records: Records,
  tariffOf: TariffFinder,
  { issuers }: BillingContext,
): Promise<Problem[]> {
  const uses = usesOf(records, "tariff", ({ type, row }) =>
    type !== "tariff" && "tariff" in row ? row.tariff : undefined,
  );
  const own = rowsOfType("tariff", records).map(({ content }) => content);
  const warnings: Problem[] = [];
  for (const use of uses) {
    const { issuer, id } = use;
    if ((await tariffOf({ issuer, tariff: id })).length > 0) continue;
    const isCompared = warnings.length < MOST_IDS_COMPARED;
    const inFile = isCompared ? own.filter((row) => row.issuer === issuer).map(({ tariff }) => tariff) : [];
    const known = new Set([...inFile, ...(isCompared ? await issuers.tariffIds(issuer) : [])]);
    known.delete(id);
    const message = `${issuer} has no such tariff yet; a contract with it is left out until it has`;
    warnings.push(warningOf(use, message, nearestId(id, known)));
  }
  return warnings;
}

async function unknownPayers(records: Records, context: BillingContext): Promise<Problem[]> {
  const { payers, parties, partner } = context;
  const customers = rowsOfType("customer", records).map(({ content }) => content);
  const own = new Set(customers.map(accountOf));
  const uses = (["payer", "recipient"] as const)
    .flatMap((field) => usesOf(records, field, ({ type, row }) => (type === "contract" ? row[field] : undefined)))
    .filter((use) => !parties.has(use.id) && !own.has(use.id) && !own.has(accountOf(use)));
  const warnings: Problem[] = [];
  for (const portion of inPortions(uses)) {
    const stored = await payers.customerRows(portion.flatMap((use) => [accountOf(use), use.id]));
    for (const use of portion.filter((one) => !stored.has(one.id) && !stored.has(accountOf(one)))) {
      const nearest = warnings.length < MOST_PAYERS_SEARCHED ? await nearestPayer(use) : undefined;
      const outcome = use.field === "payer" ? "its contracts are left out" : "its invoices wait";
      warnings.push(warningOf(use, `the ${use.field} is not registered yet; ${outcome} until it is`, nearest));
    }
  }
  return warnings;

  /** A partner is shown no customer but its own. */
  async function nearestPayer({ issuer, id }: Use): Promise<string | undefined> {
    const inFile = customers.filter((one) => (one.issuer ?? issuer) === issuer).map((one) => one.id);
    const ofIssuer = await payers.customersBeside({ issuer, id });
    const ofOperator = partner ? [] : await payers.customersBeside({ id });
    return nearestId(id, [...inFile, ...ofIssuer, ...ofOperator, ...parties.keys()], MOST_EDITS);
  }
}

function usesOf(records: Records, field: string, idOf: (record: BillingRecord) => string | undefined): Use[] {
  const uses = new Map<string, Use>();
  for (const { content, place } of records) {
    const { issuer } = content.row;
    const id = idOf(content);
    if (issuer && id && !uses.has(`${issuer}#${id}`)) uses.set(`${issuer}#${id}`, { issuer, id, field, place });
  }
  return [...uses.values()];
}

function warningOf({ place, field, id }: Use, message: string, nearest: string | undefined): Problem {
  return { ...place, field, value: id, message: `${message}${nearestClause(nearest)}` };
}
