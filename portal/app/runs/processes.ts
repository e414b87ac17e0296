import { call, locale, type OutputOf, periodName } from "../kit/index.ts";
import { statusWords, termWords } from "../words/runs.ts";

export type Process = OutputOf<"GET /api/processes">["processes"][number];

let known: readonly Process[] = [];

/** Wraps the loading of any page that names processes. They are asked for once. */
export async function withProcesses<Data>(loading: Promise<Data>): Promise<Data> {
  const [data] = await Promise.all([loading, known.length === 0 && loadProcesses()]);
  return data;
}

export async function loadProcesses(): Promise<readonly Process[]> {
  known = (await call("GET /api/processes", {})).processes;
  return known;
}

export function processOf({ process }: { process: string }): Process | undefined {
  return known.find(({ id }) => id === process);
}

/** A process names things in English. */
export function term(english: string): string {
  return Object.hasOwn(termWords, english) ? termWords[english as keyof typeof termWords] : locale().term(english);
}

export function isPreview({ run }: { run?: string }): boolean {
  return run?.startsWith("preview-") ?? false;
}

export function runName(named: { run?: string; process: string; period: string }): string {
  const { title = named.process, recurrence } = processOf(named) ?? {};
  const period = periodName(named.period);
  if (isPreview(named)) return `${statusWords.previewed}: ${term(title)}, ${period}`;
  const number = recurrence === "repeated" && named.run ? ` ${named.run.split("-").at(-1)}` : "";
  return `${term(title)}${number}, ${period}`;
}
