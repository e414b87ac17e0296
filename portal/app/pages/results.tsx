import type { VNode } from "preact";
import { Empty, me, Page, type PageProps, PartyFilter, PartyLink } from "../kit/index.ts";
import { PartyResults } from "../results/party.tsx";
import { resultWords as words } from "../words/results.ts";

export function ResultsPage({ query }: PageProps): VNode {
  const party = me().party ?? query.party;
  return (
    <Page title={words.results} note={party && <PartyLink id={party} />} actions={<PartyFilter />}>
      {party ? <PartyResults id={party} isAlone /> : <Empty>{words.chooseParty}</Empty>}
    </Page>
  );
}
