import pMap from "p-map";
import type { Batch } from "../../domain/intake/collector.ts";
import type { Place, Problems } from "../../domain/intake/problems.ts";
import type { Delivered } from "../../domain/market/delivered.ts";
import type { MembershipRow, MeteringPointRow } from "../../domain/market/master-data.ts";
import { OPEN_END } from "../../domain/market/timeline.ts";
import { MEMBERSHIPS_HEADER, newMembershipReports } from "../../domain/messages/membership-reports.ts";
import type { Days } from "../../domain/metering/series-layers.ts";
import { type Admission, admitMembers, type MemberData } from "../../domain/sharing/admission.ts";
import { pointsNamedFor } from "../../domain/sharing/memberships.ts";
import { earlierOf } from "../../domain/time/local-date.ts";
import { sendFiles } from "../../storage/outbox.ts";
import { shardOf } from "../../storage/partitions.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { MEMBERSHIP_REPORTS } from "../../storage/platform/resources.ts";
import type { AdmissionContext } from "./admission.ts";
import { visitKnownPoints } from "./known-points.ts";
import type { Incoming } from "./receipt-warnings.ts";

const CONCURRENT_READS = 8;
const NO_DATA: MemberData = { rows: [], memberships: [] };

type NewMembership = Delivered<MembershipRow> & { readonly place: Place };

/** Warns of memberships that will be left out, and reports unconfirmed ones to the grid operator and the supplier. */
export class IncomingMemberships {
  readonly #context: Incoming & Pick<AdmissionContext, "points" | "shards">;
  readonly #linesByParty = new Map<string, Set<string>>();

  constructor(context: Incoming & Pick<AdmissionContext, "points" | "shards">) {
    this.#context = context;
  }

  /** `known` has what is stored of the batch's points. */
  async check({ records }: Batch, known: ReadonlyMap<string, MemberData>, problems: Problems): Promise<void> {
    const { delivery, facts } = this.#context;
    const changed = new Map<string, MemberData>();
    const extend = (id: string, rows: Delivered<MeteringPointRow>[], memberships: NewMembership[]): void => {
      const point = changed.get(id) ?? known.get(id) ?? NO_DATA;
      changed.set(id, { rows: [...point.rows, ...rows], memberships: [...point.memberships, ...memberships] });
    };
    const added: NewMembership[] = [];
    for (const { record, position, place } of records) {
      if (record.type === "membership") {
        added.push({ delivery, position, place, content: record.row });
        extend(record.row.meteringPoint, [], added.slice(-1));
      } else if (record.type === "meteringPoint" && known.get(record.row.meteringPoint)?.memberships.length) {
        extend(record.row.meteringPoint, [{ delivery, position, content: record.row }], []);
      }
    }
    if (changed.size === 0) return;
    warnOfDirections(added, records, known, problems);

    const { requireConfirmation } = (await facts.config()).sharing;
    for (const [id, point] of changed) {
      for (const { party, line } of newMembershipReports(known.get(id) ?? NO_DATA, point, requireConfirmation))
        this.#linesByParty.set(party, (this.#linesByParty.get(party) ?? new Set<string>()).add(line));
    }
    const byCommunity = Map.groupBy(added, ({ content }) => content.community);
    const withOthers = await this.#withOtherMembers(byCommunity, changed);
    for (const [community, rows] of byCommunity) {
      const points = withOthers.get(community) ?? [];
      warnOfRows(
        rows,
        admitMembers(community, points, daysFrom(rows), requireConfirmation),
        requireConfirmation,
        problems,
      );
    }
  }

  /** Call it before the commit, so that no crash leaves a counted row unreported. A retry writes the same files. */
  async report(platform: Platform, deliveryId: string): Promise<void> {
    const { delivery, zone } = this.#context;
    const name = `${MEMBERSHIP_REPORTS}${zone.dateAt(Date.parse(delivery.receivedAt))}/${deliveryId}.csv`;
    await sendFiles(
      platform,
      [...this.#linesByParty].map(([party, lines]) => ({ party, name, content: [MEMBERSHIPS_HEADER, ...lines] })),
    );
  }

  /** Per community, all its points with the new rows added. */
  async #withOtherMembers(
    byCommunity: ReadonlyMap<string, NewMembership[]>,
    changed: ReadonlyMap<string, MemberData>,
  ): Promise<Map<string, MemberData[]>> {
    const { points, shards } = this.#context;
    const idsOf = async ([community, rows]: [string, NewMembership[]]): Promise<[string, string[]]> => {
      const [stored] = await Array.fromAsync(points.communities(shardOf(community, shards), community));
      const named = pointsNamedFor(stored?.rows ?? [], daysFrom(rows));
      return [community, [...new Set([...named, ...rows.map(({ content }) => content.meteringPoint)])]];
    };
    const members = await pMap(byCommunity, idsOf, { concurrency: CONCURRENT_READS });
    const all = new Map(changed);
    const others = new Set(members.flatMap(([, ids]) => ids).filter((id) => !changed.has(id)));
    await visitKnownPoints(points, shards, others, (point) => all.set(point.meteringPoint, point));
    return new Map(members.map(([community, ids]) => [community, ids.flatMap((id) => all.get(id) ?? [])]));
  }
}

function daysFrom(rows: readonly NewMembership[]): Days {
  return { from: rows.map(({ content }) => content.validFrom).reduce(earlierOf), to: OPEN_END };
}

/** A point without any row has a warning of its own. */
function warnOfDirections(
  added: readonly NewMembership[],
  records: Batch["records"],
  known: ReadonlyMap<string, MemberData>,
  problems: Problems,
): void {
  const inBatch = new Set(
    records.flatMap(({ record }) => (record.type === "meteringPoint" ? record.row.meteringPoint : [])),
  );
  for (const { content, place } of added) {
    const { meteringPoint, direction } = content;
    const { rows } = known.get(meteringPoint) ?? NO_DATA;
    if (rows.length === 0 || inBatch.has(meteringPoint) || rows.some((row) => row.content.direction === direction))
      continue;
    const message = `${meteringPoint} is not registered for this direction, and shares nothing in it until it is`;
    problems.warnSparingly("member's direction", { ...place, field: "direction", value: direction, message });
  }
}

function warnOfRows(
  rows: readonly NewMembership[],
  { leftOut, unconfirmed }: Admission,
  requireConfirmation: boolean,
  problems: Problems,
): void {
  const places = new Map<Delivered<MembershipRow>, Place>(rows.map((row) => [row, row.place]));
  for (const { row, from, reason } of leftOut) {
    const place = places.get(row);
    const message = `the member is left out from ${from} on: ${reason}`;
    if (place) problems.warn({ ...place, field: "metering_point", value: row.content.meteringPoint, message });
  }
  if (!unconfirmed.some(({ row }) => places.has(row))) return;
  const effect = requireConfirmation ? "do not count until it confirms them" : "count, and runs list them";
  problems.warnOnce("unconfirmed members", {
    message: `memberships that the point's grid operator has not delivered are reported to it and to the supplier; they ${effect}`,
  });
}
