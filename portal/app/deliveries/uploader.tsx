import type { VNode } from "preact";
import { useRef, useState } from "preact/hooks";
import {
  Card,
  type Choice,
  common,
  deliver,
  Failure,
  Field,
  FieldGrid,
  me,
  type Receipt,
  ReceiptLink,
  refresh,
  Spinner,
  usePartyChoices,
} from "../kit/index.ts";
import { hintWords, deliveryWords as words } from "../words/deliveries.ts";
import { outcomeOf, ProblemTable, ReceiptBadge } from "./receipts.tsx";

interface Upload {
  readonly file: File;
  readonly receipt?: Receipt;
  readonly error?: unknown;
}

const FIRST_PROBLEMS = 5;

/** Those without values take text. */
const HINTS = {
  priceKind: ["imbalance", "reference"],
  meteringPoint: undefined,
  direction: ["consumption", "generation"],
  timestamps: ["start", "end"],
  decimalMark: [".", ","],
  dateOrder: ["dmy", "mdy"],
  unit: ["Wh", "kWh", "MWh", "W", "kW", "MW", "EUR/MWh", "EUR/kWh", "ct/kWh"],
  interval: ["5min", "10min", "15min", "30min", "60min", "day"],
  column: undefined,
};

export function Uploader(): VNode {
  const parties = usePartyChoices();
  const form = useRef<HTMLFormElement>(null);
  const lastInTurn = useRef<Promise<void>>(Promise.resolve());
  const [uploads, setUploads] = useState<readonly Upload[]>([]);
  const take = (files: readonly File[]): void => {
    const given = [...new FormData(form.current ?? undefined)].filter(([, value]) => value !== "");
    const { party, ...hints } = Object.fromEntries(given) as Record<string, string>;
    // `market.json` says how the others are read, and each file is checked against those before it.
    const rank = ({ name }: File): number => (/\.json$/i.test(name) ? 0 : 1);
    for (const file of files.toSorted((left, right) => rank(left) - rank(right))) {
      const waiting = { file };
      setUploads((all) => [...all, waiting]);
      lastInTurn.current = lastInTurn.current.then(async () => {
        const outcome = await deliver(file, party, hints).then(
          (receipt) => ({ receipt }),
          (error: unknown) => ({ error }),
        );
        setUploads((all) => all.map((one) => (one === waiting ? { file, ...outcome } : one)));
        refresh();
      });
    }
  };
  const sender = <Field label={hintWords.party} name="party" choices={[["", common.operator], ...parties]} />;
  return (
    <form ref={form} onSubmit={(event) => event.preventDefault()}>
      <Card title={words.deliver} note={words.deliverNote} actions={me().party === undefined && sender}>
        <DropZone onFiles={take} />
        <details>
          <summary>{words.options}</summary>
          <HintFields />
        </details>
        <div class="stack" aria-live="polite">
          {uploads.map((upload, index) => (
            <article key={index} class="entry">
              <Outcome {...upload} />
            </article>
          ))}
        </div>
      </Card>
    </form>
  );
}

function DropZone({ onFiles }: { onFiles: (files: readonly File[]) => void }): VNode {
  const [isOver, setOver] = useState(false);
  const drag = (event: DragEvent): void => {
    event.preventDefault();
    setOver(event.type === "dragover");
    if (event.type === "drop") onFiles([...(event.dataTransfer?.files ?? [])]);
  };
  const choose = (input: HTMLInputElement): void => {
    onFiles([...(input.files ?? [])]);
    input.value = "";
  };
  return (
    <label class={isOver ? "drop over" : "drop"} onDragOver={drag} onDragLeave={drag} onDrop={drag}>
      <input type="file" multiple onChange={(event) => choose(event.currentTarget)} />
      {words.drop}
    </label>
  );
}

function HintFields(): VNode {
  const names: Readonly<Record<string, string>> = hintWords;
  const choicesOf = (values: readonly string[]): Choice[] => [
    ["", hintWords.asFileSays],
    ...values.map((value): Choice => [value, names[value] ?? value]),
  ];
  return (
    <FieldGrid>
      {Object.entries(HINTS).map(([name, values]) => (
        <Field key={name} name={name} label={names[name] ?? name} choices={values && choicesOf(values)} />
      ))}
    </FieldGrid>
  );
}

function Outcome({ file, receipt, error }: Upload): VNode {
  if (error !== undefined)
    return (
      <>
        <p>{words.noReceipt(file.name)}</p>
        <Failure error={error} />
      </>
    );
  if (!receipt) return <Spinner text={words.beingChecked(file.name)} />;
  const problems = receipt.errors.length > 0 ? receipt.errors : receipt.warnings;
  return (
    <>
      <p>
        <ReceiptLink id={receipt.id}>{receipt.file}</ReceiptLink> <ReceiptBadge receipt={receipt} />{" "}
        {outcomeOf(receipt)}
      </p>
      {problems.length > 0 && <ProblemTable problems={problems} file={receipt.file} first={FIRST_PROBLEMS} />}
    </>
  );
}
