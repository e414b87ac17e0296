import Papa from "papaparse";
import type { Delivery } from "../../domain/market/delivered.ts";
import type { PartyResult, RunResult } from "../../domain/runs/results.ts";
import type { Span } from "../../domain/time/quarter-hour.ts";
import { shardOf } from "../../storage/partitions.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { REPORTS, readResult } from "../../storage/versions.ts";
import { Calculation } from "../calculation/calculation.ts";

export type Row = Readonly<Record<string, string>>;

const NEWLINE = 0x0a;

/** A published version, for reading only. */
export class Published {
  readonly calculation: Calculation;
  readonly result: RunResult;
  readonly span: Span;

  static async open(platform: Platform, folder: string): Promise<Published> {
    const [calculation, result] = await Promise.all([
      Calculation.open(platform, folder),
      readResult(platform.reports, { folder }),
    ]);
    return new Published(calculation, result);
  }

  private constructor(calculation: Calculation, result: RunResult) {
    this.calculation = calculation;
    this.result = result;
    this.span = calculation.span;
  }

  /** The cleared version that this one bills the difference to. */
  async previous(): Promise<Published | undefined> {
    const { platform, pins } = this.calculation;
    return pins.previous && Published.open(platform, pins.previous.folder);
  }

  resultOf(party: string): PartyResult | undefined {
    return this.result.parties.find((result) => result.party === party);
  }

  /** Only for market-wide data. For a point or a community, use `unpinnedOf`. */
  hasPinned(delivery: Delivery): boolean {
    return this.calculation.pinned.has(delivery);
  }

  /** Of the deliveries of a point or a community, those that this version did not pin. */
  async unpinnedOf(id: string, deliveries: readonly Delivery[]): Promise<Delivery[]> {
    const { pinned, pins } = this.calculation;
    await pinned.lookUp(
      deliveries.map(({ tag }) => tag),
      shardOf(id, pins.shards),
    );
    return deliveries.filter((delivery) => !pinned.has(delivery));
  }

  /** The rows of a CSV report that contain the text `holding`, a batch at a time. The others are not parsed. */
  async *rows(report: string, holding = ","): AsyncGenerator<Row[]> {
    const { calculation } = this;
    let header: string | undefined;
    let held: Buffer = Buffer.alloc(0);
    for await (const chunk of calculation.platform.reports.stream(calculation.keyOf(`${REPORTS}${report}`))) {
      const bytes = Buffer.concat([held, chunk]);
      const end = bytes.lastIndexOf(NEWLINE) + 1;
      held = bytes.subarray(end);
      if (end === 0) continue;
      const start = header === undefined ? bytes.indexOf(NEWLINE) + 1 : 0;
      header ??= bytes.toString("utf8", 0, start);
      const lines = linesHolding(bytes.subarray(start, end), holding);
      if (lines)
        yield Papa.parse<Row>(`${header}${lines}`, { header: true, delimiter: ",", skipEmptyLines: true }).data;
    }
  }

  /** For rows that are known to be few. */
  async allRows(report: string, holding?: string): Promise<Row[]> {
    return (await Array.fromAsync(this.rows(report, holding))).flat();
  }
}

function linesHolding(wholeLines: Buffer, text: string): string {
  let lines = "";
  for (let found = wholeLines.indexOf(text); found >= 0; ) {
    const end = wholeLines.indexOf(NEWLINE, found) + 1;
    lines += wholeLines.toString("utf8", wholeLines.lastIndexOf(NEWLINE, found) + 1, end);
    found = wholeLines.indexOf(text, end);
  }
  return lines;
}
