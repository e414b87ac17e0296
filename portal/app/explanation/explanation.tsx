import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";
import {
  Card,
  call,
  changeQuery,
  common,
  Empty,
  Facts,
  type InputOf,
  kwh,
  Lines,
  locale,
  localStart,
  money,
  PartyLink,
  PointLink,
  RunLink,
  wordFor,
} from "../kit/index.ts";
import { explanationWords as words } from "../words/explanation.ts";
import { lineWords, runWords } from "../words/runs.ts";
import { Awaited, useAwaited } from "./awaited.tsx";
import { Contracts } from "./contracts.tsx";
import { Disclosure, type Explanation, Lengthen, Listing, Sources } from "./listing.tsx";
import { MemberList, PointList, QuarterHours } from "./parts.tsx";
import { Position, Valuation } from "./quarter-hour.tsx";

/** How many parts of each figure are named: at first, and after each request for more. */
const LIMITS = [10, 50, 500];

export function ExplanationCards({ asked }: { asked: InputOf<"GET /api/runs/{run}/explanation"> }): VNode {
  const [step, setStep] = useState(0);
  // The limit is no input, so that what is open stays so while more is loaded.
  const explanation = useAwaited(
    (wait) => call("GET /api/runs/{run}/explanation", { ...asked, wait, limit: LIMITS[step] }),
    asked,
  );
  const lengthen = (): void => {
    setStep(step + 1);
    explanation.reload();
  };
  return (
    <Lengthen.Provider value={step + 1 < LIMITS.length ? lengthen : undefined}>
      <Awaited of={explanation}>{(loaded) => <Cards {...loaded} />}</Awaited>
    </Lengthen.Provider>
  );
}

function Cards(explanation: Explanation): VNode {
  const { at, position, valuation, billing, difference } = explanation;
  const parts = [
    position && <Position of={position} />,
    valuation?.price && <Valuation of={valuation} />,
    billing && <Contracts of={billing} />,
    ...[linesOf, aggregatesOf, volumesOf, sharesOf, residualsOf].flatMap((partsOf) => partsOf(explanation)),
  ].filter(Boolean);
  const back = (
    <button type="button" onClick={() => changeQuery({ date: undefined, at: undefined })}>
      {words.wholePeriod}
    </button>
  );
  return (
    <>
      <Card
        title={at ? words.quarterHourFrom(localStart(at.localStart)) : words.title}
        note={!billing && words.rounded}
        actions={at && back}
      >
        {parts.length > 0 ? parts : <Empty>{words.noEnergy}</Empty>}
      </Card>
      {difference && <Difference of={difference} />}
    </>
  );
}

function energy(figure: string): string {
  return `${kwh(figure)} kWh`;
}

function linesOf({ amount }: Explanation): VNode[] {
  const filled = amount?.lines.filter(({ quarterHours }) => quarterHours.largest.length > 0) ?? [];
  return filled.map(({ kind, eur, quarterHours, roundingEur }, index) => (
    <Disclosure key={kind} title={wordFor(lineWords, kind)} figure={money(eur)} isOpen={index === 0}>
      <QuarterHours of={quarterHours} roundingEur={roundingEur} />
    </Disclosure>
  ));
}

function aggregatesOf({ at, aggregates = [], profiles = [] }: Explanation): VNode[] {
  const figures = aggregates.map((one, index) => {
    const whose = one.neighbourGrid
      ? `${words.neighbour} ${one.neighbourGrid}`
      : `${one.supplier} / ${one.balanceGroup}`;
    const title = `${wordFor(lineWords, one.direction)}, ${words.grid} ${one.gridOperator}, ${whose}`;
    return (
      <Disclosure key={title} title={title} figure={energy(one.kwh)} isOpen={at && index === 0}>
        {one.quarterHours && <QuarterHours of={one.quarterHours} />}
        {one.points && <PointList of={one.points} roundingKwh={one.roundingKwh} />}
      </Disclosure>
    );
  });
  const shapes = profiles.map(({ profile, sources }) => (
    <Disclosure key={profile} title={`${words.profile} ${profile}`}>
      <Sources of={sources} />
    </Disclosure>
  ));
  return figures.length > 0 ? [...figures, ...shapes] : [];
}

function residualsOf({ residuals = [] }: Explanation): VNode[] {
  return residuals.map(({ gridOperator, localPlayer, ...residual }) => (
    <Disclosure
      key={gridOperator}
      title={`${words.residual}, ${words.grid} ${gridOperator}`}
      figure={energy(residual.kwh)}
    >
      <p>
        {localPlayer ? (
          <>
            {words.localPlayer} <PartyLink id={localPlayer} />.
          </>
        ) : (
          words.noLocalPlayer
        )}
      </p>
    </Disclosure>
  ));
}

function volumesOf({ volumes = [] }: Explanation): VNode[] {
  const { sharedOfftake, sharedInjection } = locale().words.terms;
  return volumes.map(({ direction, rows, members, ...volume }) => (
    <Disclosure
      key={direction}
      title={direction === "consumption" ? sharedOfftake : sharedInjection}
      figure={energy(volume.kwh)}
      isOpen
    >
      <Listing
        of={rows}
        columns={[
          {
            title: words.deliveredBy,
            cell: (row) => (
              <Lines first={<PartyLink id={row.gridOperator} />} second={`${row.supplier} / ${row.balanceGroup}`} />
            ),
          },
          { title: words.meterAndType, cell: ({ meterType, dcpType }) => `${meterType}, ${dcpType}` },
          { title: common.file, kind: "text", cell: ({ sources }) => <Sources of={sources} /> },
        ]}
      />
      <MemberList of={members} />
    </Disclosure>
  ));
}

function sharesOf({ shares = [] }: Explanation): VNode[] {
  return shares.map((share, index) => {
    const title = `${share.community}, ${wordFor(lineWords, share.direction)} (${share.methods.join(", ")})`;
    return (
      <Disclosure
        key={title}
        title={title}
        figure={words.sharedOf(kwh(share.kwh), kwh(share.grossKwh))}
        isOpen={index === 0}
      >
        <MemberList of={share.members} />
        {share.quarterHours && <QuarterHours of={share.quarterHours} />}
      </Disclosure>
    );
  });
}

function Difference({ of }: { of: NonNullable<Explanation["difference"]> }): ComponentChildren {
  return (
    <Card title={words.difference} note={words.differenceNote}>
      <Facts
        of={[
          [common.run, <RunLink key="run" id={of.previousRun} />],
          [runWords.energy, energy(of.kwh)],
          [common.amount, of.eur && money(of.eur)],
        ]}
      />
      <Listing
        of={of.causes}
        rounding={of.rounding}
        columns={[
          { title: words.cause, kind: "text", cell: ({ description }) => description },
          { title: common.file, kind: "text", cell: ({ sources }) => <Sources of={sources} /> },
        ]}
      />
      <Listing
        of={of.points}
        columns={[
          {
            title: common.point,
            cell: ({ meteringPoint, direction }) => (
              <Lines first={<PointLink id={meteringPoint} />} second={wordFor(lineWords, direction)} />
            ),
          },
          { title: words.before, kind: "number", cell: ({ previousKwh }) => kwh(previousKwh) },
          { title: words.now, kind: "number", cell: ({ currentKwh }) => kwh(currentKwh) },
        ]}
      />
    </Card>
  );
}
