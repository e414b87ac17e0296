import { hash, randomBytes } from "node:crypto";
import { readdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { testMarket } from "../support/market.ts";

const MIB = 2 ** 20;
const bytes = Buffer.concat([0, 1, 2, 3, 4].map((part) => Buffer.alloc(4 * MIB + part, `part ${part} `)));
const sha256 = hash("sha256", bytes);

/** The first part is overtaken by the others, and the second is sent twice. */
const disorder = (_service, client) =>
  client.middlewareStack.add(
    (next) => async (call) => {
      if (call.input.PartNumber === 1) await new Promise((resolve) => setTimeout(resolve, 200));
      if (call.input.PartNumber === 2) await next(call);
      return next(call);
    },
    { step: "initialize" },
  );

const market = await testMarket("2024-11-05T10:00:00Z", { observe: () => disorder });
const { reports } = market.platform;
afterAll(() => market[Symbol.asyncDispose]());

test("an object in parts comes back whole, with its metadata, however the parts arrived", async () => {
  const pieces = [bytes.subarray(0, 3), bytes.subarray(3, 17 * MIB), bytes.subarray(17 * MIB)];
  expect(await reports.put("large/a b+c.bin", pieces, { kind: "test" })).toEqual({ sha256, bytes: bytes.length });
  const { body, size, metadata } = await reports.open("large/a b+c.bin");
  body.destroy();
  expect({ size, metadata }).toEqual({ size: bytes.length, metadata: { kind: "test" } });
  expect(hash("sha256", await reports.get("large/a b+c.bin"))).toBe(sha256);
});

test.each([0, 5, 8 * MIB - 1, 8 * MIB, 16 * MIB, 75 * MIB + 1])(
  "a local file of %d bytes arrives as it is",
  async (size) => {
    const [localFile, content] = [join(market.scratch, "file.bin"), randomBytes(size)];
    await writeFile(localFile, content);
    expect(await reports.putOnce(`local/${size}`, { localFile })).toEqual({
      sha256: hash("sha256", content),
      bytes: size,
    });
    expect((await reports.get(`local/${size}`)).equals(content)).toBe(true);
  },
);

test("an object that is written once stays, even against one in parts", async () => {
  await reports.putOnce("once.bin", bytes.subarray(0, 8 * MIB));
  expect(await reports.putOnce("once.bin", bytes)).toBeUndefined();
  expect((await reports.get("once.bin")).equals(bytes.subarray(0, 8 * MIB))).toBe(true);
});

test("content that fails half-way leaves neither an object nor its parts", async () => {
  async function* failing() {
    yield bytes;
    throw new Error("the source is gone");
  }
  await expect(reports.put("failed.bin", failing())).rejects.toThrow("the source is gone");
  expect(await Array.fromAsync(reports.list("failed"))).toEqual([]);
  expect(await readdir(join(market.folder, "buckets", "unfinished"))).toEqual([]);
});

test("a listing that goes on after any of its keys gives exactly the rest", async () => {
  const keys = ["B", "Z", "_", "a-b", "a/b", "aa", "c"].map((name) => `listed/${name}`);
  await Promise.all(keys.map((key) => reports.put(key, "")));
  const listed = (after?: string) => Array.fromAsync(reports.list("listed/", after), ({ key }) => key);
  expect(await listed()).toEqual(keys);
  for (const [index, key] of keys.entries()) expect(await listed(key)).toEqual(keys.slice(index + 1));
});
