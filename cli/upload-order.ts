import { open } from "node:fs/promises";

const HEADER_BYTES = 2_000;

/**
 * Contracts name tariffs, payers and points, and plans name contracts, so they are sent last and checked against those.
 * A workbook or archive may hold contracts too, and the later delivery wins, so with one the order stays as given.
 */
export async function inUploadOrder<File extends { readonly path: string }>(files: readonly File[]): Promise<File[]> {
  if (files.length < 2 || !files.every(({ path }) => /\.(csv|json|xml|png|jpe?g)$/i.test(path))) return [...files];
  const ranked: { file: File; rank: number }[] = [];
  for (const file of files) ranked.push({ file, rank: /\.csv$/i.test(file.path) ? await rankOf(file.path) : 0 });
  return ranked.sort((left, right) => left.rank - right.rank).map(({ file }) => file);
}

async function rankOf(path: string): Promise<number> {
  await using file = await open(path);
  const { buffer, bytesRead } = await file.read(Buffer.alloc(HEADER_BYTES));
  const [header = ""] = buffer.toString("utf8", 0, bytesRead).split("\n");
  const columns = header.toLowerCase().split(/\W+/);
  if (!columns.includes("issuer") || !columns.includes("contract")) return 0;
  return columns.includes("payer") ? 1 : 2;
}
