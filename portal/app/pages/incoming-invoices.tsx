import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { ProblemTable } from "../deliveries/receipts.tsx";
import {
  Badge,
  Card,
  call,
  common,
  Dialog,
  Download,
  day,
  eur,
  type ItemOf,
  Lines,
  me,
  money,
  Page,
  PagedTable,
  type PageProps,
  PartyFilter,
  PartyLink,
  plain,
  ReceiptLink,
  Stack,
} from "../kit/index.ts";
import { deliveryWords } from "../words/deliveries.ts";
import { exchangeWords as words } from "../words/exchange.ts";
import { menuWords } from "../words/shell.ts";

type Incoming = ItemOf<"GET /api/incoming-invoices">;

const TONES = { "passed on": "good", waiting: "warning", withdrawn: "plain" } as const;

export function IncomingInvoicesPage({ query: { party } }: PageProps): VNode {
  return (
    <Page title={menuWords.incomingInvoices} note={words.incomingNote} actions={<PartyFilter />}>
      <Card>
        <PagedTable<Incoming>
          load={(after) => call("GET /api/incoming-invoices", { party, after })}
          inputs={party}
          empty={words.noIncoming}
          columns={[
            { title: common.number, cell: numberOf },
            { title: common.issuer, cell: issuerOf },
            {
              title: words.recipient,
              cell: ({ recipient, addressedTo }) => (recipient ? <PartyLink id={recipient} /> : addressedTo),
            },
            { title: common.due, cell: ({ dueOn }) => day(dueOn) },
            { title: words.gross, kind: "number", cell: amountOf },
            {
              title: common.status,
              cell: (invoice) => (
                <Lines
                  first={<Badge tone={TONES[invoice.status]}>{words[invoice.status]}</Badge>}
                  second={invoice.findings.length > 0 && <Findings invoice={invoice} />}
                />
              ),
            },
          ]}
        />
      </Card>
    </Page>
  );
}

/** A partner reads only its own outbox, and only its own receipts. */
function isOpenTo(party: string): boolean {
  return (me().party ?? party) === party;
}

function numberOf({ number, recipient, outboxFile, cancels, cancelledBy, isCopy, isSimulation }: Incoming): VNode {
  const remarks = [
    cancels && words.cancels(cancels),
    cancelledBy && words.cancelledBy(cancelledBy),
    isCopy && words.copy,
    isSimulation && words.simulation,
  ];
  const link =
    recipient &&
    outboxFile &&
    isOpenTo(recipient) &&
    (() => call("GET /api/outbox/link", { party: recipient, name: outboxFile }));
  return (
    <Lines
      first={link ? <Download link={link}>{number}</Download> : number}
      second={remarks.filter(Boolean).join(", ")}
    />
  );
}

function issuerOf({ issuer, sender, receipt }: Incoming): VNode {
  return (
    <Lines
      first={issuer}
      second={isOpenTo(sender) && <ReceiptLink id={receipt}>{deliveryWords.receipt}</ReceiptLink>}
    />
  );
}

function amountOf({ grossEur, tariffCheck }: Incoming): VNode {
  return (
    <Lines
      first={<strong>{eur(grossEur)}</strong>}
      second={tariffCheck && words.recomputed(money(tariffCheck.recomputedNetEur))}
    />
  );
}

function Findings({ invoice: { number, findings, file } }: { invoice: Incoming }): VNode {
  const [isOpen, setOpen] = useState(false);
  const close = (): void => setOpen(false);
  return (
    <>
      <button
        type="button"
        class="link"
        onClick={() => setOpen(true)}
      >{`${words.findings}: ${plain(findings.length)}`}</button>
      {isOpen && (
        <Dialog title={`${words.findings}: ${number}`} onClose={close}>
          <Stack>
            <ProblemTable problems={findings} file={file} />
            <button type="button" onClick={close}>
              {common.close}
            </button>
          </Stack>
        </Dialog>
      )}
    </>
  );
}
