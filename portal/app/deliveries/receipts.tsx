import type { VNode } from "preact";
import { Badge, Lines, Message, moment, plain, type Receipt, Table, wordFor } from "../kit/index.ts";
import { countWords, deliveryWords as words } from "../words/deliveries.ts";

type Problem = Receipt["errors"][number];
type Arrival = Omit<Receipt, "errors" | "warnings">;

const TONES = { accepted: "good", duplicate: "plain", rejected: "bad", withdrawn: "warning" } as const;

export function ReceiptBadge({ receipt }: { receipt: Arrival }): VNode {
  const state = receipt.withdrawn ? "withdrawn" : receipt.status;
  return <Badge tone={TONES[state]}>{words[state]}</Badge>;
}

export function outcomeOf({ status, counts, duplicateOf }: Arrival): string {
  if (status === "rejected") return words.nothingCounts;
  if (duplicateOf) return words.sameAs(duplicateOf.file, moment(duplicateOf.receivedAt));
  const parts = Object.entries(counts).map(([what, count]) => `${wordFor(countWords, what)}: ${plain(count)}`);
  return parts.join(" · ") || words.nothingStored;
}

/** `file` is the delivery's name, which a place need not repeat. */
export function ProblemTable({
  problems,
  file,
  first,
}: {
  problems: readonly Problem[];
  file: string;
  first?: number;
}): VNode {
  const placeOf = ({ file: member, line, segment, field }: Problem): VNode => {
    const parts = [
      member !== file && member,
      line && `${words.line}\u00a0${line}`,
      segment && `${words.segment}\u00a0${segment}`,
    ];
    return <Lines first={parts.filter(Boolean).join(", ") || words.wholeFile} second={field} />;
  };
  return (
    <Table
      rows={problems}
      first={first}
      columns={[
        { title: words.where, cell: placeOf },
        { title: words.what, kind: "text", cell: causeOf },
      ]}
    />
  );
}

function causeOf({ message, value, expected }: Problem): VNode {
  return (
    <>
      <p>
        <Message text={message} />
      </p>
      {value !== undefined && (
        <small>
          {words.found} {value === "" ? words.blank : <code>{value}</code>}
        </small>
      )}
      {expected && (
        <small>
          {words.expected} <Message text={expected} />
        </small>
      )}
    </>
  );
}
