import { heapForFile } from "../../application/heap.ts";
import { archiveKeys } from "../../application/ingest/archive-keys.ts";
import { fileOnDisk } from "../../application/ingest/local-file.ts";
import { type Inspection, inspectFile, type ReadOptions } from "../../domain/formats/read-delivery.ts";
import { DEFAULT_CONFIG } from "../../domain/market/config.ts";
import { Zone } from "../../domain/time/zone.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { type HintOptions, hintsOf } from "../arguments.ts";
import { readSecretFile } from "../embedded/secrets.ts";
import { type Invocation, type Outcome, WrongUsage } from "../invocation.ts";
import { filesAt } from "../local-files.ts";
import { paragraphs, table } from "../text/layout.ts";
import { describeCounts, problemLines } from "../text/receipts.ts";
import { describeRegisters } from "../text/registers.ts";

const MOST_SERIES_SHOWN = 40;

interface InspectOptions extends HintOptions {
  readonly timeZone?: string;
}

export async function action(cli: Invocation, path: string, options: InspectOptions): Promise<Outcome> {
  if ((await filesAt(path))[0] !== path) throw new WrongUsage(`${path} is a folder; inspect takes one file.`);
  const { timeZone } = options;
  if (timeZone !== undefined && !Zone.exists(timeZone))
    throw new WrongUsage(`${timeZone} is not a time zone such as Europe/Vienna.`);
  const platform = (await cli.existingMarket())?.platform;
  const known = platform
    ? await knowledgeOf(platform, timeZone)
    : { zone: Zone.named(timeZone ?? DEFAULT_CONFIG.timeZone) };
  const secrets: Pick<Platform, "secret"> = platform ?? { secret: (name) => readSecretFile(cli.folder, name) };
  using heap = heapForFile();
  const inspection = await inspectFile(await fileOnDisk(path), {
    ...known,
    hints: hintsOf(options),
    onManySeries: heap.spare,
    archiveKeys: () => archiveKeys(secrets),
  });
  return { json: inspection, text: describe(inspection), isRefused: inspection.errors.length > 0 };
}

/** A market adds its time zone and thresholds, and the data that invoices, tariffs and contracts are compared with. */
async function knowledgeOf(
  platform: Platform,
  timeZone?: string,
): Promise<Pick<ReadOptions, "zone" | "thresholds" | "dcpTypes" | "store" | "checkBilling">> {
  const { readConfig } = await import("../../storage/registers.ts");
  const { IncomingInvoices } = await import("../../application/ingest/incoming-invoices.ts");
  const config = await readConfig(platform.table);
  const zone = Zone.named(timeZone ?? config.timeZone);
  const invoices = new IncomingInvoices(platform, { zone });
  return {
    zone,
    thresholds: config.plausibility,
    dcpTypes: Object.keys(config.sharing.dcpFactors),
    store: (batch, problems) => invoices.check(batch, problems),
    async checkBilling(records, problems) {
      const { inspectBilling } = await import("../../application/ingest/incoming-billing.ts");
      await inspectBilling(platform, records, problems);
    },
  };
}

function describe({ file, format, counts, series, registers, warnings, errors }: Inspection): string {
  const verdict = errors.length > 0 ? "would be rejected" : describeCounts(counts);
  const shown = errors.length > 0 ? [] : series.slice(0, MOST_SERIES_SHOWN);
  const rows = shown.map(({ kind, id, direction, start, end, count, total }) => [
    kind,
    id,
    direction,
    start,
    end,
    count,
    total,
  ]);
  return paragraphs(
    `${file}: ${format}; ${verdict}`,
    rows.length > 0 && table(["kind", "id", "direction", "start", "end", "count", "total"], rows),
    rows.length > 0 && rows.length < series.length && `--json lists all ${series.length} series.`,
    errors.length === 0 && registers.length > 0 && describeRegisters(registers),
    [...problemLines("error", errors), ...problemLines("warning", warnings)].join("\n"),
  );
}
