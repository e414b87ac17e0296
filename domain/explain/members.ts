import type { Delivery } from "../market/delivered.ts";
import { PERCENT_DECIMALS } from "../market/master-data.ts";
import type { CommunityKey } from "../market/records.ts";
import type { PointData } from "../metering/point-data.ts";
import { formatDecimal } from "../numbers/decimal.ts";
import { formatKwh } from "../numbers/energy.ts";
import { deliveriesAt } from "../series/layers.ts";
import type { MemberShare } from "../sharing/community-month.ts";
import type { DeliveredResult } from "../sharing/delivered-results.ts";
import { isAustrian } from "../sharing/engine/share.ts";
import type { QuarterHour } from "../time/quarter-hour.ts";
import type { MemberFigure } from "./figures.ts";
import { sourcesOf } from "./notation.ts";
import { originOf } from "./origin.ts";
import type { PointValues } from "./point-values.ts";

export function memberFigure({ membership }: MemberShare, milliWh: number, grossMilliWh: number): MemberFigure {
  const { community, meteringPoint, direction } = membership.content;
  return { community, meteringPoint, direction, kwh: formatKwh(milliWh), grossKwh: formatKwh(grossMilliWh) };
}

/** In the one quarter-hour that `values` is for. */
export function memberInQuarterHour(share: MemberShare, data: PointData, values: PointValues): MemberFigure {
  const at = values.pricedSpan.span.start;
  const offset = at - values.rules.month.start;
  const of = (series: Float64Array): number => series[offset - share.firstOffset] as number;
  const percent = (value?: number): string | undefined =>
    value === undefined ? undefined : formatDecimal(value, PERCENT_DECIMALS, 0);
  const { community, method, key, participation } = share.membership.content;
  const isAnothers = (id: string): boolean =>
    id !== community && data.memberships.some(({ content }) => content.community === id);
  const results = isAustrian(method) ? values.delivered(data, share.stretch).map(({ result }) => result) : [];
  const delivered = results.find((result) => !isAnothers(result.community) && !Number.isNaN(result.shared[offset]));
  return {
    ...memberFigure(share, of(share.shared), of(share.gross)),
    terms: {
      method,
      keyPercent: percent(key),
      participationPercent: percent(participation),
      participatingKwh: formatKwh(of(share.participating)),
      offeredKwh: formatKwh(of(share.offered)),
      isDelivered: delivered !== undefined,
      sources: sourcesOf([share.membership.delivery, ...(delivered ? deliveriesOfResult(delivered, at) : [])]),
    },
    origin: originOf(data, share.stretch, values),
  };
}

/** A producer's result is made of two series, which may have come in different files. */
export function deliveriesOfResult({ blocks }: DeliveredResult, at: QuarterHour): Delivery[] {
  const isUsed = ({ measure, direction }: CommunityKey): boolean =>
    direction === "consumption" ? measure === "covered" : measure === "participating" || measure === "surplus";
  const used = blocks.filter(({ content }) => isUsed(content.key));
  return [...Map.groupBy(used, ({ content }) => content.key.measure).values()].flatMap((layers) =>
    deliveriesAt(layers, at),
  );
}
