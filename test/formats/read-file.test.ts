import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readFile } from "../../domain/formats/read-file.ts";
import { kindOf } from "../../domain/formats/sniff.ts";
import { LIMITS } from "../../domain/intake/limits.ts";
import { readWith } from "../support/reading.ts";
import { encrypted, SMALL_FILE, zipOf } from "./archive/packing.ts";
import { fileOfLines, interchange, line, message, read, value } from "./mscons/interchanges.ts";

test.each([
  ["\ufeff \n<R15/>", "xml"],
  [Buffer.from("\ufeff<R15/>", "utf16le"), "xml"],
  [Buffer.from("<R15/>", "utf16le").swap16(), "xml"],
  ["UNB+UNOC:3", "edifact"],
  ["UNAVAILABLE;kwh", "text"],
  ["PKW;kwh", "text"],
  ["[Export] October\nstart;kwh", "text"],
  [" {", "json"],
  ["\ufeff\r\n", "empty"],
])("the kind is told from the content (%#)", (content, kind) => {
  expect(kindOf(Buffer.from(content))).toBe(kind);
});

test.each([
  ["", /the file is empty/],
  ["%PDF-1.7\n", /is a PDF document/],
  [Buffer.from("d0cf11e0a1b11ae1", "hex"), /old \(.xls\)/],
  [gzipSync(`${"a".padEnd(257, "\0")}ustar\0`), /is a tar archive/],
  [zipOf({ "xl/workbook.bin": "\x83\x01" }), /is a binary workbook \(.xlsb\)/],
  [Buffer.alloc(99, 1), /binary data of an unknown kind/],
])("what cannot be read is refused by name (%#)", async (content, error) => {
  expect((await read(content)).errors).toEqual([expect.stringMatching(error)]);
});

test("a file that is too large is refused unread", async () => {
  const { errors } = await readWith((file, context) => readFile({ ...file, size: LIMITS.fileBytes + 1 }, context), "");
  expect(errors).toMatchObject([{ message: "the file is too large (2,049 MiB)" }]);
});

const key = { key: "e5".repeat(32) };
const positional = ["LOC+172+::87:P1", "DTM+163:202410270100:203", "DTM+672:15:806", "DTM+ZZZ:1:805"];
const zip = zipOf({ "a.edi": SMALL_FILE, "b.gz": gzipSync("{}") }, 0);

describe.each([
  [
    "MSCONS",
    fileOfLines(
      line("1-1:1.29.0", value("220:1.5:KWT"), value("67:2:KWT", "0015", "0031"), value("20:0:KWT", "0031", "0045")),
      line("1-1:2.9.1", value("220:3")),
      line("1-1:2.9.2", value("220:4")),
      line("1-1:1.8.0", "QTY+220:77", "DTM+7:20241001:102"),
    ),
  ],
  ["MSCONS by position", interchange([message([...positional, ...line("1-1:1.5.0", "QTY+46:1", "QTY+79:2")])])],
  ["zip", zip],
  ["encrypted zip", encrypted(zip, key)],
  ["gzip", gzipSync(SMALL_FILE)],
  ["JSON", '{"timeZone": "UTC", "sharing": {"dcpFactors": {"A": 0.5}}, "clearing": {"ramp": true}}'],
])("mutated %s", (_, original) => {
  const bytes = [...Buffer.from(original)];
  const edit = fc.record({
    at: fc.nat(bytes.length),
    removed: fc.constantFrom(0, 1, 1, 1, 2, 30),
    inserted: fc.array(fc.oneof(fc.nat(255), fc.constantFrom(...bytes)), { maxLength: 2 }),
  });

  test("gives a result or a named error, the same in chunks of any size", async () => {
    const edits = fc.array(fc.noBias(edit), { maxLength: 3 });
    const property = fc.asyncProperty(edits, fc.integer({ min: 1, max: 90 }), async (changes, chunkBytes) => {
      const mutated = changes.reduce(
        (all, { at, removed, inserted }) => all.toSpliced(at, removed, ...inserted),
        bytes,
      );
      const whole = await read(Buffer.from(mutated), { keys: [key] });
      const chunked = await read(Buffer.from(mutated), { keys: [key], chunkBytes });
      expect(whole.errors.length > 0 || whole.format !== undefined).toBe(true);
      expect(chunked.errors).toEqual(whole.errors);
      if (whole.errors.length === 0) expect(chunked).toEqual(whole);
    });
    await fc.assert(property, { seed: 1, numRuns: 250 });
  }, 60_000);
});
