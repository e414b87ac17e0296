import type { VNode } from "preact";
import { Card, call, PagedTable } from "../../../kit/index.ts";
import { PartyResults } from "../../../results/party.tsx";
import { words } from "../../../words/master-data.ts";
import { cellOf, type DatedRow, labelOf } from "../cells.tsx";
import { RecordsCard } from "../lists.tsx";
import { rowColumnsOf } from "../sections.tsx";
import { addLink, type BodyProps } from "./parts.tsx";

export function CommunityBody({ view }: BodyProps): VNode {
  const { id, name, fields, memberships = [], next, files } = view;
  const shape = {
    form: "member",
    columns: ["metering_point", "payer", "direction", "key_percent"],
    known: ["community", "method"],
  } as const;
  const load = async (after?: string): Promise<{ items: readonly DatedRow[]; next?: string }> => {
    if (after === undefined) return { items: memberships, next };
    const page = await call("GET /api/record", { kind: "community", id, after });
    return { items: page.memberships ?? [], next: page.next };
  };
  return (
    <>
      {memberships.length > 0 && <PartyResults id={id} isCommunity />}
      <Card
        title={words.memberships}
        note={fields.method && `${labelOf("method")}: ${cellOf("method", fields)}`}
        actions={addLink("member", { community: id, method: fields.method })}
      >
        <PagedTable
          load={load}
          inputs={memberships}
          empty={words.none}
          columns={rowColumnsOf(shape, memberships, files)}
        />
      </Card>
      {name !== undefined && (
        <>
          <RecordsCard kind="customer" of={id} add={addLink("customer", { issuer: id })} />
          <RecordsCard kind="tariff" of={id} add={addLink("tariff", { issuer: id, basis: "shared" })} />
          <RecordsCard kind="contract" of={id} add={addLink("contract", { issuer: id })} />
        </>
      )}
    </>
  );
}
