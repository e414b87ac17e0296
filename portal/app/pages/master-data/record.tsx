import type { ComponentChildren, FunctionComponent, VNode } from "preact";
import { ButtonLink, type InputOf, Link, Loaded, me, Page, type PageProps, useApi } from "../../kit/index.ts";
import { addWords, kindWords, pluralWords, words } from "../../words/master-data.ts";
import { CommunityBody } from "./bodies/community.tsx";
import { ContractBody } from "./bodies/contract.tsx";
import type { BodyProps } from "./bodies/parts.tsx";
import { CustomerBody, PartyBody } from "./bodies/payer.tsx";
import { PointBody } from "./bodies/point.tsx";
import { TariffBody } from "./bodies/tariff.tsx";
import { idOf, shortId, type View } from "./cells.tsx";
import { EditLink } from "./edit-links.tsx";
import { FilesCard } from "./sections.tsx";

type Kind = InputOf<"GET /api/record">["kind"];

const LIST_PATHS: Readonly<Record<Kind, string>> = {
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
