import { Option } from "commander";
import { month, path, wholeNumber } from "../arguments.ts";
import { TEMPLATE_NAMES } from "../init/template.ts";
import type { Define } from "./define.ts";
import { by } from "./define.ts";

export function defineStart(define: Define): void {
  define(
    "init",
    "write example files to edit, and print the commands that invoice them",
    () => import("../commands/init.ts"),
    "market optional",
  )
    .argument("<dir>", "where to write them", path)
    .addOption(
      new Option("--template <name>", "whose files: an energy community's, a grid operator's or a clearing agent's")
        .choices(TEMPLATE_NAMES)
        .makeOptionMandatory(),
    )
    .option("--month <month>", "such as 2024-10 (default: the latest that can be invoiced)", month);
  define(
    "demo",
    "build a sample market, settle it and write every run's reports",
    () => import("../commands/demo.ts"),
    "market optional",
  ).option("--out <dir>", "where to write its files and reports", path, "gridsettle-demo");
  define(
    "serve",
    "serve the portal, run the daily schedule and watch an inbox folder",
    () => import("../commands/serve.ts"),
    "market optional",
  )
    .option("--port <port>", "on 127.0.0.1 (default: a free one)", wholeNumber(0, 65_535))
    .option("--inbox <dir>", "the watched folder (default: inbox in the market's folder)", path)
    .option("--as <id>", "show the portal as this party or customer sees it (an issuer's own customer is ISSUER~ID)")
    .option("--role <role>", "show it as operator, finance, partner or customer (default: by --as, else operator)");
}

export function defineMaintenance(define: Define): void {
  define(
    "reread",
    "read R15 files again that are stored without their registers",
    () => import("../commands/reread.ts"),
  ).addOption(by());
  define("replay", "process again the files that ended as dead letters", () => import("../commands/replay.ts"));
  define(
    "backup",
    "write an embedded market to one file, also while it is in use",
    () => import("../commands/backup.ts"),
    "market optional",
  )
    .argument("<file>", "where to write it", path)
    .option("--replace", "write over a file of that name")
    .option("--reason <text>", "why")
    .addOption(by());
  define(
    "restore",
    "bring an embedded market back from a backup",
    () => import("../commands/restore.ts"),
    "market optional",
  )
    .argument("<file>", "the backup", path)
    .option("--replace", "set aside the market that is in the folder")
    .option("--reason <text>", "why")
    .addOption(by());
}
