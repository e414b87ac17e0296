import { extname } from "node:path";
import { exportPoint } from "../../application/market/export-point.ts";
import type { LocalDate } from "../../domain/time/local-date.ts";
import { type Invocation, type Outcome, WrongUsage } from "../invocation.ts";
import { saveFile } from "../local-files.ts";
import { titledTable } from "../text/layout.ts";

export async function action(
  cli: Invocation,
  meteringPoint: string,
  { from, to, out }: { from: LocalDate; to: LocalDate; out: string },
): Promise<Outcome> {
  const format = extname(out).slice(1).toLowerCase();
  if (format !== "csv" && format !== "xml")
    throw new WrongUsage(`--out must end in .csv or .xml, which ${out} does not.`);
  if (from >= to) throw new WrongUsage("--to is the day after the last, so it must be after --from.");
  const { content, series } = await exportPoint((await cli.market()).platform, { meteringPoint, from, to, format });
  await saveFile(out, content);
  const rows = series.map(({ direction, count, kwh }) => [direction, count, kwh]);
  return {
    json: { meteringPoint, from, to, file: out, series },
    text: titledTable(`Wrote ${meteringPoint} to ${out}:`, ["direction", "values", "kWh"], rows),
  };
}
