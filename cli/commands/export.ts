import { extname } from "node:path";
import { exportPoint, exportRegisters } from "../../application/market/export-point.ts";
import type { LocalDate } from "../../domain/time/local-date.ts";
import { type Invocation, type Outcome, WrongUsage } from "../invocation.ts";
import { saveFile } from "../local-files.ts";
import { paragraphs, titledTable } from "../text/layout.ts";
import { describeRegisters } from "../text/registers.ts";

export async function action(
  cli: Invocation,
  meteringPoint: string,
  { from, to, out, registers: wantsRegisters }: { from: LocalDate; to: LocalDate; out: string; registers?: boolean },
): Promise<Outcome> {
  const format = extname(out).slice(1).toLowerCase();
  if (format !== "csv" && format !== "xml")
    throw new WrongUsage(`--out must end in .csv or .xml, which ${out} does not.`);
  if (from >= to) throw new WrongUsage("--to is the day after the last, so it must be after --from.");
  if (wantsRegisters && format !== "csv") throw new WrongUsage("With --registers, --out must end in .csv.");
  const { platform } = await cli.market();
  if (wantsRegisters) {
    const { content, registers } = await exportRegisters(platform, { meteringPoint, from, to });
    await saveFile(out, content);
    return {
      json: { meteringPoint, from, to, file: out, registers },
      text: paragraphs(`Wrote ${meteringPoint} to ${out}:`, describeRegisters(registers)),
    };
  }
  const { content, series } = await exportPoint(platform, { meteringPoint, from, to, format });
  await saveFile(out, content);
  const rows = series.map(({ direction, count, kwh }) => [direction, count, kwh]);
  return {
    json: { meteringPoint, from, to, file: out, series },
    text: titledTable(`Wrote ${meteringPoint} to ${out}:`, ["direction", "values", "kWh"], rows),
  };
}
