import { spawn } from "node:child_process";
import { readFile } from "node:fs/promises";
import { connect } from "node:net";
import { extname, join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { Refusal } from "../../domain/refusal.ts";
import { ADDRESS_FILE, LOOPBACK, type ServiceAddress, type StartReport } from "./address.ts";

const SERVICES_ENTRY = fileURLToPath(new URL(`services/main${extname(import.meta.url)}`, import.meta.url));
const PAUSE_MS = 100;
const MOST_ATTEMPTS = 600;

export interface Lease {
  readonly address: ServiceAddress;
  /** Aborted if the services end while the lease is held. */
  readonly lost: AbortSignal;
  /** Releasing the last lease stops the services and frees the folder. */
  release(): Promise<void>;
}

/** Starts the services of a market's folder, or joins those that another command started. */
export async function attach(folder: string): Promise<Lease> {
  for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
    // The lock is tried first: an address file may be left from a kill, or copied with the folder.
    const report = await startServices(folder);
    if ("error" in report) throw new Refusal(`The market in ${folder} cannot be opened: ${report.error}`);
    const address = "address" in report ? report.address : await readAddress(folder);
    const lease = address && (await takeLease(address));
    if (lease) return lease;
    await sleep(PAUSE_MS);
  }
  throw new Refusal(`Another process holds the market in ${folder} and does not answer.`);
}

async function startServices(folder: string): Promise<StartReport> {
  // Detached, so that Ctrl-C on one command does not take the services from another.
  const child = spawn(process.execPath, [SERVICES_ENTRY, folder], {
    detached: true,
    stdio: ["ignore", "pipe", "ignore"],
    windowsHide: true,
  });
  child.unref();
  for await (const line of createInterface({ input: child.stdout })) {
    child.stdout.destroy();
    return JSON.parse(line);
  }
  return { error: "its services ended while starting" };
}

/** Undefined while the services are starting or stopping. */
function readAddress(folder: string): Promise<ServiceAddress | undefined> {
  return readFile(join(folder, ADDRESS_FILE), "utf8").then(JSON.parse, () => undefined);
}

function takeLease(address: ServiceAddress): Promise<Lease | undefined> {
  const socket = connect(address.leasePort, LOOPBACK);
  const loss = new AbortController();
  let isReleased = false;
  const closed = new Promise<undefined>((resolve) => {
    socket.on("error", () => {});
    socket.once("close", () => {
      if (!isReleased) loss.abort(new Error("the embedded services have ended"));
      resolve(undefined);
    });
  });
  const release = (): Promise<void> => {
    isReleased = true;
    socket.end();
    return closed;
  };
  socket.write(address.accessKeyId);
  const granted = new Promise<Lease>((resolve) =>
    socket.once("data", () => resolve({ address, lost: loss.signal, release })),
  );
  return Promise.race([granted, closed]);
}
