import { z } from "zod";
import { UnreadableFile } from "../intake/problems.ts";
import type { ReadContext } from "../intake/reader.ts";
import { findHeader } from "./csv/find-header.ts";
import { LAYOUTS } from "./csv/layouts/all.ts";
import { readPart, readTable } from "./csv/read-table.ts";
import type { Row, Table } from "./csv/table.ts";

const text = z.string().nullish();
/** Its items are checked one by one, so that millions of faulty ones cost no more than the first. */
const list = z.custom<unknown[]>(Array.isArray, "expected a list");
const flowSchema = z.object({ mesures: list });
const periodSchema = z.object({ dateDebut: text, dateFin: text });
const measureSchema = z.object({ idPrm: z.string(), periode: periodSchema.nullish(), grandeur: list });
const curveSchema = z.object({ grandeurMetier: text, grandeurPhysique: text, unite: z.string(), points: list });
const pointSchema = z.object({ d: z.string(), v: z.union([z.string(), z.number()]).nullish(), p: text, n: text });
const otherFlowSchema = z.object({ header: z.object({ codeFlux: z.string().regex(/^(?!R63)/i) }) });

const HEADINGS = [
  ["Identifiant PRM", "Date de début", "Date de fin", "Grandeur physique", "Grandeur métier", "Unité"],
  ["Horodate", "Valeur", "Pas", "Nature"],
].flat();
const NUMERIC = new Set([HEADINGS.indexOf("Valeur")]);

/** Reads Enedis's load curves in JSON as the table that the same flow is in CSV. Its lines are the points, from 1. */
export async function readR63(document: unknown, name: string, context: ReadContext): Promise<string> {
  const value = otherFlowSchema.safeParse(document).data?.header.codeFlux;
  if (value) throw new UnreadableFile({ message: "the file is another flow of Enedis", value, expected: "R63" });
  const table: Table = {
    name,
    async *batches(afterLine: number): AsyncIterable<Iterable<Row>> {
      if (afterLine < 0) yield [{ line: 0, cells: HEADINGS }];
      yield rowsOf(document).filter(({ line }) => line > afterLine);
    },
  };
  context.sink.document({});
  await readPart("points", context.problems, async () => readTable(await findHeader(table, LAYOUTS), context));
  return "enedis-r63-json";
}

function* rowsOf(document: unknown): Generator<Row> {
  let line = 0;
  for (const measure of checked(flowSchema, document).mesures) {
    const { idPrm, periode, grandeur } = checked(measureSchema, measure, line + 1);
    for (const curve of grandeur) {
      const { grandeurPhysique, grandeurMetier, unite, points } = checked(curveSchema, curve, line + 1);
      const shared = [idPrm, periode?.dateDebut, periode?.dateFin, grandeurPhysique, grandeurMetier, unite];
      for (const point of points) {
        const { d, v, p, n } = checked(pointSchema, point, ++line);
        yield { line, cells: [...shared, d, v, p, n].map((cell) => String(cell ?? "")), numeric: NUMERIC };
      }
    }
  }
}

function checked<Value>(schema: z.ZodType<Value>, value: unknown, line?: number): Value {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues as [z.core.$ZodIssue];
  throw new UnreadableFile({ line, field: path.join("."), message: `not a load curve as R63 has it (${message})` });
}
