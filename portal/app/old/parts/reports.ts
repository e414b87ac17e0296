import { call, type OutputOf, type RunDetail } from "../api.ts";
import type { Child } from "../dom.ts";
import { size } from "../format.ts";
import { card, later } from "./blocks.ts";
import { download, filter } from "./controls.ts";
import { column, pagedTable } from "./table.ts";

type Report = OutputOf<"GET /api/runs/{run}/reports">["items"][number];

const AT_A_TIME = 10;

/** Of the whole market, or of one party. */
export function reportsCard(
  { run, status, versions, version: latest }: RunDetail,
  party?: string,
  chosen?: string,
): Child {
  const set = { run, party, version: chosen ? Number(chosen) : latest };
  const fetched = ({ name }: Report): Child =>
    download(name, () => call("GET /api/runs/{run}/reports/link", { ...set, name }));
  const files = later(() =>
    pagedTable(
      [column("File", fetched), column<Report>("Size", ({ bytes }) => size(bytes), "number")],
      (after) => call("GET /api/runs/{run}/reports", { ...set, after, limit: after ? 100 : AT_A_TIME }),
      "There are no reports.",
    ),
  );
  const choices = versions.map(({ version }) => [String(version), `Version ${version}`] as const);
  const aside =
    versions.length > 1 && status !== "previewed" && filter("Version", "version", choices, String(set.version));
  return card("Downloads", files, { aside });
}
