import type { VNode } from "preact";
import {
  Card,
  type Choice,
  call,
  common,
  Download,
  Empty,
  Filter,
  type ItemOf,
  Loaded,
  loadPartyChoices,
  me,
  Page,
  PagedTable,
  type PageProps,
  size,
  useLoad,
} from "../kit/index.ts";
import { exchangeWords as words } from "../words/exchange.ts";
import { runWords } from "../words/runs.ts";
import { menuWords } from "../words/shell.ts";

export function OutboxPage({ query }: PageProps): VNode {
  const parties = useLoad(loadPartyChoices, undefined);
  const choices: readonly Choice[] = parties.data ?? [];
  const party = me().party ?? query.party ?? choices[0]?.[0];
  const filters = (
    <>
      {choices.length > 0 && <Filter label={common.party} name="party" choices={choices} fallback={party} />}
      <Filter label={words.startsWith} name="prefix" />
    </>
  );
  return (
    <Page title={menuWords.outbox} note={words.outboxNote} actions={filters}>
      <Card>
        <Loaded of={parties}>
          {() => (party ? <Sent party={party} prefix={query.prefix} /> : <Empty>{words.noParty}</Empty>)}
        </Loaded>
      </Card>
    </Page>
  );
}

function Sent({ party, prefix }: { party: string; prefix?: string }): VNode {
  return (
    <PagedTable<ItemOf<"GET /api/outbox">>
      load={(after) => call("GET /api/outbox", { party, prefix, after })}
      inputs={[party, prefix]}
      empty={prefix && words.nothingSent}
      columns={[
        {
          title: common.file,
          kind: "text",
          cell: ({ name }) => <Download link={() => call("GET /api/outbox/link", { party, name })}>{name}</Download>,
        },
        { title: runWords.size, kind: "number", cell: ({ bytes }) => size(bytes) },
      ]}
    />
  );
}
