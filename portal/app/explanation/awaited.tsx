import type { ComponentChildren, VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { UnfinishedExplanation } from "../../../functions/api/come-back.ts";
import { Card, Loaded, type Loading, useLoad } from "../kit/index.ts";
import { progressWords as words } from "../words/results.ts";

/** How long the API waits for the answer before it says how far it is. */
const WAIT_SECONDS = 2;

interface Awaiting<Data> extends Loading<Data> {
  readonly unfinished?: UnfinishedExplanation;
}

/** Like `useLoad`, for a route that may answer 202. It asks again for as long as the answer is wanted. */
export function useAwaited<Data extends object>(ask: (wait: number) => Promise<Data>, inputs: unknown): Awaiting<Data> {
  const [unfinished, setUnfinished] = useState<UnfinishedExplanation>();
  const latest = useRef(0);
  useEffect(() => () => void latest.current++, []);
  const load = async (): Promise<Data | undefined> => {
    const own = ++latest.current;
    setUnfinished(undefined);
    try {
      while (own === latest.current) {
        const answer = (await ask(WAIT_SECONDS)) as Data | UnfinishedExplanation;
        if (!("retryAfterSeconds" in answer)) return answer;
        if (own === latest.current) setUnfinished(answer);
      }
      return undefined;
    } finally {
      if (own === latest.current) setUnfinished(undefined);
    }
  };
  return { ...useLoad(load, inputs), unfinished };
}

/** An earlier answer stays in view while a longer one is worked out. */
export function Awaited<Data>(props: { of: Awaiting<Data>; children: (data: Data) => ComponentChildren }): VNode {
  const { data, unfinished } = props.of;
  return (
    <>
      {unfinished && <Progress {...unfinished} />}
      {(!unfinished || data !== undefined) && <Loaded of={props.of}>{props.children}</Loaded>}
    </>
  );
}

function Progress({ status, progress }: UnfinishedExplanation): VNode {
  return (
    <Card title={words.title} note={<span role="status">{words[status]}</span>}>
      {progress.length === 0 && <progress aria-label={words.title} />}
      {progress.map(({ stage, done, total }) => (
        <label key={stage}>
          {words[stage]}
          <progress value={done} max={total} />
        </label>
      ))}
    </Card>
  );
}
