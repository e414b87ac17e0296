import { decideOnDelivery } from "../../application/withdrawal/decide-on-delivery.ts";
import type { DeliveryDecision } from "../../domain/intake/withdrawal.ts";
import { OPERATOR } from "../../storage/platform/resources.ts";
import { type ActorOption, actorOf } from "../actor.ts";
import type { Invocation, Outcome } from "../invocation.ts";

interface DecisionOptions extends ActorOption {
  readonly reason: string;
  readonly partner?: string;
}

const OUTCOMES = {
  withdraw: { changed: "is withdrawn", unchanged: "was already withdrawn" },
  reinstate: { changed: "is reinstated, in its old place among the deliveries", unchanged: "is not withdrawn" },
};

/** `withdraw` and `reinstate` differ in nothing else. */
export function deciding(action: DeliveryDecision["action"]): {
  action: (cli: Invocation, id: string, options: DecisionOptions) => Promise<Outcome>;
} {
  return {
    async action(cli, id, options) {
      const { platform } = await cli.market();
      const partner = options.partner === OPERATOR ? undefined : options.partner;
      const request = { action, partner, reason: options.reason, by: actorOf(options) };
      const { receipt, isChanged, notices } = await decideOnDelivery(platform, id, request);
      const outcome = OUTCOMES[action][isChanged ? "changed" : "unchanged"];
      return {
        json: { ...receipt, isChanged, notices },
        text: [`${receipt.file} from ${receipt.sender} ${outcome}.`, ...notices].join("\n"),
      };
    },
  };
}
