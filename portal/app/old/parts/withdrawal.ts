import { call, type Me, may } from "../api.ts";
import { type Child, h } from "../dom.ts";
import { moment } from "../format.ts";
import { card } from "./blocks.ts";
import { form, labelled, submit } from "./controls.ts";
import type { Receipt } from "./receipts.ts";

const DONE = { withdraw: "Withdrawn", reinstate: "Reinstated" };

/** Who has withdrawn or reinstated a delivery, and the form to do so. */
export function withdrawalCard(
  receipt: Receipt,
  me: Me,
  onDecided: (receipt: Receipt, notices: readonly string[]) => void,
): Child {
  const { id, status, withdrawn, decisions = [] } = receipt;
  const operation = withdrawn ? "POST /api/deliveries/{id}/reinstatement" : "POST /api/deliveries/{id}/withdrawal";
  const isOperatorsMatter = me.party !== undefined && withdrawn !== undefined && withdrawn.partner === undefined;
  const mayDecide = status === "accepted" && may(me, operation) && !isOperatorsMatter;
  if (!mayDecide && decisions.length === 0) return undefined;
  const decide = async (fields: FormData): Promise<void> => {
    const { notices, ...decided } = await call(operation, { id, reason: String(fields.get("reason")) });
    onDecided(decided, notices);
  };
  const reason = labelled("Reason", h("textarea", { name: "reason", required: true, maxlength: "1000" }));
  const entries = decisions.map(({ action, at, by, reason }) =>
    h(
      "article",
      { class: "entry" },
      h("blockquote", {}, reason),
      h("small", {}, `${DONE[action]} by ${by} on ${moment(at, me.timeZone)}`),
    ),
  );
  const note = isOperatorsMatter
    ? "Only the market's operator can reinstate it."
    : "A withdrawn delivery counts in no later version. Published versions stay as they are.";
  return card(
    "Withdrawal",
    [entries, mayDecide && form([reason, submit(withdrawn ? "Reinstate" : "Withdraw")], decide)],
    { note },
  );
}
