import pMap from "p-map";
import { ControlArea } from "../../domain/clearing/control-area.ts";
import type { ScheduleVersion } from "../../domain/clearing/schedules.ts";
import { Problems } from "../../domain/intake/problems.ts";
import { describeDecision, withdrawalIn } from "../../domain/intake/withdrawal.ts";
import { compareDeliveries, type Delivered, type Delivery } from "../../domain/market/delivered.ts";
import type { Block } from "../../domain/series/block.ts";
import type { Month } from "../../domain/time/local-date.ts";
import { type BlockHeader, counted, countedBlocks, type Tagged } from "../../storage/delivered-items.ts";
import { Accepted, type Commit, findCommit } from "../../storage/deliveries.ts";
import { readReplacements } from "../../storage/market-series.ts";
import type { StoredItem, Table } from "../../storage/platform/table.ts";
import { readParties } from "../../storage/registers.ts";
import type { Footprint, Spot } from "./footprint.ts";
import { laterRecords, rivalsOfBlock, rivalsOfRecord, type StoredRecord } from "./rivals.ts";

const CONCURRENT_READS = 8;
const MOST_RIVALS_NAMED = 10;

/** Another delivery whose data counts instead of this one's. `names` says where, for the receipt. */
interface Rival {
  readonly commit: Commit;
  readonly names: readonly string[];
}

/** Warns where an earlier file outranks this one. Call it after storing the delivery and before its commit. */
export async function warnOfLosing(
  table: Table,
  own: Delivery,
  footprint: Footprint,
  problems: Problems,
): Promise<void> {
  for (const rival of await findRivals(table, own, footprint.stamped.spots)) {
    if (compareDeliveries(rival.commit, own) > 0) continue;
    problems.warn({
      message:
        `${whatOf(rival)} does not count: ${nameOf(rival, own)} came earlier, but has a higher version, a later creation time or precedence. ` +
        `To let this file count, send it as the newer document${orWithdraw(rival, own)}`,
    });
  }
}

/** Whoever sends a file again expects it to count, so the receipt says where it does not. */
export async function warningsOfDuplicate(
  table: Table,
  original: Commit,
  footprint: Footprint,
  file: string,
): Promise<Problems> {
  const problems = new Problems(file);
  const withdrawal = withdrawalIn(original.decisions ?? []);
  if (withdrawal) {
    problems.warn({
      message:
        `nothing of it counts, since ${original.file} is withdrawn. ` +
        `To let it count again: gridsettle reinstate ${original.arrival} --reason TEXT. It was ${describeDecision(withdrawal)}`,
    });
    return problems;
  }
  for (const rival of await findRivals(table, original, footprint.all.spots))
    problems.warn({
      message:
        `${whatOf(rival)} has been displaced by ${nameOf(rival, original)}, and a duplicate changes nothing. ` +
        `To bring it back, send it in a new file that differs, with a later version or creation time if it has one${orWithdraw(rival, original)}`,
    });
  if (!footprint.all.isWhole)
    problems.warn({
      message:
        "a duplicate changes nothing, and only a sample of so large a file was checked for data that later files have displaced",
    });
  return problems;
}

/** Withdrawing or reinstating a file changes nothing that a later one gives, as a later edit does the whole row. */
export async function noticesOfLaterFiles(table: Table, own: Delivery, spots: readonly Spot[]): Promise<string[]> {
  const repeatersOf: RecordRivals = (record, all) => laterRecords(record, all).map(({ delivery }) => delivery);
  return (await findRivals(table, own, spots, repeatersOf)).map(
    (rival) =>
      `${nameOf(rival, own)} came later and also has ${rival.names.join(", ")}. ` +
      "What it gives stays in force, even a value that it only repeats from this file. " +
      `To change that, correct the record${orWithdraw(rival, own)}`,
  );
}

function whatOf({ names }: Rival): string {
  return `what it says of ${names[0]}${names.length > 1 ? ` and of at least ${names.length - 1} more` : ""}`;
}

function maySee({ commit }: Rival, own: Delivery): boolean {
  return own.byOperator || commit.sender === own.sender;
}

function nameOf(rival: Rival, own: Delivery): string {
  const { file, receivedAt, byOperator } = rival.commit;
  const name = maySee(rival, own) ? file : `a file from ${byOperator ? "the market's operator" : "another partner"}`;
  return `${name} (received ${receivedAt})`;
}

