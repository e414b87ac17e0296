import { describe, expect, test } from "vitest";
import { Quality } from "../../../domain/market/records.ts";
import { fileOfLines, interchange, line, message, POINT, profile, read, value } from "./interchanges.ts";

const oneValue = (quantity) => [`LOC+172+${POINT}`, ...line("1-1:1.29.0", value(quantity))];

describe("quantities", () => {
  test.each([
    ["220:1.415", 1_415_000],
    ["220:0,000001:KWH", 1],
    ["220:00000012.500:kWh", 12_500_000],
    ["220:250.5:WHR", 250_500],
    ["220:0.000123456:MWH", 123_456],
    ["220:10:KWT", 2_500_000],
    ["220:2:MAW", 500_000_000],
  ])("QTY+%s is %i milliWh in a quarter-hour", async (quantity, milliWh) => {
    expect(await read(profile(value(quantity)))).toMatchObject({ values: [milliWh], errors: [], warnings: [] });
  });

  test("power is multiplied by the length of its own interval", async () => {
    const { totals } = await read(profile(value("220:10:KWT", "0000", "0100"), value("220:3:KWH", "0100", "0115")));
    expect(totals).toEqual(["energy consumption 13"]);
  });

  test("rounding and negative values are reported", async () => {
    const { values, warnings } = await read(profile(value("220:0.0000015"), value("220:-2", "0015", "0030")));
    expect(values).toEqual([2, -2_000_000]);
    expect(warnings).toEqual([expect.stringContaining("rounded"), expect.stringContaining("negative")]);
  });

  test.each([
    ["220:1.234,5", /segment 8, QTY: not a usable number: "1.234,5"/],
    ["220:", /not a usable number/],
    ["220:1e3", /not a usable number/],
    ["220:1:GJ", /not a unit of energy: "GJ"/],
  ])("QTY+%s is an error", async (quantity, error) => {
    expect((await read(profile(value(quantity)))).errors).toEqual([expect.stringMatching(error)]);
  });

  test("qualifiers and STS give the quality, and an unusable value is a gap", async () => {
    const { values, qualities, warnings } = await read(
      profile(
        value("220:1"),
        value("67:1", "0015", "0030"),
        value("20:999", "0030", "0045"),
        value("Z18:1", "0045", "0100"),
        [...value("220:1", "0100", "0115"), "STS+Z32++ZJ2"],
        value("Q7:1", "0115", "0130"),
      ),
    );
    const { measured, substitute, estimated } = Quality;
    expect(values).toEqual([1e6, 1e6, Number.NaN, 1e6, 1e6, 1e6]);
    expect(qualities.toSpliced(2, 1)).toEqual([measured, substitute, estimated, substitute, estimated]);
    expect(warnings).toEqual([expect.stringContaining("left as gaps"), expect.stringContaining("unknown qualifier")]);
  });
});

describe("products", () => {
  test.each([
    ["1-1:1.29.0*255", "energy consumption 8"],
    ["1-1:1.10.0", "energy consumption 8"],
    ["1-0:2.29.0", "energy generation 8"],
    ["1-1:2.9.0 P.01", "energy generation 8"],
    ["1-1:1.5.0", "energy consumption 2"],
    ["1-1:5.29.0", "other 8"],
    ["1-1:1.8.0", "other 8"],
    ["1-1:1.6.0", "other 8"],
    ["7-10:99.33.17", "other 8"],
    ["1-1:2.9.0 G.03", "other 8"],
    ["AUA", "other 8"],
  ])("%s is %s", async (obis, total) => {
    const { totals, warnings } = await read(fileOfLines(line(obis, value("220:8"))));
    expect(totals).toEqual([total]);
    expect(warnings).toEqual(total.startsWith("other") ? [expect.stringContaining("not settled")] : []);
  });

  test("a line without a code takes the direction and point stated with the file", async () => {
    const content = interchange([message(["LOC+172", "LIN+1", ...value("220:8")])]);
    const { series } = await read(content, { hints: { direction: "generation", meteringPoint: "P1" } });
    expect(series).toMatchObject([{ kind: "energy", id: "P1", direction: "generation", total: "8" }]);
  });

  test("tariffs are added up, unless their total is there too", async () => {
    const tariffs = [line("1-1:1.9.1", value("220:3")), line("1-1:1.9.2", value("220:4"))];
    expect((await read(fileOfLines(...tariffs))).totals).toEqual(["energy consumption 7"]);
    const withTotal = await read(fileOfLines(...tariffs, line("1-1:1.9.0", value("220:7"))));
    expect(withTotal.totals).toEqual(["energy consumption 7", "other 3", "other 4"]);
    expect((await read(fileOfLines(...tariffs, tariffs[0]))).errors[0]).toMatch(/1-1:1.9.1 gives an interval twice/);
  });

  test("an amount beside the load profile does not count twice", async () => {
    const amount = line("1-1:1.9.0", value("220:5", "0000", "202411010000?+01:303"));
    const { totals } = await read(fileOfLines(amount, line("1-1:1.29.0", value("220:5"))));
    expect(totals).toEqual(["energy consumption 5", "other 5"]);
  });

  test("register readings of one moment are all kept", async () => {
    const reading = (index) =>
      line("1-1:1.8.0", [`QTY+220:${index}`, "DTM+9:20241003:102", "DTM+7:202409302200?+00:303"]);
    const { series, errors } = await read(fileOfLines(["RFF+MG:M1"], reading(12_345), reading(3)));
    expect(errors).toEqual([]);
    expect(series).toMatchObject([
      { id: `${POINT} register reading 1-1:1.8.0 of meter M1 (kWh)`, start: "2024-09-30T22:00:00Z", total: "12345" },
      { kind: "other", total: "3" },
    ]);
  });

  test("a balance group's series is not a metering point's", async () => {
    const content = profile(value("220:8")).replace(`172+${POINT}`, "237+11XGROUP");
    expect((await read(content)).totals).toEqual(["other 8"]);
  });
});

