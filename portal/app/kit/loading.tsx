import type { ComponentChildren, VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { call, type InputOf, type Operation, type OutputOf, SignedOut } from "../api.ts";
import { signIn } from "../session.ts";
import { common } from "../words/common.ts";
import { Message } from "./message.tsx";

export interface Loading<Data> {
  readonly data?: Data;
  readonly error?: unknown;
  readonly reload: () => void;
}

const reloads = new Set<() => void>();

/** Loads all that the page shows again, after something has changed it. */
export function refresh(): void {
  for (const reload of reloads) reload();
}

/** Loads anew when the JSON of `inputs` changes. An answer is never shown for other inputs than its own. */
export function useLoad<Data>(load: () => Promise<Data>, inputs: unknown): Loading<Data> {
  const key = JSON.stringify([inputs]);
  const [attempt, setAttempt] = useState(0);
  const [outcome, setOutcome] = useState<{ key: string; data?: Data; error?: unknown }>();
  const reload = (): void => setAttempt((count) => count + 1);
  useEffect(() => {
    let isWanted = true;
    load().then(
      (data) => isWanted && setOutcome({ key, data }),
      (error: unknown) => isWanted && setOutcome({ key, error }),
    );
    reloads.add(reload);
    return () => {
      isWanted = false;
      reloads.delete(reload);
    };
  }, [key, attempt]);
  return outcome?.key === key ? { data: outcome.data, error: outcome.error, reload } : { reload };
}

export function useApi<Chosen extends Operation>(operation: Chosen, input: InputOf<Chosen>): Loading<OutputOf<Chosen>> {
  return useLoad(() => call(operation, input), [operation, input]);
}

/** Shows that it is loading, why it failed, or what `children` makes of the data. Call no hook in `children`. */
export function Loaded<Data>(props: {
  of: Loading<Data>;
  children: (data: Data) => ComponentChildren;
}): ComponentChildren {
  const { data, error, reload } = props.of;
  if (error !== undefined) return <Failure error={error} retry={reload} />;
  return data === undefined ? <Spinner /> : props.children(data);
}

export function Spinner({ text = common.loading }: { text?: string }): VNode {
  return (
    <p class="loading" role="status">
      {text}
    </p>
  );
}

export function Failure({ error, retry }: { error: unknown; retry?: () => void }): VNode {
  const isSignedOut = error instanceof SignedOut;
  return (
    <div class="callout bad failure" role="alert">
      <p>
        <Message text={error instanceof Error ? error.message : String(error)} />
      </p>
      {(isSignedOut || retry) && (
        <button type="button" onClick={isSignedOut ? signIn : retry}>
          {isSignedOut ? common.signIn : common.tryAgain}
        </button>
      )}
    </div>
  );
}

/** Work that a user starts: one piece at a time, with its failure kept to be shown. */
export function useAction(): { isBusy: boolean; error: unknown; start: (work: () => unknown) => Promise<void> } {
  const [state, setState] = useState<{ isBusy: boolean; error?: unknown }>({ isBusy: false });
  // Two clicks can come before the next drawing.
  const [guard] = useState({ isBusy: false });
  const start = async (work: () => unknown): Promise<void> => {
    if (guard.isBusy) return;
    guard.isBusy = true;
    setState({ isBusy: true });
    try {
      await work();
      setState({ isBusy: false });
    } catch (error) {
      setState({ isBusy: false, error });
    }
    guard.isBusy = false;
  };
  return { isBusy: state.isBusy, error: state.error, start };
}
