import { createHash } from "node:crypto";
import { Readable } from "node:stream";
import { json } from "node:stream/consumers";
import Papa from "papaparse";

type Open = () => AsyncIterable<Uint8Array>;

/** Whether a recalculated CSV or JSON file agrees with the published one in all the published columns or fields. */
export async function saysTheSame(name: string, published: Open, recalculated: Open): Promise<boolean> {
  if (name.endsWith(".json")) return isPartOf(await json(published()), await json(recalculated()));
  if (!name.endsWith(".csv")) return false;
  const then = await digestOfColumns(published());
  return (await digestOfColumns(recalculated(), then.columns)).digest === then.digest;
}

/** A report can be larger than memory, so it is read row by row. */
async function digestOfColumns(
  bytes: AsyncIterable<Uint8Array>,
  chosen?: readonly string[],
): Promise<{ columns: readonly string[]; digest: string }> {
  const digest = createHash("sha256");
  let columns = chosen;
  let places: number[] | undefined;
  await new Promise((complete, error) =>
    Papa.parse<string[]>(Readable.from(bytes, { objectMode: false }).setEncoding("utf8"), {
      delimiter: ",",
      newline: "\n",
      skipEmptyLines: true,
      step: ({ data: cells }) => {
        columns ??= cells;
        places ??= columns.map((column) => cells.indexOf(column));
        digest.update(JSON.stringify(places.map((place) => cells[place])));
      },
      complete,
      error,
    }),
  );
  return { columns: columns ?? [], digest: digest.digest("hex") };
}

function isPartOf(part: unknown, whole: unknown): boolean {
  if (typeof part !== "object" || part === null || typeof whole !== "object" || whole === null) return part === whole;
  if (Array.isArray(part) && !(Array.isArray(whole) && whole.length === part.length)) return false;
  return Object.entries(part).every(([key, value]) => isPartOf(value, (whole as Record<string, unknown>)[key]));
}
