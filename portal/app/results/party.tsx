import type { ComponentChildren, VNode } from "preact";
import { Empty, Loaded, may, me, useApi } from "../kit/index.ts";
import { resultWords as words } from "../words/results.ts";
import { CommunityMonth } from "./community.tsx";
import { type Trend, TrendCards } from "./trend.tsx";
import { PartyVolumes } from "./volumes.tsx";

const TREND_MONTHS = 24;

interface Props {
  /** A party's id or a customer's account. */
  readonly id: string;
  readonly isCommunity?: boolean;
  /** The page has nothing else, so it says if there are no results. */
  readonly isAlone?: boolean;
}

/** All that published runs state of a party: one month in full, then the trends. Nobody is shown another's. */
export function PartyResults(props: Props): ComponentChildren {
  return (me().party ?? props.id) === props.id && <OwnResults {...props} />;
}

function OwnResults({ id, isCommunity, isAlone }: Props): VNode {
  const trend = useApi("GET /api/results/trend", { party: id, months: TREND_MONTHS });
  const draw = (loaded: Trend): VNode => {
    const { entries, invoiced } = loaded;
    const shares = isCommunity || entries.some(({ community }) => community);
    return (
      <>
        {shares && may("GET /api/results/community") && <CommunityMonth id={id} />}
        {entries.some(({ volumes }) => volumes) && <PartyVolumes id={id} />}
        <TrendCards trend={loaded} />
        {isAlone && !shares && entries.length + invoiced.length === 0 && <Empty>{words.none}</Empty>}
      </>
    );
  };
  return <Loaded of={trend}>{draw}</Loaded>;
}
