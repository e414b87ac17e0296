import type { ComponentChildren, VNode } from "preact";
import type { RunDetail } from "../api.ts";
import { Badge, Card, Confirm, call, day, Field, may, me, moment, PartyLink, partyChoice, Row } from "../kit/index.ts";
import { decisionWords, objectionWords as words } from "../words/decisions.ts";
import { runWords } from "../words/runs.ts";
import { ReopenChoices, reopensIn } from "./orders.tsx";
import { processOf } from "./processes.ts";

type Objection = RunDetail["objections"][number];

export function Objections({ run }: { run: RunDetail }): ComponentChildren {
  const lastDay = processOf(run)?.billing && !run.clearedOn ? run.dates?.objectionsEnd : undefined;
  const isOpen = lastDay !== undefined && me().today <= lastDay;
  if (!isOpen && run.objections.length === 0) return null;
  const mayObject = isOpen && may("POST /api/runs/{run}/objections") && run.participants.length > 0;
  return (
    <Card
      title={words.objections}
      note={isOpen && words.takenUntil(day(lastDay))}
      actions={mayObject && <Objecting run={run} />}
    >
      {run.objections.map((objection) => (
        <Entry key={objection.id} run={run} objection={objection} />
      ))}
    </Card>
  );
}

function Entry({ run, objection }: { run: RunDetail; objection: Objection }): VNode {
  const { party, version, reason, by, at, resolution } = objection;
  const reopened = resolution?.reopens.map((what) => decisionWords[what]) ?? [];
  return (
    <article class="entry">
      <p>
        <PartyLink id={party} />{" "}
        <Badge tone={resolution ? "plain" : "warning"}>{words[resolution?.decision ?? "open"]}</Badge>
      </p>
      <blockquote>{reason}</blockquote>
      <small>{[runWords.version(version), by, moment(at)].join(" · ")}</small>
      {resolution?.reason && <blockquote>{resolution.reason}</blockquote>}
      {resolution && (
        <small>{[words[resolution.decision], resolution.by, moment(resolution.at), ...reopened].join(" · ")}</small>
      )}
      {!resolution && may("POST /api/runs/{run}/resolutions") && (
        <Row>
          <Deciding run={run} party={party} decision="upheld" />
          <Deciding run={run} party={party} decision="rejected" />
        </Row>
      )}
    </article>
  );
}

function Objecting({ run: { run, participants, version } }: { run: RunDetail }): VNode {
  return (
    <Confirm
      label={words.object}
      title={words.objectTo(version)}
      reason="required"
      onConfirm={({ party = me().party ?? "", reason }) =>
        call("POST /api/runs/{run}/objections", { run, party, reason })
      }
    >
      {me().party === undefined && (
        <Field label={words.onBehalf} name="party" required choices={[["", ""], ...participants.map(partyChoice)]} />
      )}
    </Confirm>
  );
}

function Deciding({ run, party, decision }: { run: RunDetail; party: string; decision: "upheld" | "rejected" }): VNode {
  const isUpheld = decision === "upheld";
  const decide = (reason: string | undefined, data: FormData): Promise<unknown> =>
    call("POST /api/runs/{run}/resolutions", { run: run.run, party, decision, reason, reopens: reopensIn(data) });
  return (
    <Confirm
      label={isUpheld ? words.uphold : words.reject}
      title={`${words.objections}: ${party}`}
      reason="optional"
      onConfirm={({ reason }, data) => decide(reason || undefined, data)}
    >
      <p>{`${words.decidesAll(party)} ${isUpheld ? words.upholdEffect : words.rejectEffect}`}</p>
      {isUpheld && !processOf(run)?.predecessor && <ReopenChoices process={run.process} />}
    </Confirm>
  );
}
