import { parseArgs } from "node:util";
import { chosen, describeMachine } from "../report.ts";
import { billing } from "./billing.ts";
import { clearings } from "./clearings.ts";
import { dailyFiles } from "./daily-files.ts";
import { forwarding } from "./forwarding.ts";
import { largeFiles } from "./large-files.ts";
import type { Measured } from "./measured.ts";
import { slowFormats } from "./slow-formats.ts";

/* `npm run bench:growth -- [--json] [--files count] [--invoices count] [name...]`: how time, memory and requests grow. It fails if a bound is passed. */

const { values: options, positionals } = parseArgs({
  options: {
    json: { type: "boolean" },
    files: { type: "string", default: "100000" },
    invoices: { type: "string", default: "2000" },
  },
  allowPositionals: true,
});
for (const name of ["files", "invoices"] as const)
  if (!/^[1-9]\d*$/.test(options[name])) throw new Error(`--${name} takes a whole number, not "${options[name]}"`);

const PARTS = {
  clearings,
  forwarding,
  largeFiles,
  slowFormats,
  dailyFiles: () => dailyFiles(Number(options.files)),
  billing: () => billing(Number(options.invoices)),
};
const results: Record<string, Measured> = {};
if (!options.json) console.log(`On ${describeMachine()}.`);
for (const name of chosen(PARTS, positionals)) {
  results[name] = await PARTS[name]();
  const { tables, bounds } = results[name];
  if (Object.values(bounds ?? {}).some(({ measured, most }) => measured > most)) process.exitCode = 1;
  if (options.json) continue;
  for (const [title, rows] of Object.entries({ ...tables, ...(bounds && { Bounds: bounds }) })) {
    console.log(`\n${title}`);
    console.table(rows);
  }
}
if (options.json) console.log(JSON.stringify({ machine: describeMachine(), results }, undefined, 2));
