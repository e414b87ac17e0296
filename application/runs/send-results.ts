import pMap from "p-map";
import { invariant } from "../../domain/refusal.ts";
import { NOTICE_FILE, noticeOf, recipientsOf } from "../../domain/runs/notice.ts";
import type { Run, Version } from "../../domain/runs/run.ts";
import { sendFiles } from "../../storage/outbox.ts";
import { partyReportsOf } from "../../storage/party-reports.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { readResult, versionOf } from "../../storage/versions.ts";
import { copyingSender, type Dispatch } from "../calculation/report-sender.ts";
import { mailOnce } from "../mail/mail-once.ts";
import { processNamed } from "../processes/lookup.ts";

const NOTICES_PER_ITEM = 200;
const CONCURRENT_MAILS = 4;
const STATEMENT_FILE = "statement.html";

export interface SendingPlan {
  readonly folder: string;
  readonly version: number;
  /** One for each batch of files. */
  readonly items: readonly number[];
}

/** An execution that another has overtaken gets the last version, and no items. */
export async function planSending(platform: Platform, run: Run): Promise<SendingPlan> {
  const version = versionOf(run, Math.min(run.distributed + 1, run.versions.length));
  const batches = version.number > run.distributed ? await batchesOf(platform, run, version) : [];
  return { folder: version.folder, version: version.number, items: [...batches.keys()] };
}

export async function send(platform: Platform, run: Run, folder: string, item: number): Promise<void> {
  const version = run.versions.find((one) => one.folder === folder);
  invariant(version, `${folder} must be a published version of ${run.id}`);
  await (await batchesOf(platform, run, version))[item]?.();
}

/** The process sends its reports in its own way. Statements and notices go out alike for every process. */
async function batchesOf(platform: Platform, run: Run, version: Version): Promise<(() => Promise<void>)[]> {
  const [sender, files, result] = await Promise.all([
    processNamed(run.process).reports.loadSender(),
    partyReportsOf(platform.reports, version),
    readResult(platform.reports, version),
  ]);
  const dispatch: Omit<Dispatch, "files"> = { version, folder: `runs/${run.id}/v${version.number}/` };
  const { statements = [], reports = [] } = Object.groupBy(files, ({ name }) =>
    name === STATEMENT_FILE ? "statements" : "reports",
  );
  const notify = async (parties: readonly string[]): Promise<void> => {
    const own = statements.filter(({ party }) => parties.includes(party));
    await copyingSender.send(platform, { ...dispatch, files: own });
    const notices = parties.map((party) => {
      const notice = noticeOf(run, version, result, party, own.find((file) => file.party === party)?.name);
      return { party, name: `${dispatch.folder}${NOTICE_FILE}`, content: `${JSON.stringify(notice, undefined, 2)}\n` };
    });
    await sendFiles(platform, notices);
    const mail = ({ party, name: file }: (typeof notices)[number]): Promise<void> => {
      const values = { ...noticeOf(run, version, result, party), notices: [], file };
      return mailOnce(platform, {
        key: `publication/${run.id}/v${version.number}`,
        party,
        kind: "publication",
        values,
      });
    };
    await pMap(notices, mail, { concurrency: CONCURRENT_MAILS });
  };
  const recipients = Map.groupBy(recipientsOf(result), (_, index) => Math.floor(index / NOTICES_PER_ITEM));
  return [
    ...sender.batchesOf(reports).map((batch) => () => sender.send(platform, { ...dispatch, files: batch })),
    ...[...recipients.values()].map((parties) => () => notify(parties)),
  ];
}
