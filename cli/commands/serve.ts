import { randomBytes } from "node:crypto";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Receipt } from "../../domain/intake/receipt.ts";
import { Refusal } from "../../domain/refusal.ts";
import type { EmbeddedMarket } from "../embedded/market.ts";
import { type Invocation, type Outcome, WrongUsage } from "../invocation.ts";
import { DailySchedule } from "../serve/daily-schedule.ts";
import { InboxFolder } from "../serve/inbox-folder.ts";
import { PortalServer } from "../serve/portal-server.ts";
import { claimsOf, type UserChoice } from "../serve/user.ts";
import { describeReceipt } from "../text/receipts.ts";

const PAUSE_MS = { inbox: 500, schedule: 15_000, afterFailure: 15_000 };
const SIGNALS = ["SIGINT", "SIGTERM"] as const;
/** Under npm or an older Node one Ctrl-C arrives several times. A signal after this is meant, and ends it at once. */
const ECHO_MS = 1_000;
const WARNINGS_SHOWN = 5;

interface ServeOptions extends UserChoice {
  readonly port?: number;
  readonly inbox?: string;
}

export async function action(cli: Invocation, options: ServeOptions): Promise<Outcome> {
  if (cli.options.stack !== undefined) return deployedPortal(cli.options.stack, options);
  const market = (await cli.market()) as EmbeddedMarket;
  const folder = resolve(options.inbox ?? join(cli.folder, "inbox"));
  if (folder === resolve(cli.folder)) throw new WrongUsage("The inbox cannot be the market's own folder.");
  const claims = await claimsOf(market.platform, options);
  const onReceipt = (receipt: Receipt): void => cli.terminal.note(describeReceipt(receipt, WARNINGS_SHOWN));
  const inbox = await InboxFolder.open(market, { folder, onReceipt }).catch(refusing(`${folder} cannot be the inbox`));
  const token = randomBytes(24).toString("base64url");
  const users = { [token]: claims };
  const portal = await PortalServer.start(market, { port: options.port, users }).catch(
    refusing("The portal cannot be served"),
  );
  const stopping = stopOnSignal();
  const url = portal.urlFor(token);
  return {
    json: { url, inbox: folder },
    text: `Portal: ${url}\nInbox:  ${folder} (a partner's files go in a folder named by its id)\nCtrl-C ends it.`,
    async goOn() {
      await using _ = portal;
      const schedule = new DailySchedule(market);
      const ends = await Promise.all([
        repeat(() => schedule.keepUp(), PAUSE_MS.schedule, market, stopping),
        repeat(() => inbox.sweep(stopping.signal), PAUSE_MS.inbox, market, stopping),
      ]);
      return { isRefused: ends.includes("lost") };
    },
  };
}

async function deployedPortal(stack: string, { port, inbox, as, role }: ServeOptions): Promise<Outcome> {
  if (port !== undefined || inbox !== undefined) throw new WrongUsage("A deployed market has no --port or --inbox.");
  if (as !== undefined || role !== undefined)
    throw new WrongUsage("A deployed market has no --as or --role. Sign in as a user of that group.");
  const url = await (await import("../deployed.ts")).stackOutput(stack, "PortalUrl");
  return { json: { url }, text: `Portal: ${url}` };
}

function refusing(what: string): (error: Error) => never {
  return (error) => {
    throw new Refusal(`${what}: ${error.message}`);
  };
}

function stopOnSignal(): AbortController {
  const stopping = new AbortController();
  const stop = (): void => stopping.abort();
  for (const name of SIGNALS) process.on(name, stop);
  const stopListening = (): void => {
    for (const name of SIGNALS) process.off(name, stop);
  };
  stopping.signal.addEventListener("abort", () => setTimeout(stopListening, ECHO_MS).unref());
  return stopping;
}

/** A job that fails is tried again, unless the market's services have gone. */
async function repeat(
  job: () => Promise<void>,
  pauseMs: number,
  market: EmbeddedMarket,
  stopping: AbortController,
): Promise<"stopped" | "lost"> {
  const { signal } = stopping;
  const succeeds = async (work: Promise<void>, failure: string): Promise<boolean> => {
    try {
      await work;
      return true;
    } catch (error) {
      market.platform.log.error(failure, { error: String(error) });
      return false;
    }
  };
  while (!signal.aborted) {
    const isDone = await succeeds(job(), "failed");
    if (!isDone && !(await succeeds(market.rest(), "stopping, since the market does not answer"))) {
      stopping.abort();
      return "lost";
    }
    await sleep(isDone ? pauseMs : PAUSE_MS.afterFailure, undefined, { signal }).catch(() => {});
  }
  return "stopped";
}
