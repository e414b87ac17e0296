import { describe, expect, it } from "vitest";
import { changedParty, changedSettings } from "../../domain/intake/register-changes.ts";
import { marketFileSchema } from "../../domain/market/config.ts";
import { partiesOf } from "../../domain/market/parties.ts";
import { settingsOf, valuesOf } from "../../domain/market/settings.ts";
import { fixedZoneOf } from "../../domain/runs/fixed-zone.ts";

/** Files are received in the order of their one-letter tags. */
const delivered = (tag, content) => ({ delivery: { tag, receivedAt: tag, sequence: "" }, position: 0, content });
const file = (tag, json) => delivered(tag, { ...marketFileSchema.parse(json), stated: [...valuesOf(json).keys()] });
const fee = (rate, rest = {}) => ({ clearing: { feeConsumptionEurPerMwh: rate, ...rest } });
const said = (problems) => problems.map(({ field, message }) => `${field}: ${message}`);

describe("settings", () => {
  const first = file("a", { holidays: "BE", ...fee("1"), sharing: { dcpFactors: { "P2P.1": "0.5" } } });

  it("leaves earlier months alone when a file is dated, also in what it omits", () => {
    const files = [first, file("b", { validFrom: "2025-07-01", ...fee("2", { secondClearingVariant: "c" }) })];
    expect(settingsOf(files, { month: "2025-06" }).config).toEqual(settingsOf([first]).config);
    expect(settingsOf([first]).config.sharing.dcpFactors).toEqual({ "P2P.1": "0.5" });
    expect(settingsOf(files, { month: "2025-07" }).config).toMatchObject({
      holidays: "BE",
      ...fee("2", { secondClearingVariant: "c" }),
    });
  });

  it("keeps a published month's rates and methods, but not its variant", () => {
    const later = file("b", fee("2", { ramp: false, annualValue: "pro_rata", secondClearingVariant: "b" }));
    expect(settingsOf([first, later], { month: "2024-10", ownFiles: ["a"] }).config).toMatchObject(
      fee("1", { ramp: true, annualValue: "synthesis", secondClearingVariant: "b" }),
    );
  });

  it.each(["2025-07-15", "2025-13", "July", 202507])("refuses validFrom %s", (validFrom) => {
    expect(marketFileSchema.safeParse({ validFrom }).error?.issues[0].path).toEqual(["validFrom"]);
  });

  it("tells of a change that was waiting and is replaced, and of what cannot be dated", () => {
    const earlier = [file("a", fee("1")), file("b", { validFrom: "2025-07", ...fee("2") })];
    const next = file("c", { validFrom: "2025-03", ...fee("3"), invoicing: { numberPrefix: "N" } });
    expect(said(changedSettings(earlier, next, new Map()))).toEqual([
      'clearing.feeConsumptionEurPerMwh: changes from "1" to "3" for 2025-03 to 2025-06',
      'clearing.feeConsumptionEurPerMwh: changes from "2" to "3" from 2025-07 on',
      'invoicing.numberPrefix: changes from "GS" to "N" at once, since it cannot be dated',
    ]);
  });

  it("finds the zone of a run that changed it while blocked, before runs recorded that", () => {
    const run = { timeZone: "Europe/Vienna", startedAt: "a", versions: [{ publishedAt: "c" }] };
    const files = [file("b", { timeZone: "Europe/Lisbon" }), file("d", { timeZone: "UTC" })];
    expect(fixedZoneOf([run], files)).toBe("Europe/Lisbon");
    expect(fixedZoneOf([{ ...run, versions: [] }], files)).toBeUndefined();
  });
});

describe("parties", () => {
  const grid = { id: "G", name: "Grid", roles: ["grid_operator"] };
  const first = delivered("a", { ...grid, city: "Linz", zip: "4020", residualBalanceGroup: "ONE" });

  it("replaces a party whole by a row that was stored without its columns", () => {
    expect(partiesOf([first, delivered("b", grid)]).get("G")).toEqual(grid);
  });

  it("keeps what has no column, and tells what an empty cell clears", () => {
    const row = delivered("b", { ...grid, omitted: ["zip", "residualBalanceGroup"] });
    expect(partiesOf([first, row]).get("G")).toEqual({ ...grid, zip: "4020", residualBalanceGroup: "ONE" });
    expect(changedParty([first], row, new Map())).toEqual([
      { field: "city", message: "the empty cell clears what G had here", value: "Linz" },
    ]);
  });

  it("gives each month its local player", () => {
    const rows = [first, delivered("b", { ...grid, residualBalanceGroup: "TWO", localPlayerFrom: "2025-07" })];
    const localPlayer = (month) => partiesOf(rows, { month }).get("G")?.residualBalanceGroup;
    expect(["2025-06", "2025-07"].map(localPlayer)).toEqual(["ONE", "TWO"]);
  });
});
