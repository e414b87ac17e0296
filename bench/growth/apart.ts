import { execFile } from "node:child_process";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { ADDRESS_FILE, type ServiceAddress } from "../../cli/embedded/address.ts";
import { rounded } from "../report.ts";
import type { Task } from "./usage.ts";

/* Embedded, all functions share a process. To see one's memory, it is run apart. */

const WORKER = fileURLToPath(new URL("worker.ts", import.meta.url));

export interface WorkerOrder {
  readonly folder: string;
  /** Or whatever is waiting to be ingested. */
  readonly tasks: readonly Task[] | "inbox";
}

export interface WorkerReport {
  readonly seconds: number;
  readonly cpuSeconds: number;
  readonly longestSeconds: number;
  readonly peakMb: number;
}

export async function runApart(order: WorkerOrder): Promise<WorkerReport> {
  const running = promisify(execFile)(process.execPath, [WORKER]);
  running.child.stdin?.end(JSON.stringify(order));
  return JSON.parse((await running).stdout, (_, value) => (typeof value === "number" ? rounded(value) : value));
}

/** Tasks are idempotent, so those of a finished clearing can be done again: each step's in a process of its own. */
export async function repeatSteps(
  folder: string,
  done: readonly Task[],
): Promise<Record<string, WorkerReport & { tasks: number }>> {
  const working = done.filter(({ name }) => name !== "lifecycle");
  const steps = Map.groupBy(working, ({ name, event }) => `${name} ${(event as { step: string }).step}`);
  const reports: Record<string, WorkerReport & { tasks: number }> = {};
  for (const [step, tasks] of steps) reports[step] = { tasks: tasks.length, ...(await runApart({ folder, tasks })) };
  return reports;
}

/** Of the process that serves DynamoDB, S3 and SQS. Only Linux tells. */
export async function peakMbOfServices(folder: string): Promise<number | undefined> {
  if (process.platform !== "linux") return undefined;
  const { pid }: ServiceAddress = JSON.parse(await readFile(join(folder, ADDRESS_FILE), "utf8"));
  const kib = /VmHWM:\s*(\d+)/.exec(await readFile(`/proc/${pid}/status`, "utf8"))?.[1];
  return rounded((Number(kib) * 1_024) / 1e6);
}
