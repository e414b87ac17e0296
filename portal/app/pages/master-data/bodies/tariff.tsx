import type { VNode } from "preact";
import { Card, Facts } from "../../../kit/index.ts";
import { addWords, words } from "../../../words/master-data.ts";
import { daysText } from "../cells.tsx";
import { RecordsCard } from "../lists.tsx";
import { RowsCard } from "../sections.tsx";
import { addLink, type BodyProps, factsOf } from "./parts.tsx";

export function TariffBody({ view }: BodyProps): VNode {
  const { issuer, tariff } = view.fields;
  return (
    <>
      <Card>
        <Facts of={[...factsOf(view, ["issuer"]), [words.valid, daysText(view)]]} />
      </Card>
      <RowsCard
        title={words.charges}
        view={view}
        rows={view.rows}
        form="tariff"
        columns={["description", "price", "vat_percent"]}
        known={["issuer", "tariff", "charge", "kind", "per"]}
        add={addLink("tariff", { issuer, tariff }, addWords.charge)}
      />
      <RecordsCard kind="contract" tariff={view.id} add={addLink("contract", { issuer, tariff })} />
    </>
  );
}
