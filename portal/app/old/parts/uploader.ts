import { call, type InputOf, type Me, poll, reach } from "../api.ts";
import { type Child, fill, h } from "../dom.ts";
import { counted } from "../format.ts";
import { addressOf } from "../place.ts";
import { card, failure, link, loading } from "./blocks.ts";
import { type Choice, labelled, select } from "./controls.ts";
import type { Receipt } from "./receipts.ts";
import { outcomeOf, problemTable, receiptBadge } from "./receipts.ts";

type Terms = Pick<InputOf<"POST /api/uploads">, "party" | "hints">;

const PROBLEMS_SHOWN = 5;

export function uploadCard(me: Me, parties: readonly Choice[], onReceipt: () => void): HTMLElement {
  const sender = select("party", [["", "The operator"], ...parties]);
  const hints = hintFields();
  const results = h("div", { class: "stack", "aria-live": "polite" });
  let lastInTurn: Promise<unknown> = Promise.resolve();
  const take = (files: readonly File[]): void => {
    const given = [...new FormData(hints)].filter(([, value]) => value !== "");
    const terms = { party: sender.value || undefined, hints: Object.fromEntries(given) };
    // `market.json` says how the others are read, and each file is checked against those before it.
    const rank = ({ name }: File): number => (/\.json$/i.test(name) ? 0 : 1);
    for (const file of files.toSorted((left, right) => rank(left) - rank(right))) {
      const entry = h("article", { class: "entry" }, loading(`${file.name} is waiting for its turn…`));
      results.append(entry);
      lastInTurn = lastInTurn.then(() => deliver(file, terms, entry, me)).then(onReceipt);
    }
  };
  const options = h("details", {}, h("summary", {}, "Options for a file that leaves something open"), hints);
  return card("Deliver files", [dropZone(take), options, results], {
    note: "A file's kind is told from its content. One error rejects the whole file.",
    aside: parties.length > 0 && labelled("Deliver as", sender),
  });
}

function dropZone(take: (files: readonly File[]) => void): HTMLElement {
  const input = h("input", { type: "file", multiple: true });
  input.addEventListener("change", () => {
    take([...(input.files ?? [])]);
    input.value = "";
  });
  const zone = h("label", { class: "drop" }, input, h("span", {}, "Drop files here, or ", h("u", {}, "choose them")));
  for (const name of ["dragover", "dragleave", "drop"] as const) {
    zone.addEventListener(name, (event) => {
      event.preventDefault();
      zone.classList.toggle("over", name === "dragover");
      if (name === "drop") take([...(event.dataTransfer?.files ?? [])]);
    });
  }
  return zone;
}

function hintFields(): HTMLFormElement {
  const choice = (text: string, name: string, choices: Record<string, string>): HTMLElement =>
    labelled(text, select(name, [["", "As the file says"], ...Object.entries(choices)]));
  const asNamed = (values: string[]): Record<string, string> => Object.fromEntries(values.map((one) => [one, one]));
  return h(
    "form",
    { class: "row", onsubmit: (event) => event.preventDefault() },
    choice("Price", "priceKind", { imbalance: "Imbalance", reference: "Reference" }),
    labelled("Metering point", h("input", { name: "meteringPoint" })),
    choice("Direction", "direction", { consumption: "Consumption", generation: "Generation" }),
    choice("Timestamps mark", "timestamps", { start: "The start", end: "The end" }),
    choice("Decimal mark", "decimalMark", { ".": "Point", ",": "Comma" }),
    choice("Date order", "dateOrder", { dmy: "Day first", mdy: "Month first" }),
    choice("Unit", "unit", asNamed(["Wh", "kWh", "MWh", "W", "kW", "MW", "EUR/MWh", "EUR/kWh", "ct/kWh"])),
    choice("A row covers", "interval", asNamed(["5min", "10min", "15min", "30min", "60min", "day"])),
    labelled("Column to read", h("input", { name: "column" })),
  );
}

async function deliver(file: File, terms: Terms, entry: HTMLElement, me: Me): Promise<void> {
  let state = "was not delivered";
  try {
    fill(entry, loading(`Sending ${file.name}…`));
    const { url, upload } = await call("POST /api/uploads", { ...terms, name: file.name, bytes: file.size });
    const sent = await reach(url, { method: "PUT", body: file });
    if (!sent.ok) throw new Error(`The inbox answered with status ${sent.status}.`);
    state = "has arrived, but its receipt could not be fetched";
    const checking = loading(`${file.name} has arrived and is being checked…`);
    fill(entry, checking);
    const asked = { party: terms.party, upload };
    const receipt = await poll(checking, async () => (await call("GET /api/uploads/receipt", asked)).receipt);
    if (receipt) fill(entry, summaryOf(receipt, me));
  } catch (error) {
    fill(entry, h("p", {}, h("strong", {}, file.name), ` ${state}.`), failure(error));
  }
}

function summaryOf(receipt: Receipt, { timeZone }: Me): Child {
  const { errors, warnings, warningCount } = receipt;
  const problems = errors.length > 0 ? errors : warnings;
  const count = errors.length > 0 ? counted(errors.length, "error") : counted(warningCount, "warning");
  return [
    h("p", {}, h("strong", {}, receipt.file), " ", receiptBadge(receipt), " ", outcomeOf(receipt, timeZone)),
    problems.length > 0 && problemTable(problems.slice(0, PROBLEMS_SHOWN), receipt),
    h(
      "p",
      {},
      link(addressOf("receipt", { id: receipt.id }), problems.length > 0 ? `Receipt with ${count}` : "Receipt"),
    ),
  ];
}
