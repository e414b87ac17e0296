import type { VNode } from "preact";
import type { Run, RunDetail } from "../../api.ts";
import {
  allAnswers,
  Badge,
  Bullets,
  ButtonLink,
  Callout,
  Card,
  Confirm,
  ContractLink,
  call,
  common,
  day,
  Empty,
  eur,
  Facts,
  Filter,
  type ItemOf,
  Lines,
  Link,
  Loaded,
  Message,
  may,
  moment,
  Page,
  PagedTable,
  type PageProps,
  PointLink,
  periodName,
  plain,
  type Query,
  Row,
  RunLink,
  Table,
  useApi,
  useLoad,
  waitUntil,
} from "../../kit/index.ts";
import { OutdatedDrafts } from "../../runs/outdated.tsx";
import { isPreview, loadProcesses } from "../../runs/processes.ts";
import { billWords as words } from "../../words/bills.ts";
import { invoiceWords } from "../../words/invoices.ts";
import { daysOf } from "./documents.tsx";

type Issuer = RunDetail["parties"][number];
type Draft = ItemOf<"GET /api/runs/{run}/drafts">;

interface OfIssuer {
  readonly run: RunDetail;
  readonly issuer: Issuer;
}

async function loadRuns(): Promise<Run[]> {
  const [processes, pages] = await Promise.all([
    loadProcesses(),
    allAnswers((after) => call("GET /api/runs", { limit: 500, after })),
  ]);
  const drafting = processes.filter(({ hasDrafts }) => hasDrafts).map(({ id }) => id);
  return pages
    .flatMap(({ items }) => items)
    .filter(({ process, version }) => version > 0 && drafting.includes(process));
}

export function DraftsPage({ query }: PageProps): VNode {
  const runs = useLoad(loadRuns, "runs");
  const all = runs.data ?? [];
  const chosen = query.run ?? (all.findLast(({ status }) => status === "communicated") ?? all[0])?.run;
  const choices = all.map(({ run, period }) => [run, `${periodName(period)} (${run})`] as const);
  const filter = chosen && <Filter label={common.run} name="run" fallback={chosen} choices={choices} />;
  const none = (
    <Card>
      <Empty>{words.noRun}</Empty>
    </Card>
  );
  return (
    <Page
      title={words.drafts}
      note={words.draftsNote}
      actions={
        <>
          {filter}
          <ButtonLink to="start" query={{ process: "billing" }}>
            {words.billMonth}
          </ButtonLink>
        </>
      }
    >
      <Loaded of={runs}>{() => (chosen ? <DraftsOfRun id={chosen} query={query} /> : none)}</Loaded>
    </Page>
  );
}

function DraftsOfRun({ id, query }: { id: string; query: Query }): VNode {
  const draw = (run: RunDetail): VNode => {
    const issuer = run.parties.find(({ party }) => party === query.issuer) ?? run.parties[0];
    if (!issuer) return <Callout tone="info">{words.noDrafts}</Callout>;
    return (
      <>
        <DraftsByIssuer run={run} />
        {Boolean(issuer.drafts?.leftOut) && <LeftOut run={run} issuer={issuer} text={query.text} />}
        <Bills run={run} issuer={issuer} text={query.text} />
      </>
    );
  };
  return <Loaded of={useApi("GET /api/runs/{run}", { run: id })}>{draw}</Loaded>;
}

/** Nothing, for a run that bills no contracts. */
export function DraftsByIssuer({ run }: { run: RunDetail }): VNode | null {
  const issuers = run.parties.filter(({ drafts }) => drafts);
  if (issuers.length === 0) return null;
  const waits = run.status === "communicated" && run.dates && words.issuedBy(day(run.dates.clearing));
  const note = (
    <>
      <RunLink id={run.run} /> · {words.version(run.version)}. {waits}
    </>
  );
  const nameCell = (issuer: Issuer): VNode => (
    <Link to="drafts" query={{ run: run.run, issuer: issuer.party }}>
      {nameOf({ run, issuer })}
    </Link>
  );
  return (
    <Card title={words.byIssuer} note={note}>
      {run.hasOutdatedDrafts && <OutdatedDrafts />}
      {isToRecalculate(run) && <Callout tone="warning">{words.toRecalculateNote}</Callout>}
      <Table
        rows={issuers}
        columns={[
          { title: common.issuer, cell: (issuer) => <Lines first={nameCell(issuer)} second={issuer.party} /> },
          { title: words.bills, kind: "number", cell: ({ drafts }) => plain(drafts?.bills ?? 0) },
          { title: words.contracts, kind: "number", cell: ({ drafts }) => plain(drafts?.contracts ?? 0) },
          {
            title: words.leftOut,
            kind: "number",
            cell: ({ drafts }) => (drafts?.leftOut ? <Badge tone="warning">{plain(drafts.leftOut)}</Badge> : "0"),
          },
          {
            title: invoiceWords.net,
            kind: "number",
            cell: ({ party, billedEur }) => (
              <Link to="run-party" query={{ run: run.run, party }}>
                <strong>{eur(billedEur)}</strong>
              </Link>
            ),
          },
          { title: common.status, kind: "text", cell: (issuer) => <Approval run={run} issuer={issuer} /> },
        ]}
      />
    </Card>
  );
}

function isToRecalculate(run: RunDetail): boolean {
  return run.next === "calculate" && !isPreview(run);
}

