import { createHash } from "node:crypto";
import type { Delivered } from "../market/delivered.ts";
import { flowOf, type MembershipRow, type MeteringPointRow } from "../market/master-data.ts";
import { pointHistory, supplierOf } from "../market/point-history.ts";
import { Quality } from "../market/records.ts";
import { type DayRange, daysWithin } from "../market/timeline.ts";
import type { MeteredPoint } from "../metering/meter-point.ts";
import type { PointData, Stretch } from "../metering/point-data.ts";
import { sortedUnique } from "../ordering.ts";
import { absentValues, QUALITY_BITS, type Values } from "../series/block.ts";
import type { RecordSeries } from "../series/point-series.ts";
import type { Admission } from "../sharing/admission.ts";
import { type MemberShare, shareCommunity } from "../sharing/community-month.ts";
import { deliveredResults } from "../sharing/delivered-results.ts";
import { isFor, type MembershipPeriod } from "../sharing/memberships.ts";
import type { LocalDate } from "../time/local-date.ts";
import type { LocalDay, LocalMonth, Zone } from "../time/zone.ts";
import { type HeldValues, measuredValues, recordValues } from "./held-values.ts";
import { dayOf, daysOfMonth, holdingsWithin } from "./holdings.ts";
import type { PointRecord } from "./point-record.ts";
import { drawnAfter } from "./residual-draw.ts";

type Measure = RecordSeries["measure"];

/** One member's series on one day. Every series has a gap wherever the member's meter value has one. */
interface MemberDay {
  readonly date: LocalDate;
  readonly row: MeteringPointRow;
  readonly series: ReadonlyMap<Measure, HeldValues>;
}

export interface CommunityDay {
  readonly date: LocalDate;
  readonly members: readonly MemberDay[];
  readonly gridOperators: readonly string[];
  /** Why members could not share. Their measured values are sent all the same. */
  readonly faults: readonly string[];
}

interface Member extends MeteredPoint {
  /** Per stretch, the month's values with their gaps. In the stretch itself a gap is zero. */
  readonly delivered: ReadonlyMap<Stretch, Values>;
}

const DIGEST_LENGTH = 16;

/** Shares single days of a community's month from the values that have arrived so far. */
export class CommunityDays {
  readonly #community: string;
  readonly #admission: Admission;
  readonly #members: ReadonlyMap<string, Member>;
  readonly #month: LocalMonth;

  /** `points` has every member that the admission names. */
  constructor(community: string, admission: Admission, points: PointData[], month: LocalMonth, zone: Zone) {
    this.#community = community;
    this.#admission = admission;
    this.#members = new Map(points.map((data) => [data.meteringPoint, memberOf(data, month, zone)]));
    this.#month = month;
  }

