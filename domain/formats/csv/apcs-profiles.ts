import { UnreadableFile } from "../../intake/problems.ts";
import type { ReadContext } from "../../intake/reader.ts";
import type { SourceFile } from "../../intake/source-file.ts";
import type { Fields } from "./fields.ts";
import { type Layout, unused } from "./layout.ts";
import { apcsProfiles } from "./layouts/published-profiles.ts";
import { findCsvHeader } from "./read-csv.ts";
import { readPart, readTable } from "./read-table.ts";

const CATEGORIES = /(^|\/)kategorien\.csv$/i;
const FORMAT = "apcs-profiles";

export function isApcsProfileArchive(members: readonly SourceFile[]): boolean {
  return members.some(({ name }) => CATEGORIES.test(name));
}

/** Reads APCS's archive of synthetic load profiles: the values by number, and Kategorien.csv with their names. */
export async function readApcsProfiles(members: readonly SourceFile[], context: ReadContext): Promise<string> {
  const { problems, sink } = context;
  const read = (member: SourceFile, layout: Layout): Promise<string> =>
    readPart(member.name, problems, async () => readTable(await findCsvHeader(member, [layout], problems), context));
  const lists = members.filter(({ name }) => CATEGORIES.test(name));
  const values = members.filter((member) => !lists.includes(member) && /\.csv$/i.test(member.name));
  if (values.length === 0) {
    const expected = "a CSV file with Typnummer;Zeit;Wert beside it";
    throw new UnreadableFile({ message: "the archive holds Kategorien.csv but no profiles", expected });
  }
  for (const { name } of members.filter((member) => !lists.includes(member) && !values.includes(member))) {
    problems.warn({ message: "the member is no CSV file and is not read", value: name });
  }

  const names = new Map<string, string>();
  sink.document({});
  for (const member of lists) await read(member, categories(names));
  for (const member of values) await read(member, apcsProfiles(names));
  return FORMAT;
}

function categories(names: Map<string, string>): Layout {
  const read = (fields: Fields): void => {
    const number = fields.number("typnummer");
    const name = fields.required("typname");
    if ((names.get(number) ?? name) !== name) throw fields.fault("typnummer", "the number has two names", "one name");
    names.set(number, name);
  };
  return {
    format: FORMAT,
    title: "APCS profile categories",
    isForeign: true,
    columns: { typnummer: {}, typname: {}, typtext: unused(/^typtext$/) },
    open: () => ({ read }),
  };
}