function nameOf({ run, issuer }: OfIssuer): string {
  return run.participants.find(({ party }) => party === issuer.party)?.name ?? issuer.party;
}

function Approval({ run, issuer }: OfIssuer): VNode | null {
  const { party, drafts, billedEur } = issuer;
  const approval = run.approvals?.find((one) => one.issuer === party);
  if (!drafts?.bills || isPreview(run)) return null;
  if (approval || run.status === "cleared") {
    const outcome = (
      <Row>
        <Badge tone="good">{approval ? words.approved : words.final}</Badge>
        <Link to="invoices" query={{ run: run.run, issuer: party }}>
          {invoiceWords.invoices}
        </Link>
      </Row>
    );
    return <Lines first={outcome} second={approval && `${approval.by}, ${moment(approval.at)}`} />;
  }
  if (isToRecalculate(run)) return <Badge tone="warning">{words.toRecalculate}</Badge>;
  if (!may("POST /api/runs/{run}/approvals")) return <Badge tone="info">{words.toApprove}</Badge>;
  const approve = async (): Promise<void> => {
    await call("POST /api/runs/{run}/approvals", { run: run.run, party, version: run.version });
    await waitUntil(async () => {
      const { next, waitingInvoices } = await call("GET /api/runs/{run}", { run: run.run, party });
      return next !== "invoice" || waitingInvoices.length > 0;
    });
  };
  return (
    <Confirm
      label={words.approve}
      title={words.approveTitle(nameOf({ run, issuer }))}
      look="primary"
      onConfirm={approve}
    >
      <CheckedDrafts run={run} issuer={issuer} />
      <Facts
        of={[
          [common.period, periodName(run.period), words.version(run.version)],
          [words.bills, plain(drafts.bills)],
          [invoiceWords.net, eur(billedEur)],
          [words.leftOut, drafts.leftOut > 0 && plain(drafts.leftOut)],
        ]}
      />
      <p>{words.approveNote}</p>
    </Confirm>
  );
}

/** Asks when the dialog opens, since the page may have been open for long. */
function CheckedDrafts({ run, issuer: { party } }: OfIssuer): VNode | null {
  const { data = run } = useApi("GET /api/runs/{run}", { run: run.run, party });
  return data.hasOutdatedDrafts ? <OutdatedDrafts /> : null;
}

function Bills({ text, ...whose }: OfIssuer & { text?: string }): VNode {
  const { run, version } = whose.run;
  const issuer = whose.issuer.party;
  const choice = { run, issuer, version, text };
  const link = ({ payer, name = payer, isSelfBilled }: Draft): VNode => (
    <Link
      to="draft"
      query={{ run, issuer, payer, version: String(version), selfBilled: isSelfBilled ? "true" : undefined }}
    >
      {name}
    </Link>
  );
  return (
    <Card
      title={words.billsOf(nameOf(whose))}
      note={words.beforeInstalments}
      actions={<Filter label={words.searchHint} name="text" />}
    >
      <PagedTable<Draft>
        load={(after) => call("GET /api/runs/{run}/drafts", { ...choice, after })}
        inputs={choice}
        empty={text && invoiceWords.noneFound}
        columns={[
          { title: invoiceWords.payer, cell: (draft) => <Lines first={link(draft)} second={draft.payer} /> },
          { title: words.remarks, kind: "text", cell: remarksOf },
          { title: words.contracts, kind: "number", cell: ({ contracts }) => plain(contracts) },
          { title: invoiceWords.net, kind: "number", cell: ({ netEur }) => eur(netEur) },
          { title: invoiceWords.vat, kind: "number", cell: ({ vatEur }) => eur(vatEur) },
          { title: invoiceWords.gross, kind: "number", cell: ({ grossEur }) => <strong>{eur(grossEur)}</strong> },
        ]}
      />
    </Card>
  );
}

function remarksOf({ isSelfBilled, isEstimated, missing, warnings }: Draft): VNode {
  return (
    <>
      {isSelfBilled && <Badge tone="plain">{words.selfBilled}</Badge>}
      {isEstimated && <Badge tone="warning">{common.estimated}</Badge>}
      {warnings.length > 0 && (
        <Callout tone="warning">
          <Bullets of={warnings} />
        </Callout>
      )}
      {missing.length > 0 && (
        <Callout tone="warning" title={words.lacks}>
          <Bullets of={missing} />
        </Callout>
      )}
    </>
  );
}

function LeftOut({ run, issuer: { party: issuer }, text }: OfIssuer & { text?: string }): VNode {
  const choice = { run: run.run, issuer, version: run.version, text };
  return (
    <Card title={words.leftOut} note={words.leftOutNote}>
      <PagedTable<ItemOf<"GET /api/runs/{run}/left-out">>
        load={(after) => call("GET /api/runs/{run}/left-out", { ...choice, after, limit: 10 })}
        inputs={choice}
        empty={invoiceWords.noneFound}
        columns={[
          {
            title: common.contract,
            cell: ({ contract, meteringPoint }) => (
              <Lines
                first={<ContractLink issuer={issuer} id={contract} />}
                second={meteringPoint && <PointLink id={meteringPoint} />}
              />
            ),
          },
          { title: invoiceWords.payer, cell: ({ payer }) => payer },
          { title: common.period, cell: daysOf },
          { title: common.reason, kind: "text", cell: ({ reason }) => <Message text={reason} /> },
        ]}
      />
    </Card>
  );
}
