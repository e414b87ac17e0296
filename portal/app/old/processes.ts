import { call, type OutputOf } from "./api.ts";

export type Process = OutputOf<"GET /api/processes">["processes"][number];

let known: readonly Process[] = [];

/** Must be awaited before a page is drawn. */
export async function loadProcesses(): Promise<void> {
  if (known.length === 0) known = (await call("GET /api/processes", {})).processes;
}

export function processes(): readonly Process[] {
  return known;
}

export function processOf({ process }: { process: string }): Process | undefined {
  return known.find(({ id }) => id === process);
}
