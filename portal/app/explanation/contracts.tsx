import type { VNode } from "preact";
import {
  Bullets,
  Callout,
  ContractLink,
  common,
  day,
  eur,
  Facts,
  Lines,
  Message,
  money,
  PointLink,
  plain,
  price,
  signOf,
  Table,
  TariffLink,
} from "../kit/index.ts";
import { explanationWords as words } from "../words/explanation.ts";
import { runWords } from "../words/runs.ts";
import { Disclosure, type Explanation, More, Sources } from "./listing.tsx";

type Billing = NonNullable<Explanation["billing"]>;
type Contract = Billing["contracts"][number];

/** A billing run's contracts, each with its charges and the files that they come from. */
export function Contracts({ of: { contracts, rest, leftOut, moreLeftOut } }: { of: Billing }): VNode {
  const reasons = leftOut.map(({ issuer, contract, reason }) => (
    <span key={contract}>
      <ContractLink issuer={issuer} id={contract} />: <Message text={reason} />
    </span>
  ));
  return (
    <>
      {leftOut.length > 0 && (
        <Callout tone="warning" title={words.leftOut}>
          <Bullets of={reasons} />
        </Callout>
      )}
      {contracts.map((one, index) => (
        <Disclosure
          key={`${one.issuer} ${one.contract} ${one.payer} ${one.from}`}
          title={`${one.contract} · ${one.payer}`}
          figure={money(one.billedEur)}
          isOpen={index === 0}
        >
          <Charges {...one} />
        </Disclosure>
      ))}
      {rest.count > 0 && <p>{`${words.others(plain(rest.count))}: ${money(rest.billedEur)}`}</p>}
      {rest.count + moreLeftOut > 0 && <More />}
    </>
  );
}

function Charges({ issuer, contract, meteringPoint, lines, netEur, billedBeforeEur }: Contract): VNode {
  return (
    <>
      <Facts
        of={[
          [common.contract, <ContractLink key="contract" issuer={issuer} id={contract} />],
          [common.point, meteringPoint && <PointLink id={meteringPoint} />],
          [runWords.billedBefore, signOf(billedBeforeEur) !== 0 && eur(billedBeforeEur)],
        ]}
      />
      <Table
        rows={lines}
        columns={[
          {
            title: words.charge,
            total: common.total,
            cell: ({ description, tariff }) => (
              <Lines first={description} second={<TariffLink issuer={issuer} id={tariff} />} />
            ),
          },
          { title: common.from, cell: ({ from }) => day(from) },
          {
            title: common.file,
            kind: "text",
            cell: ({ sources, tariffRow }) => <Sources of={sources.length > 0 ? sources : [tariffRow]} />,
          },
          {
            title: words.quantity,
            kind: "number",
            cell: ({ quantity, time }) => (
              <Lines first={plain(quantity)} second={time && `× ${plain(time.share)} ${time.unit}`} />
            ),
          },
          { title: `${words.price} EUR`, kind: "number", cell: (line) => price(line.price) },
          { title: words.net, kind: "number", cell: ({ net }) => eur(net), total: eur(netEur) },
        ]}
      />
    </>
  );
}
