import type { FlowSequence } from "../market/records.ts";
import { sortedBy } from "../ordering.ts";

/** R15 archives that should have come between two that did. */
export interface FlowGap extends Pick<FlowSequence, "sender" | "receiver" | "contract" | "region"> {
  readonly firstMissing: number;
  readonly lastMissing: number;
}

/** Archives are numbered per contract and region, and the numbering may start again at 1. */
export function flowGaps(sequences: readonly FlowSequence[]): FlowGap[] {
  const flowOf = ({ sender, receiver, contract, region }: FlowSequence): string =>
    [sender, receiver, contract, region].join("#");
  const inTimeOrder = sortedBy(
    sequences,
    (one) => `${flowOf(one)}#${one.stamp}#${String(one.number).padStart(5, "0")}`,
  );
  return [...Map.groupBy(inTimeOrder, flowOf).values()].flatMap((archives) => {
    const { sender, receiver, contract, region } = archives[0] as FlowSequence;
    return numberings(archives).flatMap((numbers) =>
      numbers.flatMap((number, index) => {
        const firstMissing = (numbers[index - 1] ?? number) + 1;
        return firstMissing < number
          ? [{ sender, receiver, contract, region, firstMissing, lastMissing: number - 1 }]
          : [];
      }),
    );
  });
}

/** The sorted numbers between restarts. A lower number that is not 1 is an archive that was made again. */
function numberings(archives: readonly FlowSequence[]): number[][] {
  const rounds: number[][] = [];
  for (const { number } of archives) {
    if (number === 1 || rounds.length === 0) rounds.push([]);
    rounds.at(-1)?.push(number);
  }
  return rounds.map((numbers) => numbers.sort((left, right) => left - right));
}
