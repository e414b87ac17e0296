import { describe, expect, it } from "vitest";
import { accepted, kwhOf, lines, refusal, valuesOf } from "./reading.ts";

const HEADER = "metering_point,direction,start,kwh";
const CLEAN = lines(
  HEADER,
  "Süd 1,consumption,2024-10-13T22:00:00Z,1234.5",
  "Süd 1,consumption,2024-10-13T22:15:00Z,0.25",
);
const GERMAN = CLEAN.replaceAll(",", ";").replaceAll(".", ",");
const withValues = (heading, first, second) =>
  CLEAN.replace("kwh", heading).replace("1234.5", first).replace("0.25", second);
const withStarts = (first, second) =>
  CLEAN.replace("2024-10-13T22:00:00Z", first).replace("2024-10-13T22:15:00Z", second);
const energy = (...rows) =>
  lines(
    HEADER,
    rows.map((row) => `P,consumption,${row}`),
  );

describe("a file as people save it", () => {
  it.each(
    Object.entries({
      clean: CLEAN,
      "two byte-order marks": `\uFEFF\uFEFF${CLEAN}`,
      "UTF-16 with tabs": Buffer.from(`\uFEFF${CLEAN.replaceAll(",", "\t")}`, "utf16le"),
      "big-endian UTF-16 without a mark": Buffer.from(CLEAN, "utf16le").swap16(),
      "Windows-1252": Buffer.from(CLEAN, "latin1"),
      "decomposed accents": CLEAN.normalize("NFD"),
      CRLF: CLEAN.replaceAll("\n", "\r\n"),
      "CR alone": CLEAN.replaceAll("\n", "\r"),
      "decimal commas": GERMAN,
      "thousands points": GERMAN.replace("1234,5", "1.234,5"),
      "thousands spaces": GERMAN.replace("1234,5", "1\u202f234,5"),
      "quoted decimal commas": withValues("kwh", '"1234,5"', '"0,25"'),
      exponents: withValues("kwh", "1.2345E+03", "25e-2"),
      "a separator line": `sep=^\n${CLEAN.replaceAll(",", "^")}`,
      "titles and empty rows": `Export, October\n\n${CLEAN.replaceAll("\n", "\n,,,\n")}`,
      "a totals row": `${CLEAN}Total,,,1234.75\n`,
      "headings as words": CLEAN.replace(HEADER, "Metering Point , DIRECTION,Start,Energy [k Wh]"),
      "reversed columns": lines(
        CLEAN.trim()
          .split("\n")
          .map((row) => row.split(",").reverse().join()),
      ),
      "text formulas": CLEAN.replaceAll("Süd 1", '="Süd 1"'),
      Wh: withValues("Wh", "1234500", "250"),
      MWh: withValues("MWh", "1.2345", "0.00025"),
      kW: withValues("Power (kW)", "4938", "1"),
      "local dotted dates": withStarts("14.10.2024 00:00", "14.10.24 0:15:00"),
      "month first": withStarts("10/14/2024 12:00 AM", "10/14/2024 12:15 AM"),
      offsets: withStarts("2024-10-14T03:30+05:30", "20241014T001500+0200"),
      "UTC in the heading": CLEAN.replace("start", "start (UTC)").replaceAll("Z", ""),
    }),
  )("gives the same for %s, in chunks of any size", async (_, content) => {
    for (const chunkBytes of [1, 7, undefined]) {
      const { blocks, format } = await accepted(content, { chunkBytes });
      expect(format).toBe("energy-csv");
      expect(blocks[0].key.meteringPoint).toBe("Süd 1");
      expect(valuesOf(blocks[0])).toEqual({ "10-13T22:00": 1_234_500_000, "10-13T22:15": 250_000 });
    }
  });

  it("counts lines through quoted line breaks and chunk boundaries", async () => {
    const rows = Array.from({ length: 3000 }, (_, index) => `P${index},"A ""B""\r\nC",supplier`);
    const content = ["party_id,name,role", ...rows, "Q,Q,nobody", ""].join("\r\n");
    expect(await refusal(content, { chunkBytes: 101 })).toMatch(/^file, line 6002, role: not a known role/);
  });

  it("keeps UTF-8 around a stray byte, even in the same line", async () => {
    const bytes = Buffer.from("\uFEFFparty_id;name;role;Notiz #\nP;Süd # Öl;supplier;\nQ;Müller;supplier;\n");
    const { records, said } = await accepted(bytes.map((byte) => (byte === 0x23 ? 0x96 : byte)));
    expect(records.map(({ party }) => party.name)).toEqual(["Süd – Öl", "Müller"]);
    expect(said).toMatch(/line 1: bytes that are not UTF-8/);
  });

  it.each([1, 7, 4096])("counts blank lines of every kind, in chunks of %i", async (chunkBytes) => {
    const content = `\n\r\nparty_id;name;role\r${"\n;;\r\n \t\r\r".repeat(25)}Q;Q;nobody\n\n`;
    expect(await refusal(content, { chunkBytes })).toMatch(/^file, line 79, role: not a known role/);
  });

  it("reads the euro sign of Windows-1252, and says which code page it took", async () => {
    const { records, said } = await accepted(Buffer.from("party_id;name;role\nP;\x80 AG;supplier\n", "latin1"));
    expect(records[0].party.name).toBe("€ AG");
    expect(said).toMatch(/line 2.*Windows-1252/);
  });
});

