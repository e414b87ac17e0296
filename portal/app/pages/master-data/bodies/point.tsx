import type { VNode } from "preact";
import { Callout, me } from "../../../kit/index.ts";
import { PointSharing } from "../../../results/point.tsx";
import { addWords, pluralWords, words } from "../../../words/master-data.ts";
import { CurveCard } from "../curve.tsx";
import { InvoicesCard, ReadingsCard, RowsCard } from "../sections.tsx";
import { addLink, type BodyProps } from "./parts.tsx";

export function PointBody({ view, query }: BodyProps): VNode {
  const { id, rows = [], memberships = [], fields } = view;
  const point = { metering_point: id, direction: fields.direction };
  const isPartner = me().party !== undefined;
  return (
    <>
      {rows.length === 0 ? (
        <Callout tone="warning">{words.notRegistered}</Callout>
      ) : (
        <CurveCard id={id} period={query.period} />
      )}
      {memberships.length > 0 && <PointSharing id={id} />}
      <RowsCard
        title={words.holders}
        view={view}
        rows={rows}
        form="point"
        columns={["direction", "grid_operator", "supplier", "balance_group", "neighbour_grid"]}
        known={["metering_point"]}
        add={addLink("point", { ...point, grid_operator: fields.grid_operator }, addWords.period)}
      />
      <ReadingsCard view={view} />
      <RowsCard
        title={words.memberships}
        view={view}
        rows={memberships}
        form="member"
        columns={["community", "direction", "method", "key_percent"]}
        known={["metering_point"]}
        add={addLink("member", point, addWords.membership)}
      />
      <RowsCard
        title={pluralWords.contract}
        view={view}
        rows={view.contracts}
        form="contract"
        columns={["contract", "issuer", "payer", "tariff"]}
        known={["metering_point", "direction"]}
        add={addLink("contract", { ...point, issuer: isPartner ? me().party : memberships[0]?.fields.community })}
      />
      <InvoicesCard view={view} />
    </>
  );
}
