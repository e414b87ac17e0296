import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { writeR15 } from "../../../domain/formats/r15/write-r15.ts";
import { Zone } from "../../../domain/time/zone.ts";
import { read } from "../mscons/interchanges.ts";
import { encrypted, zipOf } from "./packing.ts";

const FLOW = "GRID1_R15_SUPPLIER1_GRD-F001_00042";
const REGIONAL_FLOW = "GRID1_R15_SUPPLIER1_GRD-F001_0321_00042";
const NAME = `${FLOW}_20241001034411.zip`;
const SEQUENCE = { sender: "GRID1", receiver: "SUPPLIER1", contract: "GRD-F001", number: 42, stamp: "20241001034411" };

function document(number) {
  const header = { sender: "GRID1", receiver: "SUPPLIER1", createdAt: 1.7e12, zone: Zone.named("Europe/Paris") };
  const reading = { readingId: `R${number}`, from: "2024-09-01", to: "2024-10-01", kwh: 100 };
  return writeR15(header, [{ ...reading, meteringPoint: `9000000000000${number}` }]);
}

function archive(...names) {
  return zipOf(Object.fromEntries(names.map((name, index) => [`${name}.xml`, document(index)])));
}

const complete = (flow) => archive(`${flow}_00001_00002`, `${flow}_00002_00002`);

async function readFlow(content, name = NAME, keys = []) {
  const result = await read(content, { name, keys, zone: "Europe/Paris" });
  return { ...result, sequences: result.records.flatMap(({ sequence }) => sequence ?? []) };
}

describe("an R15 archive", () => {
  test.each([
    [FLOW, FLOW, {}],
    [REGIONAL_FLOW, REGIONAL_FLOW, { region: "0321" }],
    [REGIONAL_FLOW, FLOW, { region: "0321" }],
    [FLOW, REGIONAL_FLOW, { region: "0321" }],
  ])("%s with members %s gives its readings and its place in the sequence", async (ofArchive, ofMembers, region) => {
    expect(await readFlow(complete(ofMembers), `${ofArchive}_20241001034411.zip`)).toMatchObject({
      totals: ["energy consumption 100", "energy consumption 100"],
      sequences: [{ ...SEQUENCE, ...region }],
      errors: [],
      warnings: [],
    });
  });

  test.each(["copy.zip", NAME.replace("00042", "00043")])("renamed to %s counts as its members say", async (name) => {
    const { sequences, errors, warnings } = await readFlow(complete(FLOW), name);
    expect([sequences, errors]).toEqual([[{ ...SEQUENCE, stamp: "20241002030406" }], []]);
    expect(warnings).toEqual([expect.stringContaining("does not match its members")]);
  });

  test.each([
    [["00001_00004", "00003_00004"], /lacks 2 of its 4 files: "00002, 00004"/],
    [["00001_00001", "00002_00001"], /number is out of range/],
    [["00000_00000"], /number is out of range/],
    [["00001_00002", "00002_00003"], /disagree on how many files/],
  ])("with parts %j is rejected", async (parts, error) => {
    expect((await readFlow(archive(...parts.map((part) => `${FLOW}_${part}`)))).errors[0]).toMatch(error);
  });

  test("is rejected with a part twice, or with a part of another flow", async () => {
    const twice = archive(`${FLOW}_00001_00001`, `again/${FLOW}_00001_00001`);
    expect((await readFlow(twice)).errors[0]).toMatch(/00001 is there twice/);
    const mixed = archive(`${FLOW}_00001_00001`, `${FLOW.replace("42", "43")}_00001_00001`);
    expect((await readFlow(mixed)).errors[0]).toMatch(/different flows/);
  });

  test("is checked by itself inside another archive", async () => {
    const { sequences, warnings } = await readFlow(zipOf({ [NAME]: complete(FLOW) }), "week.zip");
    expect([sequences, warnings]).toEqual([[SEQUENCE], []]);
  });

  test("warns where names do not show that it is complete", async () => {
    expect((await readFlow(archive("readings"))).warnings).toEqual([expect.stringContaining("cannot be checked")]);
    expect((await readFlow(document(0), `${FLOW}_00001_00002.xml`)).warnings[0]).toMatch(/file 1 of 2/);
  });
});

test("the fingerprint depends on the documents alone", async () => {
  const key = { key: "f6".repeat(32) };
  const fingerprint = async (content) => (await readFlow(content, "any", [key])).format.fingerprint;
  const ofOne = await Promise.all([document(0), gzipSync(document(0)), archive("a")].map(fingerprint));
  const reversed = zipOf({ "a.xml": document(1), "b.xml": document(0) }, 0);
  const ofTwo = await Promise.all([complete(FLOW), reversed, encrypted(complete(FLOW), key)].map(fingerprint));
  expect(ofOne[0]).toMatch(/^[0-9a-f]{64}$/);
  expect([new Set(ofOne).size, new Set(ofTwo).size]).toEqual([1, 1]);
  expect(new Set([ofOne[0], ofTwo[0], await fingerprint(document(1))]).size).toBe(3);
});
