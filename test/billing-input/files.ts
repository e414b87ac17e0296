import { crc32, deflateSync } from "node:zlib";
import Papa from "papaparse";
import { readDelivery } from "../../domain/formats/read-delivery.ts";
import { describeProblem } from "../../domain/intake/problems.ts";
import { fileOfBytes } from "../../domain/intake/source-file.ts";
import { Zone } from "../../domain/time/zone.ts";

/** A CSV file whose rows differ from `usual` in the given cells. */
export const tableOf =
  (usual) =>
  (...changes) => {
    const rows = changes.map((change) => ({ ...usual, ...change }));
    return `${Papa.unparse(rows, { columns: [...new Set(rows.flatMap(Object.keys))], newline: "\n" })}\n`;
  };

export const tariffs = tableOf({
  issuer: "GRID-A",
  tariff: "HOME",
  charge: "use",
  description: "Use of the grid",
  kind: "energy",
  valid_from: "2024-01-01",
  price: "0.08",
  vat_percent: "20",
});

export const contracts = tableOf({
  issuer: "GRID-A",
  contract: "K1",
  payer: "C-100",
  metering_point: "SHOP",
  tariff: "HOME",
  valid_from: "2024-01-01",
});

export const customers = tableOf({ party_id: "C-100", name: "Ida Berger", role: "customer" });

export const FEE = { charge: "fee", kind: "time", per: "year", price: "24" };

export const said = (problems) => problems.map(describeProblem).join("\n");

/** Reads a file without a market. */
export async function read(content, name = "file.csv") {
  const zone = Zone.named("Europe/Vienna");
  const { format, problems, billing, summary } = await readDelivery(fileOfBytes(name, content), { zone });
  const rows = billing.map(({ content }) => content.row);
  return { format, rows, counts: summary.counts(), errors: said(problems.errors), warnings: said(problems.warnings) };
}

export function pngOf({ width = 4, height = 2, colourType = 6, depth = 8, interlacing = 0, pixels, more = [] } = {}) {
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, depth, colourType, 0, 0, interlacing]);
  header.writeUInt32BE(width, 0);
  header.writeUInt32BE(height, 4);
  const channels = { 0: 1, 2: 3, 3: 1, 4: 2, 6: 4 }[colourType] ?? 1;
  const blank = Buffer.alloc(height * (1 + Math.ceil((width * channels * depth) / 8)));
  const chunks = [["IHDR", header], ...more, ["IDAT", deflateSync(pixels ?? blank)], ["IEND", Buffer.alloc(0)]];
  const framed = chunks.map(([name, data]) => {
    const chunk = Buffer.concat([Buffer.alloc(4), Buffer.from(name), data, Buffer.alloc(4)]);
    chunk.writeUInt32BE(data.length, 0);
    chunk.writeUInt32BE(crc32(chunk.subarray(4, -4)), chunk.length - 4);
    return chunk;
  });
  return Buffer.concat([Buffer.from("\x89PNG\r\n\x1a\n", "latin1"), ...framed]);
}

/** One grey block of 8 x 8 pixels, behind damaged camera data. */
export function jpegOf() {
  const segment = (marker, ...bytes) => [0xff, marker, 0, bytes.length + 2, ...bytes];
  const oneCode = (table) => segment(0xc4, table, 1, ...Array(15).fill(0), 0);
  return Buffer.from([
    ...[0xff, 0xd8],
    ...segment(0xe1, ...Buffer.from("Exif\0\0MM\0*\xff\xff\xff\xff", "latin1")),
    ...segment(0xdb, 0, ...Array(64).fill(1)),
    ...segment(0xc0, 8, 0, 8, 0, 8, 1, 1, 0x11, 0),
    ...oneCode(0x00),
    ...oneCode(0x10),
    ...segment(0xda, 1, 1, 0, 0, 63, 0),
    ...[0x3f, 0xff, 0xd9],
  ]);
}
