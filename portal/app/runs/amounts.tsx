import type { ComponentChildren, VNode } from "preact";
import type { RunDetail } from "../api.ts";
import {
  Card,
  CellBar,
  type Column,
  common,
  eur,
  KeyFigures,
  kwh,
  Lines,
  Link,
  me,
  money,
  PartyLink,
  plain,
  price,
  RunLink,
  signOf,
  Table,
  wordFor,
} from "../kit/index.ts";
import { lineWords, qualityWords, statusWords, runWords as words } from "../words/runs.ts";
import { isPreview, processOf, term } from "./processes.ts";

type Amounts = RunDetail["parties"][number];

export function RunFigures({ run }: { run: RunDetail }): VNode {
  const { parties, payableEur, receivableEur, dataQuality } = run;
  const isOwn = me().party !== undefined;
  const isShown = (amount: string): boolean => parties.length > 0 && (!isOwn || signOf(amount) !== 0);
  const hasEnergy = dataQuality !== undefined && signOf(dataQuality.kwh) !== 0;
  return (
    <KeyFigures
      of={[
        [isOwn ? words.youPay : words.partiesPay, isShown(payableEur) && money(payableEur)],
        [isOwn ? words.youReceive : words.partiesReceive, isShown(receivableEur) && money(receivableEur)],
        [words.filledIn, hasEnergy && `${plain(dataQuality.filledPercent)}\u00a0%`],
        [words.missingQuarterHours, hasEnergy && `${plain(dataQuality.missingPercent)}\u00a0%`],
      ]}
    />
  );
}

export function AmountsCard({ run }: { run: RunDetail }): ComponentChildren {
  if (run.parties.length === 0) return null;
  const names = new Map(run.participants.map(({ party, name }) => [party, name]));
  const largest = Math.max(...run.parties.map(({ billedEur }) => Math.abs(Number(billedEur))));
  const { predecessor, billing } = processOf(run) ?? {};
  const isLater = predecessor !== undefined || run.parties.some(({ previousEur }) => signOf(previousEur) !== 0);
  const named = ({ party }: Amounts): VNode => (
    <Lines
      first={
        <Link to="run-party" query={{ run: run.run, party }}>
          {names.get(party) ?? party}
        </Link>
      }
      second={<PartyLink id={party} />}
    />
  );
  const energies = (billing?.energyLines ?? []).map(
    ({ heading, kind }): Column<Amounts> => ({
      title: `${term(heading)} kWh`,
      kind: "number",
      cell: ({ lines }) => kwh(lines.find((line) => line.kind === kind)?.kwh ?? 0),
    }),
  );
  const version = isPreview(run) ? statusWords.previewed : words.version(run.version);
  return (
    <Card title={words.amounts} note={words.amountsNote(version)}>
      <Table
        rows={run.parties}
        columns={[
          { title: billing ? term(billing.party) : common.party, cell: named },
          ...energies,
          isLater && { title: words.totalEur, kind: "number", cell: ({ totalEur }) => eur(totalEur) },
          isLater && { title: words.billedBefore, kind: "number", cell: ({ previousEur }) => eur(previousEur) },
          { title: words.thisRun, kind: "number", cell: ({ billedEur }) => <strong>{eur(billedEur)}</strong> },
          run.parties.length > 1 && {
            title: `${words.receives} · ${words.pays}`,
            cell: ({ billedEur }) => <CellBar value={Number(billedEur)} largest={largest} isSigned />,
          },
        ]}
      />
    </Card>
  );
}

/** One party's amount, line by line. */
export function LinesCard({ amounts }: { amounts: Amounts }): VNode {
  const { lines, quality = {}, totalEur, previousEur, billedEur, drafts } = amounts;
  const isLater = lines.some((line) => signOf(line.previousEur) !== 0 || signOf(line.previousKwh) !== 0);
  const qualities = Object.entries(quality)
    .filter(([, count]) => count > 0)
    .map(([name, count]) => `${plain(count)} ${wordFor(qualityWords, name)}`);
  // An issuer receives what its payers pay.
  const isReceived = signOf(billedEur) === (drafts ? 1 : -1);
  return (
    <Card
      title={common.amount}
      note={qualities.length > 0 && `${words.meteredQuarterHours}: ${qualities.join(", ")}`}
      actions={
        <KeyFigures
          of={[[isReceived ? words.receives : words.pays, money(billedEur.replace("-", "")), words.inThisRun]]}
        />
      }
    >
      <Table
        rows={lines}
        columns={[
          { title: words.line, cell: ({ kind }) => wordFor(lineWords, kind), total: common.total },
          !drafts && { title: "kWh", kind: "number", cell: (line) => kwh(line.kwh) },
          !drafts && {
            title: "EUR/MWh",
            kind: "number",
            cell: ({ eurPerMwh }) => (eurPerMwh ? price(eurPerMwh) : words.perQuarterHour),
          },
          { title: "EUR", kind: "number", cell: (line) => eur(line.eur), total: eur(totalEur) },
          isLater && {
            title: words.billedBefore,
            kind: "number",
            cell: (line) => eur(line.previousEur),
            total: eur(previousEur),
          },
        ]}
      />
    </Card>
  );
}

/** What a preview would change of the published version. */
export function ChangeCard({ run: { change } }: { run: RunDetail }): ComponentChildren {
  if (!change) return null;
  return (
    <Card title={words.against(change.version)} actions={<RunLink id={change.run}>{words.backToRun}</RunLink>}>
      <Table
        rows={change.parties}
        empty={words.noChange}
        columns={[
          { title: common.party, cell: ({ party }) => <PartyLink id={party} /> },
          { title: words.publishedEur, kind: "number", cell: ({ publishedEur }) => eur(publishedEur) },
          { title: words.nowEur, kind: "number", cell: ({ previewedEur }) => eur(previewedEur) },
          { title: words.changeEur, kind: "number", cell: ({ changeEur }) => <strong>{eur(changeEur)}</strong> },
        ]}
      />
    </Card>
  );
}