function orWithdraw(rival: Rival, own: Delivery): string {
  return maySee(rival, own) ? `, or withdraw the other: gridsettle withdraw ${rival.commit.arrival} --reason TEXT` : "";
}

type RecordRivals = typeof rivalsOfRecord;

async function findRivals(
  table: Table,
  own: Delivery,
  spots: readonly Spot[],
  ofRecord: RecordRivals = rivalsOfRecord,
): Promise<Rival[]> {
  const accepted = new Accepted(table);
  accepted.known.set(own.tag, own);
  const versions = new Map<Month, ReturnType<SpotContents["versionsOf"]>>();
  const versionsOf: SpotContents["versionsOf"] = (month) => {
    const reading = versions.get(month) ?? readReplacements(table, "schedule", [month], accepted);
    versions.set(month, reading);
    return reading;
  };
  const hasSchedules = spots.some(({ kind }) => kind === "schedule");
  const area = new ControlArea(hasSchedules && !own.byOperator ? await readParties(table) : new Map());
  const rivalsAt = async (spot: Spot): Promise<{ tag: string; name: string }[]> => {
    const items = await table.all<Tagged<unknown>>(spot.pk, { prefix: `${spot.subject}#` });
    const found = await (spot.kind === "record" ? amongRecords : amongBlocks)({
      versionsOf,
      ofRecord,
      area,
      accepted,
      own,
      spot,
      items,
    });
    return [...new Set(found.map(({ tag }) => tag))]
      .filter((tag) => tag !== own.tag)
      .map((tag) => ({ tag, name: spot.name }));
  };
  const byTag = Map.groupBy((await pMap(spots, rivalsAt, { concurrency: CONCURRENT_READS })).flat(), ({ tag }) => tag);
  return pMap([...byTag].slice(0, MOST_RIVALS_NAMED), async ([tag, found]) => ({
    commit: (await findCommit(table, tag)) as Commit,
    names: found.map(({ name }) => name),
  }));
}

interface SpotContents {
  readonly area: ControlArea;
  readonly ofRecord: RecordRivals;
  readonly versionsOf: (month: Month) => Promise<Delivered<ScheduleVersion>[]>;
  readonly accepted: Accepted;
  readonly own: Delivery;
  readonly spot: Spot;
  readonly items: readonly StoredItem<Tagged<unknown>>[];
}

async function amongRecords({ accepted, own, items, ofRecord }: SpotContents): Promise<Delivery[]> {
  await accepted.prepare(items);
  const all = counted(items as StoredItem<Tagged<StoredRecord>>[], accepted);
  return all.filter(({ delivery }) => delivery.tag === own.tag).flatMap((record) => ofRecord(record, all));
}

async function amongBlocks({ versionsOf, area, accepted, own, spot, items }: SpotContents): Promise<Delivery[]> {
  const stored = items as StoredItem<Tagged<BlockHeader>>[];
  const everyone = { prepare: async () => {}, deliveryOf: () => own };
  const blocks = countedBlocks(stored, everyone).map(({ content }, index) => ({
    content,
    item: stored[index] as (typeof stored)[number],
  }));
  const mine = blocks.filter(({ item }) => item.data.tag === own.tag);
  // Only overlapping blocks need their commit looked up, which spares that for a point's many daily files.
  const overlapping = blocks
    .filter(({ content }) => mine.some((one) => overlaps(one.content, content)))
    .map(({ item }) => item);
  await accepted.prepare(overlapping);
  // No balance group displaces the control area operator's schedule.
  const isBinding = spot.kind === "schedule" && area.isItsOperator(own);
  const competes = ({ delivery }: Delivered<unknown>): boolean =>
    !isBinding || delivery.byOperator || area.isItsOperator(delivery);
  const all = countedBlocks(overlapping, accepted).filter(competes);
  const versions = spot.kind === "schedule" && spot.month ? (await versionsOf(spot.month)).filter(competes) : [];
  return all.filter(({ delivery }) => delivery.tag === own.tag).flatMap((block) => rivalsOfBlock(block, all, versions));
}

function overlaps(left: Block, right: Block): boolean {
  return left.first < right.first + right.values.length && right.first < left.first + left.values.length;
}
