import type { ComponentChildren, FunctionComponent, VNode } from "preact";
import {
  ButtonLink,
  Callout,
  Card,
  call,
  Facts,
  type InputOf,
  Link,
  Loaded,
  me,
  Page,
  PagedTable,
  type PageProps,
  type Query,
  useApi,
} from "../../kit/index.ts";
import { PartyResults } from "../../results/party.tsx";
import { PointSharing } from "../../results/point.tsx";
import { addWords, kindWords, pluralWords, words } from "../../words/master-data.ts";
import { cellOf, type DatedRow, daysText, idOf, labelOf, RecordLink, shortId, type View } from "./cells.tsx";
import { CurveCard } from "./curve.tsx";
import { EditLink, mayEdit } from "./edit-links.tsx";
import { RecordsCard } from "./lists.tsx";
import { FilesCard, InvoicesCard, ReadingsCard, RowsCard, rowColumnsOf } from "./sections.tsx";

type Kind = InputOf<"GET /api/record">["kind"];

interface BodyProps {
  readonly view: View;
  readonly query: Query;
}

export const LIST_PATHS: Readonly<Record<Kind, string>> = {
  party: "parties",
  customer: "customers",
  community: "communities",
  point: "points",
  tariff: "tariffs",
  contract: "contracts",
};

const BODIES: Readonly<Record<Kind, FunctionComponent<BodyProps>>> = {
  party: PartyBody,
  customer: CustomerBody,
  community: CommunityBody,
  point: PointBody,
  tariff: TariffBody,
  contract: ContractBody,
};

export function recordPage(kind: Kind): (props: PageProps) => VNode {
  const Body = BODIES[kind];
  return ({ query }) => {
    const id = idOf(query);
    const loading = useApi("GET /api/record", { kind, id });
    const { data: view } = loading;
    const isNamed = view?.name !== undefined && ["party", "customer", "community"].includes(kind);
    return (
      <Page
        title={isNamed ? (view.name as string) : shortId(id) || kindWords[kind]}
        above={<Link to={LIST_PATHS[kind]}>{pluralWords[kind]}</Link>}
        note={isNamed ? `${kindWords[kind]} ${shortId(id)}` : view?.name}
        actions={view && actionsOf(view)}
      >
        <Loaded of={loading}>
          {(loaded) => (
            <>
              <Body view={loaded} query={query} />
              <FilesCard files={loaded.files} />
            </>
          )}
        </Loaded>
      </Page>
    );
  };
}

function actionsOf({ kind, id, name, fields, to, address, rows = [] }: View): ComponentChildren {
  const { issuer, party_id, contract } = fields;
  if (kind === "party" || (kind === "customer" && (issuer || me().party === undefined)))
    return (
      <EditLink form={kind} action="change" of={{ issuer, party_id }}>
        {words.edit}
      </EditLink>
    );
  if (kind === "community" && name !== undefined)
    return (
      <ButtonLink to="party" query={{ id }}>
        {words.ownDetails}
      </ButtonLink>
    );
  if (kind === "contract" && (to === undefined || to > me().today))
    return (
      <EditLink form={kind} action="end" of={{ issuer, contract }}>
        {words.endContract}
      </EditLink>
    );
  if (kind !== "point" || rows.length === 0) return undefined;
  const of = { metering_point: id, issuer: me().party ?? address?.issuer };
  return (
    <EditLink form="address" action={address ? "change" : "add"} of={of}>
      {address ? words.changeAddress : addWords.address}
    </EditLink>
  );
}

function factsOf({ fields }: View, columns: readonly string[]) {
  return columns.map((column) => [labelOf(column), cellOf(column, fields)] as const);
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

function addLink(form: Parameters<typeof mayEdit>[0], of: Query, text = addWords[form]): VNode | undefined {
  return mayEdit(form, of) ? (
    <EditLink form={form} action="add" of={of}>
      {text}
    </EditLink>
  ) : undefined;
}

function PartyBody({ view }: BodyProps): VNode {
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

function CustomerBody({ view }: BodyProps): VNode {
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

function CommunityBody({ view }: BodyProps): VNode {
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

function PointBody({ view, query }: BodyProps): VNode {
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

function TariffBody({ view }: BodyProps): VNode {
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

function ContractBody({ view }: BodyProps): VNode {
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
