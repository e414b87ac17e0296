import type { VNode } from "preact";
import type { Run } from "../api.ts";
import { ButtonLink, Card, call, common, Page, PagedTable } from "../kit/index.ts";
import { withProcesses } from "../runs/processes.ts";
import { NamedRun, outlookOf, RunBadge } from "../runs/status.tsx";
import { decisionWords } from "../words/decisions.ts";
import { runWords as words } from "../words/runs.ts";
import { menuWords } from "../words/shell.ts";

export function RunsPage(): VNode {
  return (
    <Page
      title={menuWords.runs}
      actions={
        <ButtonLink to="start" isPrimary>
          {decisionWords.startRun}
        </ButtonLink>
      }
    >
      <Card>
        <PagedTable<Run>
          load={(after) => withProcesses(call("GET /api/runs", { after }))}
          empty={words.none}
          columns={[
            { title: common.run, cell: (run) => <NamedRun run={run} /> },
            { title: common.status, cell: (run) => <RunBadge run={run} /> },
            { title: words.versionTitle, kind: "number", cell: ({ version }) => version || "–" },
            { title: words.outlook, kind: "text", cell: outlookOf },
          ]}
        />
      </Card>
    </Page>
  );
}
