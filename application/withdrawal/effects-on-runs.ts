import pMap from "p-map";
import { marketConfigSchema } from "../../domain/market/config.ts";
import type { PartyRow } from "../../domain/market/parties.ts";
import { partiesOf } from "../../domain/market/parties.ts";
import { isDated, textsOf } from "../../domain/market/settings.ts";
import type { Topic } from "../../domain/market/topics.ts";
import { sortedUnique } from "../../domain/ordering.ts";
import { FROZEN_TOPICS } from "../../domain/runs/freezing.ts";
import { monthsBehind, type ProcessRules } from "../../domain/runs/process.ts";
import { latestVersion, type Run, type Version } from "../../domain/runs/run.ts";
import type { DeliveryFilter } from "../../storage/delivered-items.ts";
import { Accepted, acceptedOf } from "../../storage/deliveries.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import type { Table } from "../../storage/platform/table.ts";
import { readRegister } from "../../storage/registers.ts";
import { listRuns } from "../../storage/runs.ts";
import { datingOf, pinSettings } from "../calculation/pin-settings.ts";
import { onlyDeliveries } from "../calculation/pinned.ts";
import { type Pins, readPins } from "../calculation/pins.ts";
import type { AcceptedCommit } from "../ingest/read-and-store.ts";
import { processNamed } from "../processes/lookup.ts";
import { PROCESSES } from "../processes/registry.ts";

const CONCURRENT_READS = 4;

/** Names each period's latest version that the withdrawal or reinstatement outdates, and how to mend it. */
export async function effectsOnRuns(
  platform: Platform,
  commit: AcceptedCommit,
  isWithdrawn: boolean,
): Promise<string[]> {
  const published = (await listRuns(platform.table)).filter((run) => latestVersion(run) && !run.previewOf);
  const latest = new Map(published.map((run) => [`${run.period}#${run.family}`, run]));
  const noticesOf = (run: Run): Promise<string[]> => effectsOnRun(platform, run, commit, isWithdrawn);
  return (await pMap(latest.values(), noticesOf, { concurrency: CONCURRENT_READS })).flat();
}

async function effectsOnRun(
  { table, reports }: Platform,
  run: Run,
  commit: AcceptedCommit,
  isWithdrawn: boolean,
): Promise<string[]> {
  const process = processNamed(run.process);
  const topics = topicsFor(run, process, commit);
  if (topics.length === 0) return [];
  const { number, folder } = latestVersion(run) as Version;
  const pins = await readPins(reports, folder);
  const subject = `Version ${number} of ${run.id} ${isWithdrawn ? "counts" : "lacks"}`;
  // Nothing freezes before the calculation date.
  const freezes = run.provisionalUntil && !process.predecessor ? [] : process.freezes;
  const notices = freezes
    .filter((what) => topics.includes(FROZEN_TOPICS[what]) && pins.admitted[what].includes(commit.tag) === isWithdrawn)
    .map(
      (what) =>
        `${subject} its ${what}. They are frozen, so later versions do too unless they are reopened. ${nextStep(run, process, ` --reopen ${what}`)}`,
    );
  const frozen = freezes.map((what) => FROZEN_TOPICS[what]);
  if (topics.some((topic) => !frozen.includes(topic)) && (await isPinned(table, pins, commit)) === isWithdrawn)
    notices.push(`${subject} it. ${nextStep(run, process)}`);
  const { config, party } = commit.verdict.counts ?? {};
  const isClosed = run.cleared && process.recurrence === "final";
  const changes = (config || party) && run.isBilled && !isClosed ? await changedTerms(table, pins) : [];
  if (changes.length > 0)
    notices.push(`The next version or run of ${run.period} will settle with other terms: ${changes.join("; ")}.`);
  return notices;
}

/** The dated settings and local players that the period has now, where the version had others. */
async function changedTerms(table: Table, pins: Pins): Promise<string[]> {
  const next = { ...pins, ...(await pinSettings(table, pins.period, new Accepted(table), pins)) };
  const termsOf = async (terms: Pins, filter: DeliveryFilter): Promise<Map<string, string>> => {
    const parties = partiesOf(await readRegister<PartyRow>(table, "party", filter), datingOf(terms));
    const localPlayers = [...parties.values()].flatMap(({ id, residualBalanceGroup }): [string, string][] =>
      residualBalanceGroup ? [[`the local player of ${id}`, residualBalanceGroup]] : [],
    );
    return new Map([
      ...[...textsOf(marketConfigSchema.parse(terms.config))].filter(([setting]) => isDated(setting)),
      ...localPlayers,
    ]);
  };
  const [then, now] = await Promise.all([
    termsOf(pins, onlyDeliveries(pins.deliveries)),
    termsOf(next, new Accepted(table)),
  ]);
  return sortedUnique([...then.keys(), ...now.keys()])
    .filter((term) => then.get(term) !== now.get(term))
    .map((term) => `${term} from ${then.get(term) ?? "none"} to ${now.get(term) ?? "none"}`);
}

/** What the delivery holds that the run may depend on. An incoming invoice, for one, bears on none. */
function topicsFor({ period }: Run, process: ProcessRules, { changes }: AcceptedCommit): Topic[] {
  const { inputs } = process;
  const months = monthsBehind(process, period);
  const bears = (topic: Topic): boolean => topic !== "billing" || inputs.includes(topic);
  return changes.flatMap(({ scope, topics }) =>
    scope === "standing"
      ? topics.filter(bears)
      : topics.filter((topic) => months.includes(scope) && inputs.includes(topic)),
  );
}

async function isPinned(table: Table, pins: Pins, { tag, receivedAt }: AcceptedCommit): Promise<boolean> {
  const { deliveries, excluded, epoch, pinnedAt } = pins;
  if (deliveries.some((one) => one.tag === tag)) return true;
  if (epoch === undefined) return receivedAt <= pinnedAt;
  return !excluded?.includes(tag) && (await acceptedOf(table, [tag], { epoch, pinnedAt })).has(tag);
}

function nextStep(run: Run, process: ProcessRules, reopening = ""): string {
  if (run.isBilled && !run.cleared) return `Next: gridsettle recalculate ${run.id} --reason TEXT${reopening}`;
  if (process.recurrence === "final") return `${run.period} is closed for good.`;
  const family = PROCESSES.filter((one) => one.family === run.family);
  const { command } = family.find(({ recurrence }) => recurrence !== "once") ?? process;
  const phase = command.phase ? ` --phase ${command.phase}` : "";
  return `Next: gridsettle run ${command.name} ${run.period}${phase}${reopening && `${reopening} --reason TEXT`}`;
}
