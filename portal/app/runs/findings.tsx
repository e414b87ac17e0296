import type { ComponentChildren, VNode } from "preact";
import type { RunDetail } from "../api.ts";
import {
  Bullets,
  Callout,
  Card,
  eur,
  kwh,
  Link,
  locale,
  Message,
  me,
  PartyLink,
  plain,
  Table,
  wordFor,
} from "../kit/index.ts";
import { statusWords, runWords as words } from "../words/runs.ts";
import { isPreview } from "./processes.ts";

export function Messages({ of, first }: { of: readonly string[]; first?: number }): VNode {
  return <Bullets of={of.map((text) => <Message key={text} text={text} />)} first={first} />;
}

export function WaitingInvoices({ of }: { of: RunDetail["waitingInvoices"] }): VNode {
  return (
    <Bullets
      first={5}
      of={of.map(({ party, missing }) => [<PartyLink key={party} id={party} />, `: ${missing.join("; ")}`])}
    />
  );
}

/** Why a run does not go on, and what it has to say. */
export function Hindrances({ run }: { run: RunDetail }): VNode {
  const { status, reasons, failure, notices, waitingInvoices } = run;
  return (
    <>
      {status === "abandoned" && (
        <Callout tone="info" title={statusWords.abandoned}>
          <Messages of={reasons} />
        </Callout>
      )}
      {status === "blocked" && (
        <Callout tone="bad" title={statusWords.blocked}>
          <Messages of={reasons} />
          {me().party && (
            <p>
              <Link to="completeness">{words.whatYouOwe}</Link>
            </p>
          )}
        </Callout>
      )}
      {failure && (
        <Callout tone="bad" title={words.failedWith(failure.error)}>
          <p>{failure.cause}</p>
        </Callout>
      )}
      {waitingInvoices.length > 0 && (
        <Callout tone="warning" title={words.waitingInvoices}>
          <WaitingInvoices of={waitingInvoices} />
        </Callout>
      )}
      {notices.length > 0 && (
        <Callout tone="info" title={words.notices}>
          <Messages of={notices} />
        </Callout>
      )}
    </>
  );
}

export function FindingsCard({ run }: { run: RunDetail }): ComponentChildren {
  const findings = run.dataQuality?.findings;
  if (!findings) return null;
  if (findings.length === 0) return isPreview(run) && <Callout tone="good" title={words.noFindings} />;
  return (
    <Card title={words.findings} note={me().party === undefined ? words.findingsNote : words.ownFindingsNote}>
      <Table
        rows={findings}
        columns={[
          {
            title: words.finding,
            cell: ({ kind }) => <span class="sentence">{wordFor(locale().words.findings, kind)}</span>,
          },
          { title: words.count, kind: "number", cell: ({ count }) => plain(count) },
          findings.some((one) => one.kwh) && {
            title: words.atStake,
            kind: "number",
            cell: (one) => one.kwh && kwh(one.kwh),
          },
          findings.some((one) => one.eur) && {
            title: words.aboutEur,
            kind: "number",
            cell: (one) => one.eur && eur(one.eur),
          },
        ]}
      />
    </Card>
  );
}
