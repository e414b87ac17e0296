import type { ComponentChildren, VNode } from "preact";
import { Lines, type OutputOf, percent, RunLink, rounded, TimeChart } from "../kit/index.ts";
import { resultWords as words } from "../words/results.ts";

export type Source = OutputOf<"GET /api/runs/{run}/communities">["source"];

export function energy(kwh: string): string {
  return `${rounded(kwh)}\u00a0kWh`;
}

export function inKwh(title: string): string {
  return `${title}\u00a0kWh`;
}

/** There is no percentage of nothing. */
export function percentOrDash(value: string | undefined): string {
  return value === undefined ? "–" : percent(value);
}

function versionOf({ version, status }: Source): string {
  return status === "cleared" || status === "published" || status === "previewed"
    ? words.version(version)
    : `${words.version(version)}, ${words.notFinal}`;
}

export function SourceLine({ source }: { source: Source }): VNode {
  return (
    <>
      {words.source}: <RunLink id={source.run} />, {versionOf(source)}
    </>
  );
}

export function SourceCell({ source }: { source: Source }): VNode {
  return <Lines first={<RunLink id={source.run} />} second={versionOf(source)} />;
}

interface SplitProps {
  readonly direction: "consumption" | "generation";
  /** Each with its whole, and the part of it that was not shared. */
  readonly points: readonly { readonly time: string; readonly whole: string; readonly unshared: string | number }[];
}

/** Each bar is the whole, with the shared part at its foot. */
export function SharedChart({ direction, points }: SplitProps): ComponentChildren {
  const unshared =
    direction === "generation"
      ? ({ name: words.surplus, colour: "yellow" } as const)
      : ({ name: words.residual, colour: "grey" } as const);
  return (
    <TimeChart
      title={words[direction]}
      unit="kWh"
      series={[{ name: words.shared, colour: "green" }, unshared]}
      points={points.map(({ time, whole, unshared }) => ({
        time,
        values: [Number(whole) - Number(unshared), unshared],
      }))}
    />
  );
}
