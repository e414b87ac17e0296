import type { VNode } from "preact";
import { Callout, Card, Facts } from "../../../kit/index.ts";
import { addWords, pluralWords, words } from "../../../words/master-data.ts";
import { daysText, labelOf, RecordLink } from "../cells.tsx";
import { InvoicesCard, RowsCard } from "../sections.tsx";
import { addLink, type BodyProps, factsOf } from "./parts.tsx";

export function ContractBody({ view }: BodyProps): VNode {
  const { issuer, contract, payer, metering_point, direction, cycle, self_billed } = view.fields;
  const terms = { issuer, contract, payer, metering_point, direction, cycle, self_billed };
  const found = view.rows?.[0]?.payer;
  return (
    <>
      {view.fault && (
        <Callout tone="bad" title={words.cannotBeBilled}>
          {view.fault}
        </Callout>
      )}
      <Card>
        <Facts
          of={[
            [labelOf("payer"), found ? <RecordLink {...found}>{found.name}</RecordLink> : payer, found && payer],
            ...factsOf(view, ["issuer", "metering_point", "direction", "cycle", "self_billed"]),
            [words.valid, daysText(view)],
          ]}
        />
      </Card>
      <RowsCard
        title={pluralWords.tariff}
        view={view}
        rows={view.rows}
        form="contract"
        columns={["tariff"]}
        known={Object.keys(terms)}
        add={addLink("contract", terms, addWords.tariff)}
      />
      <RowsCard
        title={words.instalments}
        view={view}
        rows={view.instalments}
        columns={["net_eur", "vat_percent", "every_months"]}
        known={["issuer", "contract"]}
      />
      <InvoicesCard view={view} all={{ issuer, payer }} />
    </>
  );
}
