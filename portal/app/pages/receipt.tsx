import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { outcomeOf, ProblemTable, ReceiptBadge } from "../deliveries/receipts.tsx";
import {
  Callout,
  Card,
  Confirm,
  call,
  Download,
  Facts,
  Link,
  Loaded,
  may,
  me,
  moment,
  Page,
  type PageProps,
  PartyLink,
  periodName,
  type Receipt,
  useApi,
} from "../kit/index.ts";
import { Messages } from "../runs/findings.tsx";
import { actionWords, decisionWords } from "../words/decisions.ts";
import { deliveryWords as words } from "../words/deliveries.ts";
import { menuWords } from "../words/shell.ts";

export function ReceiptPage({ query: { id = "" } }: PageProps): VNode {
  const receipt = useApi("GET /api/deliveries/{id}", { id });
  return <Loaded of={receipt}>{(loaded) => <ReceiptView receipt={loaded} />}</Loaded>;
}

function ReceiptView({ receipt }: { receipt: Receipt }): VNode {
  const { id, file, status, errors, warnings, warningCount, sha256, withdrawn, decisions = [] } = receipt;
  // Only the answer to a decision says what follows from it.
  const [notices, setNotices] = useState<readonly string[]>([]);
  const operation = withdrawn ? "POST /api/deliveries/{id}/reinstatement" : "POST /api/deliveries/{id}/withdrawal";
  const isOperatorsMatter = me().party !== undefined && withdrawn !== undefined && withdrawn.partner === undefined;
  const decision = status === "accepted" && may(operation) && !isOperatorsMatter && (
    <Confirm
      label={withdrawn ? words.reinstate : words.withdraw}
      title={file}
      reason="required"
      look={withdrawn ? undefined : "danger"}
      onConfirm={async ({ reason }) => setNotices((await call(operation, { id, reason })).notices)}
    >
      <p>{withdrawn ? words.reinstateEffect : words.withdrawEffect}</p>
    </Confirm>
  );
  return (
    <Page
      title={file}
      above={
        <>
          <Link to="deliveries">{menuWords.deliveries}</Link> / {id}
        </>
      }
      note={
        <>
          <ReceiptBadge receipt={receipt} /> {outcomeOf(receipt)}
        </>
      }
      actions={decision}
    >
      {notices.length > 0 && (
        <Callout tone="info" title={words.whatFollows}>
          <Messages of={notices} />
        </Callout>
      )}
      <Card
        title={words.receipt}
        actions={<Download link={() => call("GET /api/deliveries/{id}/link", { id })}>{words.original}</Download>}
      >
        <Facts
          of={[
            [words.sender, <PartyLink key="sender" id={receipt.sender} />],
            [words.received, moment(receipt.receivedAt)],
            [words.format, receipt.format],
            [words.months, receipt.months.map(periodName).join(", ")],
            ["SHA-256", sha256 && <code>{sha256}</code>],
          ]}
        />
      </Card>
      {errors.length > 0 && (
        <Card title={words.errors}>
          <ProblemTable problems={errors} file={file} />
        </Card>
      )}
      {warnings.length > 0 && (
        <Card
          title={words.warnings}
          note={warningCount > warnings.length && words.firstOf(warnings.length, warningCount)}
        >
          <ProblemTable problems={warnings} file={file} />
        </Card>
      )}
      {decisions.length > 0 && (
        <Card title={decisionWords.decisions} note={isOperatorsMatter && words.onlyOperator}>
          {decisions.map(({ action, at, by, reason }, index) => (
            <article key={index} class="entry">
              <blockquote>{reason}</blockquote>
              <small>{[actionWords[action], by, moment(at)].join(" · ")}</small>
            </article>
          ))}
        </Card>
      )}
    </Page>
  );
}
