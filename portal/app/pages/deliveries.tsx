import type { VNode } from "preact";
import { ReceiptBadge } from "../deliveries/receipts.tsx";
import { Uploader } from "../deliveries/uploader.tsx";
import {
  Card,
  call,
  common,
  type ItemOf,
  Lines,
  may,
  me,
  moment,
  Page,
  PagedTable,
  type PageProps,
  PartyFilter,
  PartyLink,
  plain,
  ReceiptLink,
} from "../kit/index.ts";
import { deliveryWords as words } from "../words/deliveries.ts";
import { menuWords } from "../words/shell.ts";

type Delivery = ItemOf<"GET /api/deliveries">;

export function DeliveriesPage({ query: { party } }: PageProps): VNode {
  return (
    <Page title={menuWords.deliveries}>
      {may("POST /api/uploads") && <Uploader />}
      <Card
        title={words.received}
        note={words.timesIn(me().timeZone)}
        actions={<PartyFilter label={words.sender} also={[["operator", common.operator]]} />}
      >
        <PagedTable<Delivery>
          load={(after) => call("GET /api/deliveries", { party, after, limit: 25 })}
          inputs={party}
          empty={words.none}
          columns={[
            {
              title: common.file,
              kind: "text",
              cell: ({ id, file, format }) => (
                <Lines first={<ReceiptLink id={id}>{file}</ReceiptLink>} second={format} />
              ),
            },
            me().party === undefined && { title: words.sender, cell: ({ sender }) => <PartyLink id={sender} /> },
            { title: words.received, cell: ({ receivedAt }) => moment(receivedAt) },
            {
              title: common.status,
              cell: (delivery) => <Lines first={<ReceiptBadge receipt={delivery} />} second={problemsOf(delivery)} />,
            },
          ]}
        />
      </Card>
    </Page>
  );
}

function problemsOf({ errorCount, warningCount }: Delivery): string | false {
  if (errorCount > 0) return `${words.errors}: ${plain(errorCount)}`;
  return warningCount > 0 && `${words.warnings}: ${plain(warningCount)}`;
}
