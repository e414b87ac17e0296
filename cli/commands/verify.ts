import { type Verification, verify } from "../../application/verification/verify.ts";
import { getRun } from "../../storage/runs.ts";
import type { Invocation, Outcome } from "../invocation.ts";
import { counted, list, paragraphs } from "../text/layout.ts";

const MOST_CONSEQUENCES = 10;

export async function action(cli: Invocation, id: string, { version }: { version?: number }): Promise<Outcome> {
  const { platform } = await cli.market();
  const verification = await verify(platform, await getRun(platform.table, id), version);
  const { isVerified } = verification;
  return {
    json: verification,
    text: isVerified ? describePass(verification) : describeFailure(verification),
    isRefused: !isVerified,
  };
}

function describePass({ run, version, checkedFiles, checkedDeliveries, recalculatedFiles }: Verification): string {
  return list(`Version ${version} of ${run} is verified:`, [
    `${counted(checkedFiles, "stored file is", "stored files are")} as published`,
    `${counted(checkedDeliveries, "delivery is", "deliveries are")} stored as the version read them`,
    `${counted(recalculatedFiles, "file comes", "files come")} out the same, byte for byte, when recalculated`,
  ]);
}

function describeFailure({ run, version, problems }: Verification): string {
  const causes = problems.filter(({ kind }) => kind !== "recalculated-otherwise").map(({ message }) => message);
  const files = problems.flatMap(({ kind, file }) => (kind === "recalculated-otherwise" && file ? [file] : []));
  const more = files.splice(MOST_CONSEQUENCES).length;
  return paragraphs(
    `Version ${version} of ${run} does not verify.`,
    list("Faults:", causes),
    list("Files that come out otherwise when recalculated:", more > 0 ? [...files, `and ${more} more`] : files),
  );
}
