import { join } from "node:path";
import type { Finance } from "../../../application/finance/issuers.ts";
import {
  getWrittenFile,
  keyOfFile,
  type ListedFile,
  listFiles,
  withdrawFile,
} from "../../../application/finance/payment-files.ts";
import {
  beginPayout,
  type Held,
  type PlannedRow,
  previewPayout,
  stepPayout,
} from "../../../application/finance/payout.ts";
import type { PaymentFile } from "../../../domain/finance/payment-file.ts";
import type { PayoutTerms } from "../../../domain/finance/payout.ts";
import { type ActorOption, actorOf } from "../../actor.ts";
import { type Invocation, type Outcome, WrongUsage } from "../../invocation.ts";
import { saveFile } from "../../local-files.ts";
import { counted, list, paragraphs } from "../../text/layout.ts";
import { type Layout, type ListOptions, listingOf, openIssuer, showListing, warnOfUnassigned } from "./listing.ts";

const MOST_HELD_LISTED = 1_000;
const FETCHING = '"gridsettle payment-files FILE --out DIR" fetches a file';
const NOTHING_TO_ORDER = "Nothing to collect or pay out. Only a payer with a mandate is debited.";

interface PayoutOptions extends ListOptions, ActorOption, Partial<PayoutTerms> {
  readonly confirmIban?: string[];
  readonly dryRun?: boolean;
}

const FILES: Layout<ListedFile> = {
  columns: {
    file: ({ id }) => id,
    kind: ({ kind }) => kind,
    state: ({ state }) => state,
    orders: ({ count }) => count,
    total_eur: ({ totalEur }) => totalEur,
    by: ({ by }) => by,
    note: ({ simulated, warning }) =>
      [simulated > 0 && `${counted(simulated, "simulated document")}: not for a real bank`, warning]
        .filter(Boolean)
        .join("; "),
  },
  ifEmpty: "No payment file.",
};

const PLANNED: Layout<PlannedRow> = {
  columns: {
    party: ({ party }) => party,
    kind: ({ kind }) => kind,
    date: ({ date }) => date,
    amount_eur: ({ eur }) => eur,
    iban: ({ iban }) => iban,
    documents: ({ documents }) => documents.join(" "),
    note: ({ note }) => note,
  },
  ifEmpty: NOTHING_TO_ORDER,
};

export async function payout(cli: Invocation, options: PayoutOptions): Promise<Outcome> {
  const { out, dryRun, confirmIban: confirmedIbans } = options;
  const { finance, issuer } = await openIssuer(cli, options.issuer);
  await warnOfUnassigned(cli, finance, issuer);
  const terms = { ...options, confirmedIbans };
  if (dryRun)
    return showListing(previewPayout(finance, issuer, terms), PLANNED, { out: out && join(out, "orders.csv") });

  const id = await beginPayout(finance, issuer, { ...terms, by: actorOf(options) });
  const result = {
    files: [] as (PaymentFile & { path?: string })[],
    held: [] as Held[],
    heldCount: 0,
    warnings: [] as Held[],
    setOffs: 0,
  };
  for (let isDone = false; !isDone; ) {
    const step = await stepPayout(finance, issuer, id);
    for (const file of step.files) {
      // Said and fetched at once, since the folder may be unwritable and a later step may fail.
      if (out !== undefined) cli.terminal.note(`${file.id} is written; ${FETCHING} again.`);
      result.files.push({ ...file, path: out && (await fetchFile(finance, issuer.id, file.id, out)) });
    }
    result.held.push(...step.held.slice(0, MOST_HELD_LISTED - result.held.length));
    result.warnings.push(...step.warnings.slice(0, MOST_HELD_LISTED - result.warnings.length));
    result.heldCount += step.held.length;
    result.setOffs += step.setOffs;
    isDone = step.isDone;
  }
  const { files, held, heldCount, warnings, setOffs } = result;
  const { text } = await showListing(
    listingOf(files),
    { ...FILES, ifEmpty: heldCount > 0 ? "" : NOTHING_TO_ORDER },
    {},
  );
  return {
    json: result,
    text: paragraphs(
      text,
      files.length > 0 && (out === undefined ? `${FETCHING} for the bank.` : `The files for the bank are in ${out}.`),
      setOffs > 0 && `${counted(setOffs, "party's", "parties'")} documents cancel out, and are set off.`,
      list(
        "Held back:",
        held.map(({ party, reason }) => `${party}: ${reason}`),
      ),
      heldCount > held.length && `--dry-run --out DIR lists all ${heldCount} that are held back.`,
      list(
        "Warnings:",
        warnings.map(({ party, reason }) => `${party}: ${reason}`),
      ),
    ),
    isRefused: files.length + setOffs === 0 && heldCount > 0,
  };
}

export async function files(cli: Invocation, id: string | undefined, options: ListOptions): Promise<Outcome> {
  if ((id === undefined) !== (options.out === undefined))
    throw new WrongUsage("To fetch a file, give its id and --out.");
  const { finance, issuer } = await openIssuer(cli, options.issuer);
  if (id === undefined || options.out === undefined)
    return showListing(listFiles(finance, { issuer: issuer.id }), FILES, { limit: Infinity });
  const file = await getWrittenFile(finance, { issuer: issuer.id, file: id });
  const path = await fetchFile(finance, issuer.id, id, options.out);
  return {
    json: { ...file, path },
    text: paragraphs((await showListing(listingOf([file]), FILES, {})).text, `Written to ${path}.`),
  };
}

export async function withdraw(
  cli: Invocation,
  id: string,
  options: ListOptions & ActorOption & { reason: string },
): Promise<Outcome> {
  const { finance, issuer } = await openIssuer(cli, options.issuer);
  const file = await withdrawFile(finance, {
    issuer: issuer.id,
    file: id,
    by: actorOf(options),
    reason: options.reason,
  });
  const warning = "Its unpaid documents enter the next payout, so make sure that the bank does not carry it out.";
  return { json: file, text: `${id} is ${file.state}. ${warning}` };
}

async function fetchFile({ platform }: Finance, issuer: string, file: string, folder: string): Promise<string> {
  const path = join(folder, `${file}.xml`);
  await saveFile(path, await platform.reports.get(keyOfFile({ issuer, file })));
  return path;
}
