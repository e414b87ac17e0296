import type { Locale } from "../locales/locale.ts";
import type { MarketConfig } from "../market/config.ts";
import type { Party } from "../market/master-data.ts";
import { invariant, NotFound, Refusal } from "../refusal.ts";
import { billedCents } from "../runs/amounts.ts";
import type { ProcessRules } from "../runs/process.ts";
import { lineTermsOf } from "../runs/process.ts";
import type { PartyResult, RunResult } from "../runs/results.ts";
import { daysOfPeriod } from "../time/period.ts";
import { type DocumentOrder, draftDocument, localeOf } from "./draft-document.ts";
import { draftLines, isUnchargedFee } from "./draft-lines.ts";
import { isBooked, NOT_TAXABLE, netOf, rateOf, scaled } from "./figures.ts";
import { notesOf } from "./fitting.ts";
import { missingInvoiceFields } from "./party-details.ts";
import type { Invoice } from "./schema/document.ts";
import { ELECTRICITY } from "./schema/values.ts";
import { runTitle } from "./wording.ts";

export interface InvoiceOrder extends Omit<DocumentOrder, "payer"> {
  readonly process: ProcessRules;
  readonly result: RunResult;
  readonly party: Party;
  readonly config: Pick<MarketConfig, "invoicing">;
}

export function partyResultOf(result: RunResult, party: string): PartyResult {
  const found = result.parties.find((candidate) => candidate.party === party);
  if (!found) throw new NotFound(`${party} is not settled in ${result.run}`);
  return found;
}

/** Whether the party is billed a difference to an earlier run rather than a total. */
export function followsEarlierRun(result: RunResult, { lines }: PartyResult): boolean {
  const wasBilled = lines.some((line) => scaled(line.previousKwh) !== 0n || scaled(line.previousEur) !== 0n);
  return wasBilled || result.previousRun !== undefined;
}

/** One party's invoice for a run, or its credit note if the sum is negative. */
export function draftInvoice(order: InvoiceOrder): Invoice {
  const { process, result, party, issuer } = order;
  const missing = missingInvoiceFields(party, issuer).map(({ message }) => message);
  if (missing.length > 0) throw new Refusal(`${party.id} cannot be invoiced yet: ${missing.join("; ")}`);

  const locale = localeOf(order);
  const { invoice: words } = locale.words;
  const settled = partyResultOf(result, party.id);
  const { first, last } = daysOfPeriod(result.period);
  const days = { DateFrom: first, DateTo: last };
  const rate = vatRateOf(order);
  const isLater = followsEarlierRun(result, settled);
  const terms = { ...days, VATPercentage: rate };
  const lines = settled.lines
    .filter((line) => !isUnchargedFee(line))
    .flatMap((line) => draftLines(line, lineTermsOf(process, line.kind), isLater, terms, locale));
  const net = netOf(lines.filter(isBooked));
  invariant(net === billedCents(settled), `the invoice of ${party.id} differs from the result of ${result.run}`);
  const item = {
    AdditionalText: notesOf([words.averagePrices, isLater ? words.onlyDifferences : undefined]),
    Sector: ELECTRICITY,
    ...days,
    IndividualBillingPosition: lines,
  } as const;

  return draftDocument(
    { ...order, payer: party },
    {
      type: "82",
      subject: runTitle(process, result.period, locale),
      comment: describeRun(result, locale),
      rates: [rate],
      IndividualItem: lines.length > 0 ? [item] : [],
      extension: { Period: { From: first, To: last } },
    },
  );
}

function vatRateOf({ party, config }: InvoiceOrder): string {
  if (party.vatTreatment === "not_taxable") return NOT_TAXABLE;
  return rateOf({ VATPercentage: party.vatTreatment === "reverse_charge" ? "0" : config.invoicing.vatPercent });
}

function describeRun({ run, version, previousRun }: RunResult, { words: { invoice: words } }: Locale): string {
  const stated = words.version(run, String(version));
  return previousRun ? `${stated}; ${words.differenceTo(previousRun)}` : stated;
}
