import { findMissing, type MissingSummary } from "../../application/completeness/missing-data.ts";
import { MISSING_HEADER, type Missing, missingLine } from "../../domain/messages/missing.ts";
import { NotFound } from "../../domain/refusal.ts";
import { isMonth, type Period } from "../../domain/time/period.ts";
import { OPERATOR } from "../../storage/platform/resources.ts";
import { readParty } from "../../storage/registers.ts";
import type { Invocation, Outcome } from "../invocation.ts";
import { saveFile } from "../local-files.ts";
import { counted, paragraphs, titledTable } from "../text/layout.ts";
import { missingTable } from "../text/missing.ts";

export async function action(
  cli: Invocation,
  period: Period,
  { party, limit, out }: { party?: string; limit: number; out?: string },
): Promise<Outcome> {
  const { platform } = await cli.market();
  const rows: Missing[] = [];
  let missing: MissingSummary[] = [];
  let count = 0;
  async function* lines(): AsyncGenerator<string> {
    yield MISSING_HEADER;
    const found = findMissing(platform, period, party);
    let next = await found.next();
    for (; !next.done; next = await found.next()) {
      if (++count <= limit) rows.push(next.value);
      yield missingLine(next.value);
    }
    missing = next.value;
  }
  if (out !== undefined) await saveFile(out, lines());
  else for await (const _ of lines());
  if (count === 0 && party !== undefined && party !== OPERATOR && !(await readParty(platform.table, party)))
    throw new NotFound(`"${party}" is not a party of this market.`);

  const text = paragraphs(
    missingTable(missing) || `Nothing is missing for ${period}${party === undefined ? "" : ` from ${party}`}.`,
    titledTable(
      count > rows.length ? `The first ${rows.length} of ${counted(count, "row")}:` : "In detail:",
      ["party", "kind", "subject", "series", "from", "to", "detail"],
      rows.map((row) => [row.party, row.kind, row.subject, row.series, row.from, row.to, row.detail]),
    ),
    out !== undefined && `Wrote ${counted(count, "row")} to ${out}.`,
  );
  return { json: { period, month: isMonth(period) ? period : undefined, missing, count, rows }, text };
}
