import type { VNode } from "preact";
import { Empty, Loaded, me, Page, type PageProps, PartyFilter, PartyLink, useApi } from "../kit/index.ts";
import { PartyResults } from "../results/party.tsx";
import { resultWords as words } from "../words/results.ts";

export function ResultsPage({ query }: PageProps): VNode {
  const party = me().party ?? query.party;
  return (
    <Page title={words.results} note={party && <PartyLink id={party} />} actions={<PartyFilter />}>
      {party ? <ResultsOf party={party} /> : <Empty>{words.chooseParty}</Empty>}
    </Page>
  );
}

function ResultsOf({ party }: { party: string }): VNode {
  const communities = useApi("GET /api/records", { kind: "community", of: party, limit: 1 });
  return (
    <Loaded of={communities}>
      {({ items }) => <PartyResults id={party} isCommunity={items.length > 0} isAlone />}
    </Loaded>
  );
}
