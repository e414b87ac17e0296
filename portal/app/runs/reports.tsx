import type { VNode } from "preact";
import type { RunDetail } from "../api.ts";
import { Card, type Choice, call, common, Download, Filter, type ItemOf, PagedTable, size } from "../kit/index.ts";
import { runWords as words } from "../words/runs.ts";
import { isPreview } from "./processes.ts";

const FIRST_FILES = 10;
const FURTHER_FILES = 100;

/** Of the whole market, or of one party. */
export function ReportsCard({ run, party, version }: { run: RunDetail; party?: string; version?: string }): VNode {
  const set = { run: run.run, party, version: version ? Number(version) : run.version };
  const versions = run.versions.map((one): Choice => [String(one.version), words.version(one.version)]);
  const chooser = (
    <Filter label={words.versionTitle} name="version" choices={versions} fallback={String(run.version)} />
  );
  return (
    <Card title={words.downloads} actions={versions.length > 1 && !isPreview(run) && chooser}>
      <PagedTable<ItemOf<"GET /api/runs/{run}/reports">>
        load={(after) =>
          call("GET /api/runs/{run}/reports", { ...set, after, limit: after ? FURTHER_FILES : FIRST_FILES })
        }
        inputs={set}
        columns={[
          {
            title: common.file,
            kind: "text",
            cell: ({ name }) => (
              <Download link={() => call("GET /api/runs/{run}/reports/link", { ...set, name })}>{name}</Download>
            ),
          },
          { title: words.size, kind: "number", cell: ({ bytes }) => size(bytes) },
        ]}
      />
    </Card>
  );
}
