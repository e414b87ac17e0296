import type { VNode } from "preact";
import { useState } from "preact/hooks";
import {
  Checkbox,
  Confirm,
  call,
  common,
  day,
  Empty,
  Field,
  FieldErrors,
  type Fields,
  type ItemOf,
  Loaded,
  money,
  readNumber,
  signOf,
  useApi,
} from "../../kit/index.ts";
import { financeWords as words } from "../../words/finance.ts";
import { invoiceWords } from "../../words/invoices.ts";

export type Payment = ItemOf<"GET /api/payments">;

interface Props {
  readonly issuer: string;
  readonly payment: Payment;
}

const LATEST_SEARCHED = 200;
const MOST_OFFERED = 8;

export function Assign({ issuer, payment }: Props): VNode {
  const { id, bookedOn, name, text, restEur } = payment;
  const assign = (fields: Fields, data: FormData): Promise<unknown> =>
    call("POST /api/payments/{id}/assignment", {
      issuer,
      id,
      reason: fields.reason || undefined,
      ...targetOf(fields, data),
    });
  return (
    <Confirm label={words.assign} title={words.assignTitle(money(restEur))} reason="optional" onConfirm={assign}>
      <blockquote>{[day(bookedOn), name, text].filter(Boolean).join(" · ")}</blockquote>
      <Target issuer={issuer} payment={payment} />
    </Confirm>
  );
}

function targetOf({ target, payer, typed = "" }: Fields, data: FormData) {
  if (target === "other") return { isOther: true };
  if (target === "account") return { payer };
  const named = [...data.getAll("item").map(String), ...typed.split(/\s+/).filter(Boolean)];
  if (named.length === 0) throw new FieldErrors({ typed: words.chooseOne });
  const items = named.map((one) => {
    const [item = "", amount] = one.split("=");
    if (amount === undefined) return { item };
    const { number, fault } = readNumber(amount);
    if (fault) throw new FieldErrors({ typed: fault });
    return { item, eur: number };
  });
  return { items };
}

function Target({ issuer, payment }: Props): VNode {
  const [target, setTarget] = useState("documents");
  const choices = [
    ["documents", words.toDocuments],
    ["account", words.toAccount],
    ["other", words.toOther],
  ] as const;
  return (
    <>
      {payment.state === "unassigned" && (
        <Field label={words.assignTo} name="target" value={target} choices={choices} onChange={setTarget} />
      )}
      {target === "documents" && <Documents issuer={issuer} payment={payment} />}
      {target === "account" && <Field label={words.payerId} name="payer" required />}
    </>
  );
}

/** Offers the open documents that a search finds, those of the payment's amount first. */
function Documents({ issuer, payment }: Props): VNode {
  const [text, setText] = useState("");
  const found = useApi("GET /api/invoices", { issuer, payer: payment.parties[0], text, limit: LATEST_SEARCHED });
  const misfit = ({ openEur }: { openEur: string }): number => Number(openEur !== payment.restEur);
  // Enter searches, and must not assign.
  const search = (event: KeyboardEvent): void => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    setText((event.target as HTMLInputElement).value);
  };
  return (
    <>
      <search onKeyDown={search}>
        <Field
          label={common.search}
          name="text"
          type="search"
          placeholder={invoiceWords.searchHint}
          onChange={setText}
        />
      </search>
      <Loaded of={found}>
        {({ items }) => {
          const open = items.filter(({ openEur }) => signOf(openEur) !== 0);
          const offered = open.sort((left, right) => misfit(left) - misfit(right)).slice(0, MOST_OFFERED);
          if (offered.length === 0) return <Empty>{invoiceWords.noneFound}</Empty>;
          return offered.map(({ number, name, openEur }) => (
            <Checkbox key={number} name="item" value={number} label={`${number} · ${name} · ${money(openEur)}`} />
          ));
        }}
      </Loaded>
      <Field label={words.typedItems} name="typed" hint={words.typedHint} />
    </>
  );
}
