import { randomUUID } from "node:crypto";
import { existsSync, statSync } from "node:fs";
import { basename } from "node:path";
import { Refusal } from "../../domain/refusal.ts";
import { recordDecision } from "../../storage/decisions.ts";
import { type ActorOption, actorOf } from "../actor.ts";
import { writeBackup } from "../backup/write-backup.ts";
import type { EmbeddedMarket } from "../embedded/market.ts";
import { type Invocation, type Outcome, WrongUsage } from "../invocation.ts";
import { counted } from "../text/layout.ts";

export interface BackupOptions extends ActorOption {
  readonly replace?: boolean;
  readonly reason?: string;
}

export async function action(cli: Invocation, file: string, options: BackupOptions): Promise<Outcome> {
  if (cli.options.stack !== undefined)
    throw new WrongUsage(
      "backup is for an embedded market. A deployed one has point-in-time recovery and versioned buckets.",
    );
  if (existsSync(file) && !statSync(file).isFile()) throw new Refusal(`${file} is not a file. Name the file to write.`);
  if (existsSync(file) && !options.replace) throw new Refusal(`${file} exists. Choose another name, or add --replace.`);
  const market = (await cli.existingMarket()) as EmbeddedMarket | undefined;
  if (!market) throw new Refusal(`There is no market in ${cli.folder}.`);
  const summary = await writeBackup(market, file);
  const { takenAt: at, items, objects, missingObjects, secrets } = summary;
  const decision = { id: randomUUID(), at, by: actorOf(options), reason: options.reason };
  await recordDecision(market.platform.table, { ...decision, action: "backup", subject: basename(file) });
  const lines = [
    `${file} holds the market as of ${at}: ${counted(items, "item")} and ${counted(objects, "file")}.`,
    secrets.length > 0 &&
      `It is not encrypted and holds the secrets ${secrets.join(" and ")}. Keep it as safe as them.`,
    missingObjects > 0 && `It lacks ${counted(missingObjects, "file")} that had been removed from the market's folder.`,
  ];
  return { json: { file, ...summary }, text: lines.filter(Boolean).join("\n") };
}
