import { readXml } from "../../../domain/formats/read-xml.ts";
import { describeProblem } from "../../../domain/intake/problems.ts";
import { readWith } from "../../support/reading.ts";

/** Reads XML, with its problems as sentences and its series as `kind id direction count total`. */
export async function read(content, options = {}) {
  const result = await readWith(readXml, content, options);
  return {
    ...result,
    totals: result.series.map((one) =>
      [one.kind, one.id, one.direction, one.count, one.total].filter(Boolean).join(" "),
    ),
    values: result.blocks.flatMap((block) => [...block.values]),
    errorText: result.errors.map(describeProblem).join("\n"),
    warningText: result.warnings.map(describeProblem).join("\n"),
  };
}

/** Elements with text, leaving out those that are undefined. */
export function leaves(values) {
  return Object.entries(values)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `<${name}>${value}</${name}>\n`)
    .join("");
}

export function element(name, values, ...nested) {
  return `<${name}>\n${leaves(values)}${nested.join("")}</${name}>\n`;
}
