import { randomBytes } from "node:crypto";
import { buffer } from "node:stream/consumers";
import fc from "fast-check";
import PdfDocument from "pdfkit";
import { expect, test } from "vitest";
import { jpegOf, pngOf, read } from "./files.ts";

const PALETTE = ["PLTE", Buffer.alloc(6)];

async function pdfWith({ base64 }) {
  const pdf = new PdfDocument();
  pdf.image(Buffer.from(base64, "base64"), { fit: [100, 50] }).end();
  return (await buffer(pdf)).toString("latin1");
}

test.each([
  ["a PNG with transparency", pngOf({ more: [["tEXt", Buffer.from("Author\0Ida")]] }), 4],
  ["a grey PNG of one bit", pngOf({ colourType: 0, depth: 1 }), 4],
  ["a PNG with a palette", pngOf({ colourType: 3, more: [PALETTE, ["tRNS", Buffer.alloc(1)]] }), 4],
  ["a JPEG", jpegOf(), 8],
])("%s goes into a PDF without its metadata", async (_, image, width) => {
  const { rows, errors } = await read(image, "Logo");
  expect([errors, rows[0].width]).toEqual(["", width]);
  expect(Buffer.from(rows[0].base64, "base64").toString("latin1")).not.toMatch(/Ida|Exif/);
  expect(await pdfWith(rows[0])).toContain(`/Width ${width}`);
});

const noise = Buffer.concat(Array.from({ length: 300 }, () => Buffer.concat([Buffer.alloc(1), randomBytes(1_200)])));

test.each([
  [pngOf().subarray(0, 50), /cut off/],
  [pngOf({ pixels: Buffer.alloc(5) }), /damaged pixels/],
  [pngOf({ pixels: Buffer.alloc(1_000_000) }), /damaged pixels/],
  [pngOf({ pixels: Buffer.alloc(34, 9) }), /damaged pixels/],
  [pngOf({ colourType: 3 }), /damaged palette/],
  [pngOf({ depth: 16 }), /16 bits/],
  [pngOf({ interlacing: 1 }), /interlaced/],
  [pngOf({ width: 2_001, height: 1 }), /2001 x 1 pixels/],
  [pngOf({ width: 300, height: 300, pixels: noise }), /at most 200 KiB/],
  [jpegOf().subarray(0, -2), /cut off/],
])("unfit image %# is refused", async (image, expected) => {
  expect((await read(image, "logo.png")).errors).toMatch(expected);
});

test("an image is a logo only if its name says so", async () => {
  expect((await read(pngOf(), "meter.png")).errors).toMatch(/a PNG image, which cannot be read.*"logo" in its name/);
});

test("a changed JPEG is refused, or still goes into a PDF", async () => {
  const change = fc.tuple(fc.integer({ min: 4, max: jpegOf().length - 1 }), fc.nat(255));
  await fc.assert(
    fc.asyncProperty(change, async ([at, byte]) => {
      const { rows, errors } = await read(jpegOf().fill(byte, at, at + 1), "logo.jpg");
      expect(errors === "" ? await pdfWith(rows[0]) : errors).toMatch(/\/Width|the image/);
    }),
    { numRuns: 50 },
  );
});
