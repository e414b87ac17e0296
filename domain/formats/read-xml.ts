import { LIMITS } from "../intake/limits.ts";
import { UnreadableFile } from "../intake/problems.ts";
import type { ReadContext, Reader } from "../intake/reader.ts";
import { formatMib } from "./archive/streams.ts";
import { openStatement } from "./camt/read-statement.ts";
import { openConsumptionRecord } from "./consumption-record/read-consumption-record.ts";
import { openDayAheadPrices, openImbalancePrices } from "./prices/read-prices.ts";
import { openR15 } from "./r15/read-r15.ts";
import { openCimSchedule, openEssSchedule } from "./schedules/read-schedule.ts";
import { decodeXml, UNDECODABLE, undecodable } from "./xml/decode.ts";
import type { DocumentReader, OpenDocument } from "./xml/element.ts";
import { ElementParser } from "./xml/element-parser.ts";
import { findRoot, type RootedText } from "./xml/find-root.ts";

const DOCUMENTS = new Map<string, OpenDocument>([
  ["R15", openR15],
  ["ConsumptionRecord", openConsumptionRecord],
  ["ScheduleMessage", openEssSchedule],
  ["ScheduleDocument", openEssSchedule],
  ["Schedule_MarketDocument", openCimSchedule],
  ["Publication_MarketDocument", openDayAheadPrices],
  ["Balancing_MarketDocument", openImbalancePrices],
  ["Document", openStatement],
]);
const INVOICES = ["Invoice", "Cancellation"];

/** What gets sent by mistake, by its root element. */
const FOREIGN_DOCUMENTS: readonly (readonly [root: RegExp, what: string])[] = [
  [/^R151$/, "an R151 flow of daily indexes in Wh, not an R15"],
  [/^R6[3-7][AB]?$/, "an R63 to R67 flow of measurements, not an R15"],
  [/^[CFR]\d{2,3}$/, "another of the grid operator's flows, not an R15"],
  [/^Acknowledgement/, "an acknowledgement, which holds no values"],
  [/^(Confirmation|Anomaly|StatusRequest)/, "a message about a schedule, not the schedule itself"],
  [
    /^(CMNotification|CPNotification|CMRevoke|CMRequest|MasterData|ECMPList)$/,
    "an ebUtilities message without energy values",
  ],
  [/^html$/i, "an HTML page, perhaps saved in place of a download"],
  [/^Workbook$/, "an XML spreadsheet, which has to be saved as .xlsx or CSV"],
  [/^schema$/, "an XML schema, which holds no values"],
  [/^Envelope$/, "a SOAP envelope, from which the document has to be taken out"],
];

/** Reads any XML market document, which it tells by the root element. */
export const readXml: Reader = async (file, context) => {
  const text = decodeXml(file);
  try {
    const { root, slices } = await findRoot(text);
    if (root && INVOICES.includes(root.name)) return await readInvoice(slices, context);
    const reader = readerFor(root, context);
    const parser = new ElementParser(reader);
    for await (const slice of slices) {
      parser.write(slice);
      await context.sink.drain();
    }
    return reader.finish(parser.end());
  } finally {
    await text.return(undefined);
  }
};

function readerFor(root: RootedText["root"], context: ReadContext): DocumentReader {
  // Without a root, parsing goes on only to name the fault.
  if (!root) return { finish: refuseRoot };
  return DOCUMENTS.get(root.name)?.(context) ?? refuseRoot(root);
}

function refuseRoot({ name, line }: { name: string; line: number }): never {
  const what = FOREIGN_DOCUMENTS.find(([root]) => root.test(name))?.[1] ?? "not a known market document";
  const expected = `one of ${[...DOCUMENTS.keys(), ...INVOICES].join(", ")}`;
  throw new UnreadableFile({ line, field: "root element", value: name, message: `the file is ${what}`, expected });
}

/** An invoice is kept and its signature checked as text, so it is not streamed. */
async function readInvoice(slices: AsyncIterable<string>, context: ReadContext): Promise<string> {
  let xml = "";
  for await (const slice of slices) {
    xml += slice;
    if (xml.length <= LIMITS.wholeDocumentBytes) continue;
    const expected = `at most ${formatMib(LIMITS.wholeDocumentBytes)}`;
    throw new UnreadableFile({ message: "the invoice is too large", expected });
  }
  const damage = xml.indexOf(UNDECODABLE);
  if (damage >= 0) throw undecodable(xml.slice(0, damage).split("\n").length);
  const { readIncomingInvoice } = await import("./invoice/read-incoming.ts");
  return readIncomingInvoice(xml.trimStart(), context);
}
