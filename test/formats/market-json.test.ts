import { expect, test } from "vitest";
import { DEFAULT_CONFIG } from "../../domain/market/config.ts";
import { read } from "./mscons/interchanges.ts";

const text = '{\n  "holidays": "BE",\n  "clearing": { "feeConsumptionEurPerMwh": 0.0887 }\n}\n';

test.each([
  ["UTF-8", text],
  ["UTF-8 with a mark and CRLF", `\ufeff${text.replaceAll("\n", "\r\n")}`],
  ["UTF-16LE", Buffer.from(`\ufeff${text}`, "utf16le")],
  ["UTF-16BE without a mark", Buffer.from(text, "utf16le").swap16()],
])("market.json in %s gives the settings over the defaults", async (_, content) => {
  const clearing = { ...DEFAULT_CONFIG.clearing, feeConsumptionEurPerMwh: "0.0887" };
  expect((await read(content)).records).toEqual([
    {
      type: "config",
      config: { ...DEFAULT_CONFIG, holidays: "BE", clearing },
      terms: { stated: ["holidays", "clearing.feeConsumptionEurPerMwh"] },
    },
  ]);
});

test("every wrong setting is listed with line, path, value and what was expected", async () => {
  const clearing = { ramp: "yes", annualValue: "guess", feeTurnoverEurPerMwh: "0,5" };
  const settings = { timeZone: "Vienna", clearing, calendar: { sharing: { dayOfMonth: 31, day: 1 } } };
  expect((await read(JSON.stringify(settings, null, 2))).errors).toEqual([
    'file, line 2, timeZone: not a valid setting: "Vienna"; expected an IANA time zone such as "Europe/Vienna"',
    'file, line 4, clearing.ramp: not a valid setting: "yes"; expected true or false, without quotes',
    'file, line 5, clearing.annualValue: not a valid setting: "guess"; expected one of "synthesis", "pro_rata"',
    expect.stringMatching(/line 6, clearing.feeTurnoverEurPerMwh: .*"0,5"; expected a decimal/),
    'file, line 10, calendar.sharing.dayOfMonth: not a valid setting: "31"; expected at most 28',
    "file, line 11, calendar.sharing.day: not a setting of the market; expected one of dayOfMonth",
  ]);
});

test.each([
  ['{\n"holidays": "AT",\n}', /line 3: not valid JSON: "}"/],
  ['{\n// fees\n"holidays": "AT"}', /line 2: .*no comment/],
  ['{\n"holidays": “AT”}', /line 2: .*straight double quotes/],
  ['{"holidays": "AT"\n"timeZone": "UTC"}', /line 2: .*expected a comma or }/],
  ['{"holidays": "AT"', /cut off/],
  ["{}\n{}", /line 2: .*the end of the file/],
  ['{"holidays": "AT",\n"holidays": "BE"}', /line 2, holidays: given twice, first on line 1/],
  ["// fees\n{}", /line 1: .*no comment before it/],
  ["[{}]", /not a market configuration/],
  ['{"a":'.repeat(100_000), /levels of nesting/],
  [Buffer.from('{"holidays": "\xd6"}', "latin1"), /neither UTF-8 nor UTF-16/],
])("faulty JSON is refused at its line (%#)", async (content, error) => {
  expect((await read(content)).errors).toEqual([expect.stringMatching(error)]);
});
