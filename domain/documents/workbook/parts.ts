import { strFromU8, strToU8, type Unzipped } from "fflate";
import { invariant } from "../../refusal.ts";

/* The library that writes the workbook has no options for some parts of it, so they are put into its XML. */

export function replaceIn(files: Unzipped, name: string, part: RegExp, by: (found: string) => string): void {
  const xml = strFromU8(files[name] as Uint8Array);
  invariant(part.test(xml), `${name} of the workbook has no ${part.source}`);
  files[name] = strToU8(xml.replace(part, by));
}

export function escaped(text: string): string {
  return text.replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`);
}