describe("what is ambiguous", () => {
  const tabbed = (...values) =>
    energy(...values.map((_, index) => `2024-10-01T0${index}:15Z,#${index}`))
      .replaceAll(",", "\t")
      .replace(/#(\d)/g, (_, index) => values[index]);

  it("takes the decimal mark from a later row", async () => {
    expect((await accepted(tabbed("1,234", "0,5"))).series[0].total).toBe("1.734");
    expect((await accepted(tabbed("1,234", "0.5"))).series[0].total).toBe("1234.5");
  });

  it("asks for the decimal mark, and follows the answer", async () => {
    expect(await refusal(tabbed("1,234"))).toMatch(/line 2, kwh.*--decimal-mark/);
    expect(await refusal(tabbed("1.234", "987"))).toMatch(/--decimal-mark/);
    expect((await accepted(tabbed("1,234"), { hints: { decimalMark: "." } })).series[0].total).toBe("1234");
  });

  it("reads 1.234 as a decimal among commas, and 1,234 among semicolons with a warning", async () => {
    expect(await accepted(energy("2024-10-01T00:00Z,1.234"))).toMatchObject({ series: [{ total: "1.234" }], said: "" });
    const { series, said } = await accepted(tabbed("1,234").replaceAll("\t", ";"));
    expect([series[0].total, said]).toEqual(["1.234", expect.stringContaining("--decimal-mark")]);
  });

  it("asks for the date order unless some row shows it", async () => {
    const content = energy("01/02/2024 10:15,1");
    expect(await refusal(content)).toMatch(/--date-order/);
    expect((await accepted(content, { hints: { dateOrder: "mdy" } })).series[0].start).toBe("2024-01-02T09:15:00Z");
    const { series } = await accepted(energy("01/02/2024 10:15,1", "13/02/2024 10:15,1"));
    expect(series[0].start).toBe("2024-02-01T09:15:00Z");
  });
});

describe("local time", () => {
  const night = ["01:45", "02:00", "02:15", "02:30", "02:45", "02:00", "02:15", "02:30", "02:45", "03:00"];
  const rows = night.map((time, index) => `27.10.2024 ${time},${index}`);
  const counted = night.map((_, index) => index);

  it.each(Object.entries({ "in sequence": rows, "newest first": rows.toReversed(), sorted: rows.toSorted() }))(
    "places the repeated hour of rows %s",
    async (_, ordered) => {
      const { blocks, series } = await accepted(energy(...ordered));
      expect([series[0].start, kwhOf(blocks[0])]).toEqual(["2024-10-26T23:45:00Z", counted]);
    },
  );

  it("keeps each series' place in a file sorted by time", async () => {
    const { blocks } = await accepted(
      lines(
        HEADER,
        rows.flatMap((row) => [`A,export,${row}`, `B,export,${row}`]),
      ),
    );
    expect(blocks.map(kwhOf)).toEqual([counted, counted]);
  });

  it("leaves a gap where the repeated hour lacks a row", async () => {
    const { blocks } = await accepted(energy(...rows.toSpliced(3, 1)));
    expect(kwhOf(blocks[0])).toEqual(counted.with(3, null));
  });

  it("refuses a repeated hour given once or in no order, and a skipped time", async () => {
    expect(await refusal(energy(...rows.slice(0, 5), rows[9]))).toMatch(/line 3.*gives the hour once.*offset/);
    const shuffled = energy("27.10.2024 05:00,1", ...rows, "27.10.2024 00:00,1");
    expect(await refusal(shuffled)).toMatch(/not in an order/);
    expect(await refusal(energy("31.03.2024 02:15,1"))).toMatch(/does not exist/);
  });

  it("reads days of 23 and 25 hours from dates", async () => {
    const content = lines("metering_point;direction;start;end;kwh", "P;consumption;27.10.2024;28.10.2024;25");
    const { series, blocks } = await accepted(content);
    expect(series[0]).toMatchObject({ start: "2024-10-26T22:00:00Z", end: "2024-10-27T23:00:00Z" });
    expect(blocks[0].step).toBe("day");
  });
});

describe("a file that cannot be trusted", () => {
  it.each([
    ["", /the file is empty/],
    ["%PDF-1.7\n", /PDF/],
    [Buffer.from("d0cf11e0a1b11ae1", "hex"), /old \.xls/],
    [Buffer.from([1, 2, 3, 200, 5, 6]), /not text/],
    [Buffer.from(`\uFEFF${CLEAN}`, "utf16le").subarray(0, -1), /cut off/],
    ["a,b\n1,2\n", /no line is the header/],
    [CLEAN.replace("kwh", "amount"), /nearest, energy, misses kwh, and does not know "amount"/],
    [CLEAN.replace("metering_point", "metering_piont"), /energy, misses metering_point/],
    ["balance_group,direction,start,kwh\nA,sale,2024-10-01T00:00Z,1\n", /schedules, misses counterparty/],
    [CLEAN.replace("kwh", "kwh,ende"), /ende: the column is unknown, but resembles end/],
    [CLEAN.replace("kwh", "kwh,MWh"), /both give kwh/],
    [CLEAN.replace("0.25", "0,25"), /line 3: the row has more cells/],
    [CLEAN.replace("0.25", '"0,25"'), /line 3, kwh: the file's decimal mark is "\."/],
    [CLEAN.replace("0.25", ""), /line 3, kwh: the cell is empty/],
    [CLEAN.replace("0.25", "NaN"), /not a number/],
    [CLEAN.replace("22:15", "22:10"), /not on a quarter-hour/],
    [CLEAN.replace("10-13T22:15", "02-30T22:15"), /not a date or time that exists/],
    [CLEAN.replaceAll("Süd 1", '"5,41449E+12"'), /spreadsheet/],
    [CLEAN.replace("kwh\n", "kwh\n,,,MWh\n"), /line 2: the row holds units/],
    [CLEAN.slice(0, -12), /line 3: the file is cut off/],
    [`${CLEAN}"Süd 1,cons`, /line 4: a quote is never closed/],
    [`${CLEAN}${"x".repeat(70_000)}`, /line 4: the line is longer than 65536 bytes/],
  ])("is refused with its cause (%#)", async (content, cause) => {
    expect(await refusal(content)).toMatch(cause);
  });

  it.each([
    [lines(`${HEADER},note`, "P,import,2024-10-01T00:00Z,1,x"), /note: the column is unknown/, "1"],
    [energy("2024-10-01T00:00Z,0.0000005"), /are rounded/, "0.000001"],
    [energy("2024-10-01T00:00Z,-2"), /negative/, "-2"],
    [energy("2024-10-01T00:00Z,2.5").trim(), /no line end/, "2.5"],
    [energy("2024-10-01T00:00Z,1", "2024-10-01T01:00Z,1", "2024-10-01T02:00Z,1"), /without an end/, "3"],
  ])("is read with a warning where it may be right (%#)", async (content, warning, total) => {
    const { series, said } = await accepted(content);
    expect([said, series[0].total]).toEqual([expect.stringMatching(warning), total]);
  });
});
