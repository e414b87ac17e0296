import { UnreadableFile } from "../intake/problems.ts";
import type { Reader } from "../intake/reader.ts";
import { holdWhole } from "./archive/streams.ts";
import { linesOfKeys } from "./json-syntax.ts";
import { readMarketJson, resemblesSettings } from "./market-json.ts";
import { utf16Of } from "./sniff.ts";

const EXPECTED = "market.json, Enedis's R63, or the data as CSV; docs/csv-files.md lists the layouts";

/** Reads either of the two kinds of JSON: the market's settings, or Enedis's load curves. */
export const readJson: Reader = async (file, context) => {
  const text = decode(await holdWhole(file, "the JSON document"));
  const document = parsed(text);
  const first: unknown = Array.isArray(document) ? document[0] : document;
  const keys = typeof first === "object" && first !== null && !Array.isArray(first) ? Object.keys(first) : [];
  if (keys.includes("mesures")) return (await import("./enedis-r63.ts")).readR63(document, file.name, context);
  if (resemblesSettings(document)) return readMarketJson(text, context);
  const message = "the file is JSON, but not a market configuration or a load curve";
  throw new UnreadableFile({ message, value: keys.join(", ") || undefined, expected: EXPECTED });
};

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    // This throws with the fault's line, but is made for the few keys of settings.
    if (!text.includes('"mesures"')) linesOfKeys(text);
    const message = `the JSON is faulty or cut off (${(error as Error).message})`;
    throw new UnreadableFile({ message, expected: "the whole file, as it was published" });
  }
}

function decode(bytes: Buffer): string {
  try {
    return new TextDecoder(utf16Of(bytes) ?? "utf-8", { fatal: true }).decode(bytes).replace(/^\uFEFF+/, "");
  } catch {
    throw new UnreadableFile({ message: "the file is neither UTF-8 nor UTF-16", expected: "JSON saved as UTF-8" });
  }
}
