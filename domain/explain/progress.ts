/** The parts of an explanation that take long for a large party. */
export const STAGES = ["masterData", "communities", "values", "contracts"] as const;
export type Stage = (typeof STAGES)[number];

export interface StageProgress {
  readonly stage: Stage;
  readonly done: number;
  readonly total: number;
}

/** Counts an explanation's work. A stage appears when it begins, and one that is taken twice counts both times. */
export class Progress {
  readonly #stages = new Map<Stage, { done: number; total: number }>();

  get stages(): StageProgress[] {
    return [...this.#stages].map(([stage, counts]) => ({ stage, ...counts })).filter(({ total }) => total > 0);
  }

  /** Returns what to call after each piece. */
  begin(stage: Stage, pieces: number): () => void {
    const counts = this.#stages.get(stage) ?? { done: 0, total: 0 };
    this.#stages.set(stage, counts);
    counts.total += pieces;
    return () => {
      counts.done++;
    };
  }
}
