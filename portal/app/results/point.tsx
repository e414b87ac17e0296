import type { ComponentChildren, VNode } from "preact";
import {
  Card,
  CommunityLink,
  currentPlace,
  Empty,
  KeyFigures,
  Loaded,
  MonthStepper,
  type OutputOf,
  useApi,
} from "../kit/index.ts";
import { resultWords as words } from "../words/results.ts";
import { energy, percentOrDash, SharedChart, SourceLine } from "./parts.tsx";

type Result = OutputOf<"GET /api/results/point">;

/** A member's own part, for its point's page. Nothing for a point that has shared nothing. */
export function PointSharing({ id }: { id: string }): VNode {
  const { month } = currentPlace().query;
  const result = useApi("GET /api/results/point", { point: id, month });
  const draw = ({ source, shares }: Result): ComponentChildren => {
    const shown = month ?? source?.period;
    if (!shown) return null;
    return (
      <Card
        title={words.result}
        note={source && <SourceLine source={source} />}
        actions={<MonthStepper month={shown} />}
      >
        {shares.length === 0 ? <Empty>{words.none}</Empty> : <p class="note">{words.ownPart}</p>}
        {shares.map((share) => (
          <Share key={`${share.community} ${share.direction}`} share={share} />
        ))}
      </Card>
    );
  };
  return <Loaded of={result}>{draw}</Loaded>;
}

function Share({ share }: { share: Result["shares"][number] }): VNode {
  const { community, direction, days } = share;
  const isProducer = direction === "generation";
  const points = days?.map(({ date, grossKwh, sharedKwh }) => ({
    time: date,
    whole: grossKwh,
    unshared: Number(grossKwh) - Number(sharedKwh),
  }));
  const part = percentOrDash(share.sharedPercent);
  return (
    <>
      <h3>
        <CommunityLink id={community} />
      </h3>
      <KeyFigures
        of={[
          [isProducer ? words.produced : words.consumed, energy(share.grossKwh)],
          [words.shared, energy(share.sharedKwh)],
          [isProducer ? words.surplus : words.residual, energy(share.residualKwh)],
          isProducer
            ? [words.selfConsumption, part, words.selfConsumptionIs]
            : [words.selfSufficiency, part, words.selfSufficiencyIs],
        ]}
      />
      {points ? <SharedChart direction={direction} points={points} /> : <p class="note">{words.noDays}</p>}
    </>
  );
}
