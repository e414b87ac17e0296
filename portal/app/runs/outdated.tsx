import type { ComponentChildren, VNode } from "preact";
import { Callout, may } from "../kit/index.ts";
import { billWords as words } from "../words/bills.ts";

/** Only the operator can recalculate, so an issuer is told another way out. */
export function OutdatedDrafts({ children }: { children?: ComponentChildren }): VNode {
  return (
    <Callout tone="warning" title={words.outdated}>
      <p>{may("POST /api/runs/{run}/decisions") ? words.outdatedForOperator : words.outdatedForIssuer}</p>
      {children}
    </Callout>
  );
}