  /** The other communities that name any of its consumers in the month. */
  get otherCommunities(): string[] {
    const days = daysOfMonth(this.#month.month);
    const rows = [...this.#members.values()].flatMap(({ data }) => data.memberships);
    const named = rows.filter((row) => row.content.direction !== "generation" && isFor(row, days));
    return sortedUnique(named.map(({ content }) => content.community)).filter((id) => id !== this.#community);
  }

  /** `others` are the members' other communities, whose shares come off the residual draw too. */
  on(date: LocalDate, others: readonly CommunityDays[]): CommunityDay {
    const own = this.#share(date);
    const { metered, shares, quality, faults } = own;
    const all = [own, ...others.map((other) => other.#share(date))];
    const members = metered.map(({ membership, row, measured }) => {
      const share = shares.get(subjectOf(membership.content));
      const calculated = (share ? resultsOf(share) : []).map(([measure, milliWh]): [Measure, HeldValues] => {
        const values = milliWh.map((value, cell) => (Number.isNaN(measured.values[cell]) ? Number.NaN : value));
        return [measure, { ...measured, values, quality }];
      });
      const series = new Map<Measure, HeldValues>([["measured", measured], ...calculated]);
      if (share && row.direction !== "generation") series.set("residual", this.#residualDraw(share, measured, all));
      return { date, row, series };
    });
    return { date, members, gridOperators: sortedUnique(metered.map(({ row }) => row.gridOperator)), faults };
  }

  #share(date: LocalDate): SharedDay {
    const days = daysWithin(this.#month, dayOf(date)) as DayRange;
    const isThen = ({ from, to }: MembershipPeriod): boolean => from <= date && date < to;
    const listed = this.#admission.periods.filter(isThen).map(({ row }) => row);
    const admitted = this.#admission.admitted.filter(isThen).map(({ row }) => row);
    const rosters = admitted.length > 0 ? [{ ...days, date, members: admitted }] : [];
    const shared = shareCommunity(this.#community, rosters, this.#members, this.#month);
    const faults = [
      ...this.#admission.leftOut
        .filter(isThen)
        .map(({ row: { content }, reason }) => `${content.meteringPoint} ${content.direction}: ${reason}`),
      ...shared.findings.filter(({ kind }) => kind === "unfit_member").map(({ detail }) => detail),
    ];
    const shares = new Map(shared.shares.map((share) => [subjectOf(share.row), share]));
    const metered = listed.flatMap((membership) => this.#metered(membership, days));
    const sharing = metered.filter(({ row }) => shares.has(subjectOf(row)));
    const quality = worstQuality(sharing, days.endOffset - days.firstOffset, sharing.length === admitted.length);
    return { metered, shares, quality, faults };
  }

  /** What the supplier is cleared on: the metered energy less every delivered result and every calculated share. */
  #residualDraw(share: MemberShare, measured: HeldValues, all: readonly SharedDay[]): HeldValues {
    const { row, stretch, firstOffset, endOffset } = share;
    const subject = subjectOf(row);
    const sharing = all.filter(({ shares }) => shares.has(subject));
    const { results } = deliveredResults((this.#members.get(row.meteringPoint) as Member).data, stretch, this.#month);
    const covers = [
      ...results.map(({ shared }) => shared.subarray(firstOffset, endOffset)),
      ...sharing.map(({ shares }) => (shares.get(subject) as MemberShare).calculated),
    ];
    return {
      ...measured,
      values: measured.values.map((gross, cell) =>
        covers.reduce((left, one) => drawnAfter(left, one[cell] || 0), gross),
      ),
      quality: measured.quality.map((_, cell) => Math.max(...sharing.map(({ quality }) => quality[cell] as number))),
    };
  }

  #metered(membership: Delivered<MembershipRow>, days: DayRange): Metered[] {
    const { meteringPoint, direction } = membership.content;
    const { delivered } = this.#members.get(meteringPoint) as Member;
    const own = [...delivered].filter(([one]) => one.row.content.direction === direction && isWithin(days, one));
    return own.map(([{ row }, month]) => {
      const values = month.values.subarray(days.firstOffset, days.endOffset);
      const quality = month.quality.subarray(days.firstOffset, days.endOffset);
      const first = (this.#month.days[days.firstDay] as LocalDay).start;
      return { membership, row: row.content, measured: { step: "quarter_hour", first, values, quality } };
    });
  }
}

interface Metered {
  readonly membership: Delivered<MembershipRow>;
  readonly row: MeteringPointRow;
  readonly measured: HeldValues;
}

interface SharedDay {
  readonly metered: readonly Metered[];
  /** By `subjectOf`. */
  readonly shares: ReadonlyMap<string, MemberShare>;
  readonly quality: Uint8Array;
  readonly faults: readonly string[];
}

function subjectOf({ meteringPoint, direction }: MeteringPointRow | MembershipRow): string {
  return `${meteringPoint}#${direction}`;
}

function isWithin(day: DayRange, range: DayRange): boolean {
  return range.firstDay <= day.firstDay && day.firstDay < range.endDay;
}

function memberOf(data: PointData, month: LocalMonth, zone: Zone): Member {
  const delivered = new Map<Stretch, Values>();
  const stretches = holdingsWithin(pointHistory(data.rows), daysOfMonth(month.month)).map((holding) => {
    const days = daysWithin(month, holding) as DayRange;
    const stretch: Stretch = { ...days, row: holding.row, hasDeliveredValues: true, sourcesAt: () => [] };
    if (holding.row.content.metering !== "quarter_hour") return stretch;
    const held = measuredValues(data, holding, zone);
    const whole = absentValues(month.length);
    whole.values.set(held.values, days.firstOffset);
    whole.quality.set(held.quality, days.firstOffset);
    const filled = { ...stretch, energy: { values: whole.values.map((value) => value || 0), quality: whole.quality } };
    delivered.set(filled, whole);
    return filled;
  });
  return { data, stretches, findings: [], delivered };
}

/** A share depends on every member, so it is provisional wherever one of them has no value or no master data yet. */
function worstQuality(metered: readonly Metered[], length: number, areAllKnown: boolean): Uint8Array {
  const worst = new Uint8Array(length).fill(areAllKnown ? Quality.measured : Quality.estimated);
  for (const { measured } of metered) {
    for (let cell = 0; cell < length; cell++) {
      const isAbsent = Number.isNaN(measured.values[cell]);
      const quality = isAbsent ? Quality.estimated : (measured.quality[cell] as number) & QUALITY_BITS;
      worst[cell] = Math.max(worst[cell] as number, quality);
    }
  }
  return worst;
}

function resultsOf({ row, gross, participating, offered, shared }: MemberShare): [Measure, Float64Array][] {
  const takesPartWhole = participating.every((value, cell) => value === gross[cell]);
  const part: [Measure, Float64Array][] = takesPartWhole ? [] : [["participating", participating]];
  if (row.direction === "generation")
    return [...part, ["surplus", participating.map((value, cell) => Math.max(0, value - (shared[cell] as number)))]];
  // The grid operator's figure for the covered energy may exceed the share that was worked out here.
  const share = offered.map((value, cell) => Math.max(value, shared[cell] as number));
  return [...part, ["offered", share], ["covered", shared]];
}

/** A digest that changes if anything of the day would be sent differently, or to someone else. */
export function digestOf({ members, faults }: CommunityDay): string {
  const digest = createHash("sha256").update(faults.join());
  for (const { row, series } of members) {
    digest.update([row.meteringPoint, row.direction, row.gridOperator, supplierOf(row)].join("#"));
    for (const [measure, { values, quality }] of series)
      digest.update(measure).update(values.join()).update(quality.join());
  }
  return digest.digest("hex").slice(0, DIGEST_LENGTH);
}

/** For the community, each member's supplier and the community's other grid operators, one member at a time. */
export function* communityRecords(community: string, days: readonly CommunityDay[], zone: Zone): Iterable<PointRecord> {
  const addressed = days.flatMap(({ members, gridOperators }) =>
    members.flatMap((member) => {
      const others = gridOperators.filter((id) => id !== member.row.gridOperator);
      const receivers = sortedUnique([community, supplierOf(member.row), ...others]).filter(Boolean);
      return receivers.map((receiver) => ({ ...member, receiver }));
    }),
  );
  const records = Map.groupBy(addressed, ({ receiver, row }) =>
    [receiver, row.gridOperator, row.meteringPoint, row.direction].join("#"),
  );
  for (const parts of records.values()) {
    const first = parts[0] as (typeof parts)[number];
    const last = parts.at(-1) as MemberDay;
    const { gridOperator: sender, meteringPoint, direction } = first.row;
    const isCommunityAlone = first.receiver === community && supplierOf(first.row) !== community;
    const measures = new Set(parts.flatMap((part) => [...part.series.keys()]));
    if (isCommunityAlone) measures.delete("residual");
    const series = [...measures].map((measure) => {
      const values = parts.flatMap((part) => part.series.get(measure) ?? []).flatMap((one) => recordValues(one, zone));
      return { measure, direction: flowOf(direction), values };
    });
    const ids = { sender, receiver: first.receiver, meteringPoint, community, direction };
    yield { ...ids, from: first.date, to: dayOf(last.date).to, series };
  }
}
