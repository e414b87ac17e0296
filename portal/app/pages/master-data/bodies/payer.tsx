import type { VNode } from "preact";
import { Card, Facts } from "../../../kit/index.ts";
import { PartyResults } from "../../../results/party.tsx";
import { kindWords, words } from "../../../words/master-data.ts";
import { RecordLink, type View } from "../cells.tsx";
import { RecordsCard } from "../lists.tsx";
import { InvoicesCard } from "../sections.tsx";
import { addLink, type BodyProps, factsOf } from "./parts.tsx";

export function PartyBody({ view }: BodyProps): VNode {
  const { id } = view;
  return (
    <>
      <PayerFacts view={view} />
      <PartyResults id={id} />
      {(["point", "customer", "tariff", "contract"] as const).map((kind) => (
        <RecordsCard key={kind} kind={kind} of={id} />
      ))}
      <InvoicesCard view={view} all={{ party: id }} />
    </>
  );
}

export function CustomerBody({ view }: BodyProps): VNode {
  const { issuer, party_id: payer } = view.fields;
  return (
    <>
      <PayerFacts view={view} />
      <PartyResults id={view.id} />
      <RecordsCard kind="contract" of={view.id} add={addLink("contract", { issuer, payer })} />
      <RecordsCard kind="point" of={view.id} />
      <InvoicesCard view={view} all={{ issuer, payer }} />
    </>
  );
}

function PayerFacts({ view }: { view: View }): VNode {
  const { street, zip, city, country } = view.fields;
  const shownApart = ["party_id", "name", "street", "zip", "city", "country", view.kind === "customer" && "role"];
  const place = [zip, city, country && `(${country})`].filter(Boolean).join(" ");
  const columns = Object.keys(view.fields).filter((column) => !shownApart.includes(column));
  const isCommunity = view.fields.role?.includes("community");
  return (
    <Card>
      <Facts
        of={[
          [kindWords.address, street ?? place, street && place],
          ...factsOf(view, columns),
          [
            kindWords.community,
            isCommunity && (
              <RecordLink kind="community" id={view.id}>
                {words.members}
              </RecordLink>
            ),
          ],
        ]}
      />
    </Card>
  );
}
