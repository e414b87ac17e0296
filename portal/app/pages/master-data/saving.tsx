import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";
import {
  Bullets,
  Callout,
  Card,
  Confirm,
  call,
  common,
  FieldErrors,
  type InputOf,
  Message,
  poll,
  type Receipt,
  ReceiptLink,
  Row,
} from "../../kit/index.ts";
import { Messages } from "../../runs/findings.tsx";
import { deliveryWords } from "../../words/deliveries.ts";
import { words } from "../../words/master-data.ts";

type Problem = Receipt["errors"][number];

/** Delivers an edit and waits for its receipt. A refusal is thrown with its messages at the fields that are `shown`. */
export async function save(edit: InputOf<"POST /api/edits">, shown: FormData): Promise<Receipt | undefined> {
  const { upload, refusal } = await call("POST /api/edits", edit);
  const receipt = upload
    ? await poll(async () => (await call("GET /api/uploads/receipt", { upload })).receipt)
    : undefined;
  const errors: readonly Problem[] = refusal ? [refusal] : (receipt?.errors ?? []);
  if (errors.length === 0) return receipt;
  const atFields = errors.filter(({ field = "" }) => shown.has(field));
  const others = errors.filter((one) => !atFields.includes(one)).map(describe);
  const byField = Object.fromEntries(atFields.map((one) => [one.field, sentenceOf(one)]));
  throw new FieldErrors(byField, others.join(" ") || common.checkFields);
}

export function Saved({ receipt, children }: { receipt: Receipt; children: ComponentChildren }): VNode {
  const [notices, setNotices] = useState<readonly string[]>();
  const undo = async ({ reason }: { reason: string }): Promise<void> =>
    setNotices((await call("POST /api/deliveries/{id}/withdrawal", { id: receipt.id, reason })).notices);
  if (notices) return <Undone receipt={receipt} notices={notices} />;
  return (
    <Card>
      <div class="stack" role="status">
        <Callout tone="good" title={words.saved}>
          <p>
            {`${words.receipt}: `}
            <ReceiptLink id={receipt.id}>{receipt.file}</ReceiptLink>
          </p>
        </Callout>
        {receipt.warnings.length > 0 && (
          <Callout tone="warning" title={words.pleaseNote}>
            <Bullets of={receipt.warnings.map(describe).map((text) => <Message key={text} text={text} />)} />
          </Callout>
        )}
        <Row>
          {children}
          <Confirm label={words.undo} title={receipt.file} reason="required" onConfirm={undo}>
            <p>{deliveryWords.withdrawEffect}</p>
          </Confirm>
        </Row>
      </div>
    </Card>
  );
}

function Undone({ receipt, notices }: { receipt: Receipt; notices: readonly string[] }): VNode {
  return (
    <Callout tone="info" title={deliveryWords.withdrawn}>
      <p role="status">
        {`${words.receipt}: `}
        <ReceiptLink id={receipt.id}>{receipt.file}</ReceiptLink>
      </p>
      {notices.length > 0 && <Messages of={notices} />}
    </Callout>
  );
}

function describe(problem: Problem): string {
  return `${problem.value ? `${problem.value}: ` : ""}${sentenceOf(problem)}`;
}

function sentenceOf({ message, expected }: Problem): string {
  const text = `${message}${expected ? `; expected ${expected}` : ""}`;
  return `${text.charAt(0).toUpperCase()}${text.slice(1)}${text.endsWith(".") ? "" : "."}`;
}
