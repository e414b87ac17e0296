import type { ComponentChildren } from "preact";
import { decisionWords } from "../words/decisions.ts";
import { deliveryWords, hintWords } from "../words/deliveries.ts";
import { messageWords } from "../words/shell.ts";
import { addressOf, type Query } from "./address.ts";
import { splitMessage } from "./commands.ts";
import { mayOpen } from "./user.ts";

type Place = readonly [label: string, path: string, query?: Query];

const OPERATORS_COMMANDS = ["run", "preview", "recalculate", "release"];

/** A message of the market's. Where it names a command or an option, it shows the portal's way to do the same. */
export function Message({ text }: { text: string }): ComponentChildren {
  return splitMessage(text).map((piece, index) => {
    if (typeof piece === "string") return piece;
    if ("option" in piece) return quoted(fieldFor(piece.option)) ?? piece.text;
    const [label, path = "", query] = placeFor(piece.command, piece.values) ?? [];
    if (label === undefined) return piece.text;
    if (OPERATORS_COMMANDS.includes(piece.command) && !mayOpen("start")) return messageWords.byOperator(label);
    if (!mayOpen(path)) return quoted(label);
    return (
      <a key={index} href={addressOf(path, query)}>
        {quoted(label)}
      </a>
    );
  });
}

function quoted(label: string | undefined): string | undefined {
  return label && `“${label}”`;
}

function placeFor(command: string, [first, second]: readonly string[]): Place | undefined {
  const order = { process: first, period: second === "MONTH" ? undefined : second };
  const places: Record<string, Place> = {
    run: [decisionWords.startRun, "start", order],
    preview: [decisionWords.preview, "start", order],
    recalculate: [decisionWords.recalculate, first ? "run" : "runs", { run: first }],
    release: [decisionWords.release, "run", { run: first }],
    withdraw: [deliveryWords.withdraw, "receipt", { id: first }],
    reinstate: [deliveryWords.reinstate, "receipt", { id: first }],
    invoices: [messageWords.invoices, "invoices"],
    payments: [messageWords.payments, "payments"],
    match: [messageWords.match, "payments"],
    "payment-files": [messageWords.paymentFiles, "payment-files"],
  };
  return Object.hasOwn(places, command) ? places[command] : undefined;
}

function fieldFor(option: string): string | undefined {
  const fields: Record<string, string> = {
    kind: hintWords.priceKind,
    "metering-point": hintWords.meteringPoint,
    direction: hintWords.direction,
    timestamps: hintWords.timestamps,
    "decimal-mark": hintWords.decimalMark,
    "date-order": hintWords.dateOrder,
    unit: hintWords.unit,
    interval: hintWords.interval,
    column: hintWords.column,
    partner: hintWords.party,
    "allow-missing": decisionWords.waive,
    "reopen prices": decisionWords.prices,
    "reopen schedules": decisionWords.schedules,
    "reopen schedules prices": `${decisionWords.schedules}”, “${decisionWords.prices}`,
    reissue: messageWords.reissue,
    "confirm-iban": messageWords.confirmIban,
  };
  return Object.hasOwn(fields, option) ? fields[option] : undefined;
}
