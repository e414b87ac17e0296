import { isOutsideClearing } from "../market/master-data.ts";
import { supplierOf } from "../market/point-history.ts";
import type { SharedKey } from "../market/records.ts";
import type { Finding } from "../metering/findings.ts";
import { addInto } from "../numbers/energy.ts";
import { sortedBy } from "../ordering.ts";
import type { SharedSeries } from "../reconciliation/aggregation-csv.ts";
import { seriesId } from "../series/block.ts";
import type { LocalMonth } from "../time/zone.ts";
import type { CommunityMonth, MemberShare } from "./community-month.ts";
import { splitByDcpType } from "./engine/dcp-split.ts";
import { isAustrian } from "./engine/share.ts";

/** A month's Flemish sharing, summed as the grid operator's aggregation file has it. */
export class SharedVolumes {
  readonly #month: LocalMonth;
  readonly #series = new Map<string, SharedSeries>();

  constructor(month: LocalMonth) {
    this.#month = month;
  }

  all(): SharedSeries[] {
    return sortedBy(this.#series, ([id]) => id).map(([, series]) => series);
  }

  merge({ key, milliWh }: SharedSeries): void {
    addInto(this.#of(key), milliWh);
  }

  addCommunity({ shares }: CommunityMonth): void {
    for (const ofRoster of flemishRosters(shares)) if (!ofRoster.some(lacksGroup)) this.#addRoster(ofRoster);
  }

  /** A receiver's volume takes the DCP types of what was injected for it. */
  #addRoster(shares: readonly MemberShare[]): void {
    const injectionByType = new Map<string, Float64Array>();
    const receivers = new Map<string, { key: SharedKey; milliWh: Float64Array }>();
    for (const share of shares) {
      const key = keyOf(share);
      const add = (sums: Float64Array): void =>
        addInto(sums.subarray(share.firstOffset, share.endOffset), share.shared);
      if (key.direction === "generation") {
        injectionByType.set(key.dcpType, injectionByType.get(key.dcpType) ?? new Float64Array(this.#month.length));
        add(injectionByType.get(key.dcpType) as Float64Array);
        add(this.#of(key));
      } else {
        const receiver = receivers.get(seriesId(key)) ?? { key, milliWh: new Float64Array(this.#month.length) };
        receivers.set(seriesId(key), receiver);
        add(receiver.milliWh);
      }
    }
    const ordered = sortedBy(receivers, ([id]) => id).map(([, receiver]) => receiver);
    const split = splitByDcpType(
      ordered.map(({ milliWh }) => milliWh),
      injectionByType,
    );
    for (const [index, { key }] of ordered.entries()) {
      for (const [dcpType, milliWh] of split[index] ?? []) addInto(this.#of({ ...key, dcpType }), milliWh);
    }
  }

  #of(key: SharedKey): Float64Array {
    const series = this.#series.get(seriesId(key)) ?? {
      key,
      start: this.#month.start,
      milliWh: new Float64Array(this.#month.length),
    };
    this.#series.set(seriesId(key), series);
    return series.milliWh;
  }
}

/** Volumes are reconciled only if they add up, so one member without a balance group holds back those of all. */
export function unreconciledMembers({ shares }: CommunityMonth): Finding[] {
  const mixed = flemishRosters(shares).filter((ofRoster) => !ofRoster.every(lacksGroup));
  const rows = new Set(
    mixed
      .flat()
      .filter(lacksGroup)
      .map(({ row }) => row),
  );
  const detail = "the point has no balance group, so its community's volumes on its days are not reconciled";
  return [...rows].map(({ gridOperator: party, meteringPoint, direction }) => {
    return { kind: "no_holder", party, meteringPoint, direction, detail };
  });
}

function flemishRosters(shares: readonly MemberShare[]): MemberShare[][] {
  const flemish = shares.filter(({ membership }) => !isAustrian(membership.content.method));
  return [...Map.groupBy(flemish, ({ roster }) => roster).values()];
}

function lacksGroup({ row }: MemberShare): boolean {
  return isOutsideClearing(row);
}

function keyOf({ row, membership }: MemberShare): SharedKey {
  const { direction } = membership.content;
  const { gridOperator, balanceGroup = "", meterType = "" } = row;
  return {
    kind: "shared",
    gridOperator,
    balanceGroup,
    supplier: supplierOf(row),
    direction,
    meterType,
    dcpType: direction === "generation" ? (row.dcpType ?? "") : "",
  };
}
