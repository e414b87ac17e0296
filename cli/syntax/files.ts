import { path, period, wholeNumber, withHintOptions } from "../arguments.ts";
import type { Define } from "./define.ts";
import { by } from "./define.ts";

export function defineFiles(define: Define): void {
  withHintOptions(
    define(
      "inspect",
      "read and check a file without storing it",
      () => import("../commands/inspect.ts"),
      "market optional",
    )
      .argument("<file>")
      .option("--time-zone <zone>", "for local times (default: the market's, else Europe/Vienna)"),
  );
  withHintOptions(
    define(
      "upload",
      "drop files in the inbox and wait for their receipts",
      () => import("../commands/upload.ts"),
      "ingesting",
    )
      .argument("<file...>", "files, or folders of files")
      .option("--partner <id>", "whose inbox (default: the operator's)"),
  );
  define("receipt", "show a file's receipt in full", () => import("../commands/receipt.ts")).argument(
    "<id>",
    "as status lists it",
  );
  for (const [action, summary] of [
    ["withdraw", "take a delivery out of all later calculations"],
    ["reinstate", "let a withdrawn delivery count again"],
  ] as const)
    define(action, summary, async () => (await import("../commands/withdraw.ts")).deciding(action))
      .argument("<receipt>", "its id, as status lists it")
      .requiredOption("--reason <text>", "why")
      .option("--partner <id>", "act as this sender (default: as the operator)")
      .addOption(by());
  define(
    "missing",
    "list, per partner, the data that a month or quarter still lacks",
    () => import("../commands/missing.ts"),
  )
    .argument("<period>", "such as 2024-10 or 2024-Q4", period)
    .option("--party <id>", "only this partner")
    .option("--limit <count>", "how many rows to list", wholeNumber(1, 1_000_000), 50)
    .option("--out <file>", "also write all rows as CSV", path);
}
