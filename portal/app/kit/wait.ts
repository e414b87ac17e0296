import { poll } from "../api.ts";

/** With the pauses of `poll`, about half a minute. */
const MOST_TRIES = 15;

/** Waits a while for work that goes on in the background, and says whether it has ended. */
export async function waitUntil(isDone: () => Promise<boolean>): Promise<boolean> {
  let tries = 0;
  const ask = async (): Promise<boolean | undefined> => {
    if (await isDone()) return true;
    return ++tries < MOST_TRIES ? undefined : false;
  };
  return (await poll(ask)) ?? false;
}
