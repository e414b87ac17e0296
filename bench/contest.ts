/** Exact figures by name, such as a supplier's energy in a quarter-hour. */
export type Answer = ReadonlyMap<string, number>;

export interface Lap {
  readonly seconds: number;
  readonly answer: Answer;
}

/** One job, done by the product and by a peer. Each side times its own work. */
export interface Contest {
  readonly peerName: string;
  /** How much the job holds, in millions of `unit`. */
  readonly millions: number;
  readonly unit: "values" | "bytes";
  readonly laps: number;
  ours(): Promise<Lap>;
  /** Returns its seconds. */
  peer(): Promise<number>;
  /** Asked after the last lap. A tokeniser finds nothing without handlers, which would slow its later laps. */
  peerAnswer(): Answer | Promise<Answer>;
}

export interface Result extends Pick<Contest, "peerName" | "millions" | "unit" | "laps"> {
  readonly ourSeconds: number;
  readonly peerSeconds: number;
  /** The peer's median time over ours. */
  readonly ratio: number;
}

export async function timed<Value>(work: () => Value | Promise<Value>): Promise<{ seconds: number; value: Value }> {
  const start = performance.now();
  const value = await work();
  return { seconds: (performance.now() - start) / 1_000, value };
}

export function median(figures: readonly number[]): number {
  return figures.toSorted((left, right) => left - right)[Math.floor(figures.length / 2)] as number;
}

/** The sides take turns, so that whatever else the machine does falls on both. Throws if their answers ever differ. */
export async function hold(name: string, contest: Contest): Promise<Result> {
  const { peerName, millions, unit, laps } = contest;
  const ourLaps: Lap[] = [];
  const peerLaps: number[] = [];
  for (let lap = 0; lap < laps; lap++) {
    peerLaps.push(await contest.peer());
    ourLaps.push(await contest.ours());
  }
  const expected = await contest.peerAnswer();
  for (const { answer } of ourLaps) assertSame(`${name}: Gridsettle and ${peerName}`, answer, expected);
  const ourSeconds = median(ourLaps.map(({ seconds }) => seconds));
  const peerSeconds = median(peerLaps);
  return { peerName, millions, unit, laps, ourSeconds, peerSeconds, ratio: peerSeconds / ourSeconds };
}

export function assertSame(sides: string, left: Answer, right: Answer): void {
  if (left.size === 0) throw new Error(`${sides} cannot be compared, since the first found nothing`);
  for (const name of new Set([...left.keys(), ...right.keys()])) {
    if (left.get(name) === right.get(name)) continue;
    throw new Error(`${sides} disagree on ${name}: ${left.get(name)} and ${right.get(name)}`);
  }
}

export function addTo(answer: Map<string, number>, name: string, amount: number): void {
  answer.set(name, (answer.get(name) ?? 0) + amount);
}