describe("messages", () => {
  test("the later document wins, whatever the order in the file", async () => {
    const later = message(oneValue("67:2"), { created: "202411020600:203" });
    expect((await read(interchange([later, message(oneValue("Z18:1"))]))).totals).toEqual(["energy consumption 2"]);
  });

  test.each([
    [message(["DTM+293:20241103101112?+00:304", ...oneValue("220:1")]), "2024-11-03T10:11:12Z"],
    [message(oneValue("220:1").toSpliced(1, 0, "DTM+293:20241104101112?+00:304")), "2024-11-04T10:11:12Z"],
    [message(oneValue("220:1")), "2024-11-01T05:00:00Z"],
    [message(oneValue("220:1"), { created: "" }), "2024-11-02T06:00:00Z"],
  ])("are dated by DTM+293, else DTM+137, else UNB (%#)", async (content, createdAt) => {
    expect((await read(interchange([content]))).blocks[0].stamp).toEqual({ createdAt: Date.parse(createdAt) });
  });

  test("a test interchange is not settled", async () => {
    const { totals, warnings } = await read(interchange([message(oneValue("220:1"))], "++TL++++1"));
    expect(totals).toEqual(["other 1"]);
    expect(warnings).toEqual([expect.stringMatching(/test data .* not settled/)]);
  });

  test("a cancellation is not settled, and alone it is refused", async () => {
    const cancellation = message(oneValue("220:9"), { bgm: "7+D2+1" });
    const { totals, warnings } = await read(interchange([cancellation, message(oneValue("220:1"))]));
    expect(totals).toEqual(["other 9", "energy consumption 1"]);
    expect(warnings[0]).toMatch(/withdraws nothing/);
    expect((await read(interchange([message(["RFF+Z13:13006"])]))).errors[0]).toMatch(/only cancels/);
  });

  test("the Danish dialect has its zone, unit and product elsewhere, and a control sum", async () => {
    const period = "DTM+324:202312312300202406302200:Z13";
    const segments = [
      ...["DTM+163:202312312300:203", "DTM+164:202406302200:203", "DTM+ZZZ:0:805", "LOC+90+570000000000000004::9"],
      ...["LIN+1++9011:::DK", "MEA+AAZ++MWH", "QTY+136:2", period, "CCI+++Z04", "MEA+SV++ZZ:1"],
      ...["LIN+2++9015:::DK", "MEA+AAZ++KWH", "QTY+31:4000", "CNT+1:4003"],
    ];
    const { series, warnings } = await read(interchange([message(segments, { type: "MSCONS:D:96A:ZZ:E2DK02" })]));
    expect(series).toMatchObject([
      { kind: "other", total: "4000" },
      { direction: "consumption", start: "2023-12-31T23:00:00Z", end: "2024-06-30T22:00:00Z", total: "2000" },
    ]);
    expect(warnings).toContainEqual(expect.stringMatching(/control sum .*"4003"; expected 4002/));
    expect(warnings).not.toContainEqual(expect.stringContaining("without a zone"));
  });
});
