import type { VNode } from "preact";
import { Awaited, useAwaited } from "../../explanation/awaited.tsx";
import {
  addressOf,
  Callout,
  Card,
  Columns,
  ContractLink,
  call,
  changeQuery,
  common,
  currentPlace,
  eur,
  Facts,
  KeyFigures,
  kwh,
  Lines,
  Link,
  locale,
  localStart,
  moment,
  money,
  type OutputOf,
  Page,
  type PageProps,
  PointLink,
  plain,
  Stack,
  signOf,
  Table,
  TariffLink,
} from "../../kit/index.ts";
import { billWords as words } from "../../words/bills.ts";
import { invoiceWords } from "../../words/invoices.ts";
import { calculationOf, draftIn, remarksOf } from "./bill.tsx";
import { daysOf, vatRateOf } from "./documents.tsx";

type Contract = OutputOf<"GET /api/runs/{run}/bill/explanation">["contracts"][number];
type Line = Contract["lines"][number];
type Source = Line["sources"][number] & { line?: number };

/** From each line of one contract to its tariff row, values and files; of an invoice or of a draft. */
export function BillExplanationPage({ query }: PageProps): VNode {
  const { contract = "", at, ...bill } = query;
  const { number } = bill;
  const loading = useAwaited(
    (wait) =>
      number === undefined
        ? call("GET /api/runs/{run}/bill/explanation", { ...draftIn(bill), contract, at, wait })
        : call("GET /api/invoices/{number}/bill/explanation", { number, contract, at, wait }),
    query,
  );
  const back = (
    <Link to={number === undefined ? "draft" : "invoice"} query={bill}>
      {number ?? words.draftFor(bill.payer ?? "")}
    </Link>
  );
  return (
    <Page title={words.explanationOf(contract)} above={back} note={words.explanationNote}>
      {at && (
        <Callout tone="info" title={words.quarterHour(moment(at))}>
          <p>
            <button type="button" class="link" onClick={() => changeQuery({ at: undefined })}>
              {words.periodTotal}
            </button>
          </p>
        </Callout>
      )}
      <Awaited of={loading}>
        {({ contracts }) => contracts.map((one) => <Explained key={one.from} contract={one} />)}
      </Awaited>
    </Page>
  );
}

function Explained({ contract }: { contract: Contract }): VNode {
  const { issuer, meteringPoint, netEur, billedBeforeEur, billedEur, lines, readings } = contract;
  const isDifference = signOf(billedBeforeEur) !== 0;
  return (
    <>
      <KeyFigures
        of={[
          [
            common.contract,
            <ContractLink key="id" issuer={issuer} id={contract.contract} />,
            meteringPoint && <PointLink id={meteringPoint} />,
          ],
          [invoiceWords.net, eur(netEur), daysOf(contract)],
          [words.billedBefore, isDifference && money(billedBeforeEur)],
          [words.billedNow, isDifference && money(billedEur)],
        ]}
      />
      {lines.map((line, index) => (
        <LineCard key={index} line={line} contract={contract} />
      ))}
      {readings.length > 0 && <Readings readings={readings} />}
    </>
  );
}

function LineCard({ line, contract }: { line: Line; contract: Contract }): VNode {
  const { description, net, vatRate, tariff, charge, tariffRow, contractRow, quarterHours, origin, sources } = line;
  return (
    <Card title={description} note={remarksOf(line, contract)} actions={<strong>{money(net)}</strong>}>
      <Columns>
        <Facts
          of={[
            [words.calculation, calculationOf(line)],
            [invoiceWords.vatRate, vatRateOf(vatRate)],
            [common.tariff, <TariffLink key="tariff" issuer={contract.issuer} id={tariff} />, charge],
            [words.tariffRow, <Sources key="row" of={[tariffRow]} />],
            [words.contractRow, <Sources key="row" of={[contractRow]} />],
            [words.origin, origin?.description],
            [words.valueFiles, sources.length > 0 && <Sources of={sources} />],
          ]}
        />
        {quarterHours && <QuarterHours listing={quarterHours} />}
      </Columns>
    </Card>
  );
}

function QuarterHours({ listing: { largest, rest } }: { listing: NonNullable<Line["quarterHours"]> }): VNode {
  const { path, query } = currentPlace();
  const hasRest = rest.count > 0;
  return (
    <Stack>
      <Table
        rows={largest}
        columns={[
          {
            title: words.largest,
            cell: (one) => <a href={addressOf(path, { ...query, at: one.start })}>{localStart(one.localStart)}</a>,
            total: hasRest && words.others(plain(rest.count)),
          },
          { title: "kWh", kind: "number", cell: (one) => kwh(one.kwh), total: hasRest && kwh(rest.kwh) },
        ]}
      />
    </Stack>
  );
}

function Readings({ readings }: Pick<Contract, "readings">): VNode {
  const { pdf } = locale().words;
  return (
    <Card title={words.readings}>
      <Table
        rows={readings}
        columns={[
          { title: pdf.meterAndRegister, cell: ({ meter, register }) => [meter, register].filter(Boolean).join(", ") },
          { title: common.period, kind: "text", cell: daysOf },
          { title: pdf.oldReading, kind: "number", cell: ({ valueFrom }) => valueFrom && plain(valueFrom) },
          { title: pdf.newReading, kind: "number", cell: ({ valueTo }) => valueTo && plain(valueTo) },
          { title: pdf.factor, kind: "number", cell: ({ factor }) => factor && plain(factor) },
          { title: "kWh", kind: "number", cell: (one) => kwh(one.kwh) },
          { title: common.files, kind: "text", cell: ({ sources }) => <Sources of={sources} /> },
        ]}
      />
    </Card>
  );
}

function Sources({ of }: { of: readonly Source[] }): VNode {
  return (
    <>
      {of.map(({ file, line, sender, receivedAt }, index) => (
        <div key={index} class="source">
          <Lines
            first={line === undefined ? file : words.fileLine(file, line)}
            second={words.sentBy(sender, moment(receivedAt))}
          />
        </div>
      ))}
    </>
  );
}
