import type { AggregateKey } from "../../clearing/aggregate-sums.ts";
import type { Interval, MemberFigure, PointFigure, SourceFile } from "../figures.ts";

/** `2024-10-27 02:15 +01:00`. */
export function describeInterval({ localStart }: Interval): string {
  return `${localStart.slice(0, 10)} ${localStart.slice(11, 16)} ${localStart.slice(19)}`;
}

export function describeAggregate({
  gridOperator,
  balanceGroup,
  supplier,
  direction,
  neighbourGrid,
}: AggregateKey): string {
  if (neighbourGrid)
    return `${direction} of ${gridOperator} ${direction === "import" ? "from" : "to"} ${neighbourGrid}`;
  return `${direction} in ${gridOperator}, group ${balanceGroup}, supplier ${supplier}`;
}

export function describePoint({ origin, grossKwh, netted }: PointFigure): string {
  const shared = netted.map(
    ({ kwh, community, method }) => `${kwh} shared in ${community || "a community"} (${method})`,
  );
  return shared.length === 0 ? origin.description : `${origin.description}: ${grossKwh} less ${shared.join(" and ")}`;
}

/** Empty unless a quarter-hour is explained. */
export function describeMember({ origin, terms }: MemberFigure): string {
  if (!origin || !terms) return "";
  const { method, keyPercent, participationPercent, isDelivered } = terms;
  const parts = [
    isDelivered ? "the grid operator's result" : method,
    keyPercent && `key ${keyPercent} %`,
    participationPercent && `taking part with ${participationPercent} %`,
  ];
  return `${origin.description}; ${parts.filter(Boolean).join(", ")}`;
}

/** Numbers the source files in the order in which they are cited, so that a table has room for them. */
export class Citations {
  readonly #files = new Map<string, SourceFile & { readonly mark: string }>();

  get files(): (SourceFile & { readonly mark: string })[] {
    return [...this.#files.values()];
  }

  cite(...sources: readonly (SourceFile | undefined)[]): string {
    const marks = sources.flatMap((source) => {
      if (!source) return [];
      const id = JSON.stringify([source.file, source.sender, source.receivedAt]);
      const cited = this.#files.get(id) ?? { ...source, mark: `[${this.#files.size + 1}]` };
      this.#files.set(id, cited);
      return [cited.mark];
    });
    return [...new Set(marks)].join("");
  }
}
