import type { ComponentChildren, VNode } from "preact";
import {
  CommunityLink,
  changeQuery,
  common,
  kwh,
  Lines,
  localStart,
  PointLink,
  plain,
  price,
  wordFor,
} from "../kit/index.ts";
import { explanationWords as words } from "../words/explanation.ts";
import { qualityWords } from "../words/runs.ts";
import { type Explanation, Listing, Sources } from "./listing.tsx";

/* What a figure is made of: quarter-hours, metering points or members. */

type Aggregate = NonNullable<Explanation["aggregates"]>[number];
type Points = NonNullable<Aggregate["points"]>;
type Origin = Points["largest"][number]["origin"];
type Members = NonNullable<Explanation["shares"]>[number]["members"];

export function QuarterHours({
  of,
  roundingEur,
}: {
  of: NonNullable<Aggregate["quarterHours"]>;
  roundingEur?: string;
}): VNode {
  const opener = ({ start, localStart: local }: { start: string; localStart: string }): VNode => (
    <button type="button" class="link" onClick={() => changeQuery({ date: local.slice(0, 10), at: start })}>
      {localStart(local)}
    </button>
  );
  return (
    <Listing<(typeof of.largest)[number]>
      of={of}
      rounding={{ eur: roundingEur }}
      columns={[
        { title: words.largest, cell: opener },
        of.largest.some(({ eurPerMwh }) => eurPerMwh) && {
          title: "EUR/MWh",
          kind: "number",
          cell: ({ eurPerMwh }) => eurPerMwh && price(eurPerMwh),
        },
      ]}
    />
  );
}

export function PointList({ of, roundingKwh }: { of: Points; roundingKwh?: string }): VNode {
  const rule = ({ origin, netted, grossKwh }: Points["largest"][number]): VNode => {
    const shared = netted.map((one) => `${kwh(one.kwh)} kWh ${one.community}`.trim()).join(", ");
    return <Lines first={ruleOf(origin)} second={shared && words.netted(kwh(grossKwh), shared)} />;
  };
  return (
    <Listing
      of={of}
      rounding={{ kwh: roundingKwh }}
      columns={[
        { title: common.point, cell: ({ meteringPoint }) => <PointLink id={meteringPoint} /> },
        { title: words.rule, kind: "text", cell: rule },
        { title: common.file, kind: "text", cell: ({ origin }) => filesOf(origin) },
      ]}
    />
  );
}

export function MemberList({ of }: { of: Members }): VNode {
  const rule = ({ terms, origin }: Members["largest"][number]): VNode => {
    const parts = terms && [
      terms.isDelivered ? words.deliveredResult : wordFor({}, terms.method),
      terms.keyPercent && words.key(plain(terms.keyPercent)),
      words.takePart(kwh(terms.participatingKwh), kwh(terms.offeredKwh)),
    ];
    return <Lines first={origin && ruleOf(origin)} second={parts?.filter(Boolean).join(", ")} />;
  };
  const isDetailed = of.largest.some(({ terms, origin }) => terms ?? origin);
  return (
    <Listing
      of={of}
      columns={[
        {
          title: words.member,
          cell: ({ meteringPoint, community }) => (
            <Lines first={<PointLink id={meteringPoint} />} second={community && <CommunityLink id={community} />} />
          ),
        },
        isDetailed && { title: words.rule, kind: "text", cell: rule },
        isDetailed && { title: common.file, kind: "text", cell: ({ origin }) => origin && filesOf(origin) },
        { title: words.gross, kind: "number", cell: ({ grossKwh }) => kwh(grossKwh) },
      ]}
    />
  );
}

function ruleOf({ description, quality }: Origin): VNode {
  const text = description.replace(/\d+\.\d{4,}(?= kWh)/g, (figure) => Number(figure).toFixed(3));
  return <Lines first={text} second={`${words.quality}: ${wordFor(qualityWords, quality)}`} />;
}

function filesOf({ sources, masterData }: Origin): ComponentChildren {
  return <Sources of={sources.length > 0 ? sources : [masterData]} />;
}
