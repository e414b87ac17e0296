import type { VNode } from "preact";
import { common, eur, Facts, kwh, locale, money, PartyLink, plain, price, Table } from "../kit/index.ts";
import { explanationWords as words } from "../words/explanation.ts";
import { Disclosure, type Explanation, Sources } from "./listing.tsx";

/** A balance group's imbalance in one quarter-hour, and its price. */
export function Position({ of }: { of: NonNullable<Explanation["position"]> }): VNode {
  const { terms } = locale().words;
  const steps = of.ramp && [of.ramp.beforeKwh, of.ramp.currentKwh, of.ramp.afterKwh].map(kwh).join(" / ");
  return (
    <>
      <Facts
        of={[
          [`${terms.generation} kWh`, kwh(of.generationKwh)],
          [`− ${terms.consumption}`, kwh(of.consumptionKwh)],
          [`+ ${terms.purchases}`, kwh(of.purchasesKwh)],
          [`− ${terms.sales}`, kwh(of.salesKwh)],
          [`+ ${terms.ramp}`, kwh(of.rampKwh)],
          [`= ${terms.imbalance} kWh`, kwh(of.imbalanceKwh)],
          [common.amount, money(of.eur)],
          [`${words.price} EUR/MWh`, price(of.price.eurPerMwh), <Sources key="price" of={of.price.sources} />],
        ]}
      />
      {of.trades.length > 0 && (
        <Disclosure title={words.schedules} isOpen>
          <Table
            rows={of.trades}
            columns={[
              {
                title: words.trade,
                cell: ({ direction, counterparty }) => (
                  <>
                    {direction === "sale" ? words.sale : words.purchase} <PartyLink id={counterparty} />
                  </>
                ),
              },
              { title: common.file, kind: "text", cell: ({ sources }) => <Sources of={sources} /> },
              { title: "kWh", kind: "number", cell: (trade) => kwh(trade.kwh) },
            ]}
          />
          {steps && <small>{words.ramp(steps)}</small>}
        </Disclosure>
      )}
    </>
  );
}

/** What a supplier's shared energy is worth in one quarter-hour. */
export function Valuation({ of }: { of: NonNullable<Explanation["valuation"]> }): VNode | null {
  if (!of.price) return null;
  const { terms } = locale().words;
  return (
    <>
      <Facts
        of={[
          [common.amount, money(of.eur)],
          [`${words.price} EUR/MWh`, price(of.price.eurPerMwh), <Sources key="price" of={of.price.sources} />],
        ]}
      />
      <Table
        rows={of.dcpTypes}
        columns={[
          { title: words.dcpType, cell: ({ dcpType }) => dcpType },
          { title: `${terms.injection} kWh`, kind: "number", cell: ({ injectionKwh }) => kwh(injectionKwh) },
          { title: `${terms.offtake} kWh`, kind: "number", cell: ({ offtakeKwh }) => kwh(offtakeKwh) },
          { title: words.factor, kind: "number", cell: ({ factor }) => plain(factor) },
          { title: words.scaling, kind: "number", cell: ({ scalingEur }) => eur(scalingEur) },
          { title: "EUR", kind: "number", cell: (type) => eur(type.eur) },
        ]}
      />
    </>
  );
}
