import { listRecords, searchRecords } from "../../application/master-data/find-records.ts";
import { readCurve } from "../../application/master-data/point-values.ts";
import { Records } from "../../application/master-data/records.ts";
import { summaryOf } from "../../application/master-data/summaries.ts";
import { viewRecord } from "../../application/master-data/view-record.ts";
import { viewSettings } from "../../application/master-data/view-settings.ts";
import { resultsOfRecord } from "../../application/results/of-record.ts";
import { parseAccount } from "../../domain/billing/payers.ts";
import { CURVE_PERIOD_EXPECTED, parseCurvePeriod } from "../../domain/master-data/curve.ts";
import { FOUND_KINDS, type FoundKind, type RecordKind, type Reference } from "../../domain/master-data/entries.ts";
import { NotFound } from "../../domain/refusal.ts";
import { addDays, monthOf } from "../../domain/time/local-date.ts";
import { type Invocation, type Outcome, WrongUsage } from "../invocation.ts";
import { paragraphs } from "../text/layout.ts";
import { describeCurve, describeRecord, describeSettings, describeSummaries } from "../text/master-data.ts";
import { describeResults } from "../text/results.ts";

const PLURALS: Readonly<Record<string, RecordKind>> = {
  parties: "party",
  customers: "customer",
  communities: "community",
  points: "point",
  tariffs: "tariff",
  contracts: "contract",
};
const MOST_FOUND = 100;

interface Options {
  readonly party?: string;
  readonly period?: string;
  readonly limit: number;
  readonly after?: string;
}

export async function action(cli: Invocation, words: string[], options: Options): Promise<Outcome> {
  if (options.period !== undefined && !parseCurvePeriod(options.period))
    throw new WrongUsage(`--period must be ${CURVE_PERIOD_EXPECTED}.`);
  const records = await Records.open((await cli.market()).platform, { party: options.party });
  const { party } = options;
  if (party !== undefined && !(await records.party(party)) && !(await records.customer(party)))
    throw new NotFound(`"${party}" is no party or customer of this market. An issuer's own customer is ISSUER~ID.`);
  const [first = "", ...others] = words;
  const rest = others.join(" ");
  if (first === "settings" && !rest) {
    const view = await viewSettings(records);
    return { json: view, text: describeSettings(view) };
  }
  if (first === "search" && rest) return search(records, rest, undefined, options);
  const listed = Object.hasOwn(PLURALS, first) ? PLURALS[first] : undefined;
  const kind = FOUND_KINDS.find((one) => one === first);
  if (listed && rest) return search(records, rest, listed, options);
  if (listed) return list(records, listed, options);
  if (kind && !rest) throw new WrongUsage(`Say which: gridsettle show ${kind} ID.`);
  return lookUp(records, kind ? rest : words.join(" "), kind, options);
}

async function list(records: Records, kind: RecordKind, { limit, after }: Options): Promise<Outcome> {
  const page = await listRecords(records, { kind, limit, after });
  return { json: page, text: paragraphs(describeSummaries(page.items) || "There are none.", howToGoOn(page.next)) };
}

async function search(records: Records, text: string, kind: FoundKind | undefined, options: Options): Promise<Outcome> {
  const found = await searchRecords(records, { text, kind, limit: Math.min(options.limit, MOST_FOUND) });
  const more = !found.isComplete && "There may be more. Give more of the id or name.";
  return { json: found, text: paragraphs(describeSummaries(found.items) || `Nothing matches "${text}".`, more) };
}

/** Shows the record that has this id, or the only one that matches. Otherwise it lists the matches. */
async function lookUp(records: Records, text: string, kind: FoundKind | undefined, options: Options): Promise<Outcome> {
  for (const one of kind ? [kind] : FOUND_KINDS) {
    // A community's id is a party's too, and the community is the more likely meaning.
    const isCommunity = !kind && one === "party" && (await records.community(text));
    if (!isCommunity && (await summaryOf(records, { kind: one, id: text })))
      return view(records, { kind: one, id: text }, options);
  }
  const { items, isComplete } = await searchRecords(records, {
    text,
    kind,
    limit: Math.min(options.limit, MOST_FOUND),
  });
  const named = items.filter(({ id }) => parseAccount(id).id === text);
  const [only, second] = named.length > 0 ? named : items;
  if (!only && isComplete) throw new NotFound(`No ${kind ?? "record"} matches "${text}".`);
  const isClear = only && !second && (isComplete || named.length > 0);
  return isClear ? view(records, only, options) : search(records, text, kind, options);
}

async function view(records: Records, { kind, id }: Reference, { period, limit, after }: Options): Promise<Outcome> {
  if (kind === "invoice") {
    const invoice = await summaryOf(records, { kind, id });
    return { json: invoice, text: invoice ? describeRecord({ ...invoice, files: [] }) : "" };
  }
  const record = await viewRecord(records, { kind, id, limit, after });
  const days = period === undefined ? undefined : parseCurvePeriod(period);
  const results = await resultsOfRecord(records, { kind, id, limit, month: days && monthOf(addDays(days.to, -1)) });
  if (kind === "point") {
    const curve = await readCurve(records, id, days);
    const text = paragraphs(describeRecord(record), describeCurve(curve), describeResults(results));
    return { json: { ...record, curve, results }, text };
  }
  const lists = await listsOf(records, kind, id, limit);
  const texts = Object.entries(lists).map(([plural, { items, next }]) => {
    const more =
      next === undefined
        ? ""
        : `\nThere are more${kind === "tariff" ? "." : `: gridsettle show ${plural} --party "${id}"`}`;
    return items.length > 0 && `Its ${plural}:\n${describeSummaries(items)}${more}`;
  });
  const text = paragraphs(describeRecord(record), ...texts, howToGoOn(record.next), describeResults(results));
  return { json: { ...record, lists, results }, text };
}

type Lists = Record<string, Awaited<ReturnType<typeof listRecords>>>;

async function listsOf(records: Records, kind: RecordKind, id: string, limit: number): Promise<Lists> {
  if (kind === "tariff") return { contracts: await listRecords(records, { kind: "contract", tariff: id, limit }) };
  const plurals = { party: ["points", "customers", "tariffs", "contracts"], customer: ["points", "contracts"] };
  const lists: Lists = {};
  for (const plural of kind === "party" || kind === "customer" ? plurals[kind] : [])
    lists[plural] = await listRecords(records, { kind: PLURALS[plural] as RecordKind, of: id, limit });
  return lists;
}

function howToGoOn(next: string | undefined): string | undefined {
  return next && `There are more. Go on with --after "${next}".`;
}
