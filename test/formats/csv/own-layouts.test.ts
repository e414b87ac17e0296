import { describe, expect, it } from "vitest";
import { LIMITS } from "../../../domain/intake/limits.ts";
import { accepted, kwhOf, lines, refusal, valuesOf } from "./reading.ts";

describe("parties", () => {
  const HEADER = "party_id,name,role,vat_treatment,country,iban,residual_balance_group";

  it("reads roles, tax and bank details", async () => {
    const row = '007,"Grid, Ltd",Grid Operator supplier,reverse_charge,at,AT61 1904 3002 3457 3201,BG';
    const { records, said } = await accepted(lines(HEADER, row));
    expect(said).toBe("");
    expect(records[0].party).toEqual({
      id: "007",
      name: "Grid, Ltd",
      roles: ["grid_operator", "supplier"],
      vatTreatment: "reverse_charge",
      country: "AT",
      iban: "AT611904300234573201",
      residualBalanceGroup: "BG",
    });
  });

  it.each([
    ["P,N,trader,,,,", /not a known role/],
    ["P,N,supplier,,Austria,,", /country code/],
    ["P,N,supplier,,,,BG", /only a grid operator/],
  ])("refuses %s", async (row, cause) => expect(await refusal(lines(HEADER, row))).toMatch(cause));
});

describe("metering points", () => {
  const point = (changes) => {
    const row = {
      metering_point: "P",
      direction: "consumption",
      valid_from: "01.10.2024",
      grid_operator: "G",
      balance_group: "B",
      metering: "LPZ",
      ...changes,
    };
    return lines(Object.keys(row).join(";"), Object.values(row).join(";"));
  };

  it("reads Austria's names, annual values and flags", async () => {
    const changes = { metering: "ims", profile: "H0", annual_kwh: "3.500,25", daily_delivery: "Yes" };
    const { records } = await accepted(point({ ...changes, valid_to: "31.12.9999", scheduled_plant: "no" }));
    expect(records[0].row).toMatchObject({ metering: "daily", annualWh: 3_500_250, validFrom: "2024-10-01" });
    expect(records[0].row).toMatchObject({ dailyDelivery: true, scheduledPlant: false });
    expect(records[0].row.validTo).toBeUndefined();
  });

  it.each([
    [{ direction: "import", balance_group: "" }, /needs a neighbour/],
    [{ direction: "export", neighbour_grid: "N" }, /belongs to no balance group/],
    [{ neighbour_grid: "N" }, /only an import or export/],
    [{ balance_group: "", supplier: "S" }, /needs a balance group/],
    [{ metering: "annual" }, /needs a profile/],
    [{ annual_kwh: "-1" }, /0 or more/],
    [{ annual_kwh: "1,2345" }, /at most 3 decimals/],
    [{ annual_kwh: "4.000" }, /--decimal-mark/],
    [{ valid_from: "2024-10-01T00:00:00Z" }, /not the start of a local day/],
    [{ suplier: "S" }, /resembles supplier/],
  ])("refuses %o", async (changes, cause) => expect(await refusal(point(changes))).toMatch(cause));
});

describe("communities", () => {
  const members = (...rows) =>
    lines("community,method,metering_point,direction,key_percent,participation_percent,valid_from,valid_to", rows);
  const FIRST = "EC,static,A,consumption,60,,2024-01-01,";

  it("totals the keys that are in force on the same day", async () => {
    const rekeyed = ["EC,static,A,consumption,22.5%,50,2024-06-01,", "EC,static,B,consumption,77.5,,2024-06-01,"];
    const { records } = await accepted(members(FIRST, ...rekeyed, "EC,static,C,generation,,,2024-01-01,"));
    expect(records[1].row).toMatchObject({ key: 22_500_000, participation: 50_000_000 });
  });

  it.each([
    ["EC,static,B,consumption,40.5,,2024-03-01,2024-03-02", /keys of community EC total 100.5 % on 2024-03-01/],
    ["EC,dynamic,B,consumption,,,2024-01-01,", /community EC has the method static on line 2/],
    ["EC,static,B,consumption,,,2024-01-01,", /needs a key/],
    ["EC,static,B,consumption,1,101,2024-01-01,", /participation_percent.*community EC.*0 to 100/],
    ["ED,dynamic,A,consumption,,10,2024-01-01,", /participations of A consumption total 110 %/],
  ])("refuses %s", async (row, cause) => expect(await refusal(members(FIRST, row))).toMatch(cause));
});

describe("series", () => {
  const HOUR = "2024-10-01T00:00Z,2024-10-01T01:00Z";

  it("turns a schedule's MW into energy, and refuses a negative trade", async () => {
    const schedule = (value) => lines("balance_group,counterparty,direction,start,end,MW", `A,B,sale,${HOUR},${value}`);
    expect(kwhOf((await accepted(schedule(2))).blocks[0])).toEqual([500, 500, 500, 500]);
    expect(await refusal(schedule(-2))).toMatch(/negative/);
  });

  it("keeps the quality of energy, and takes no cut-off decimals for one", async () => {
    const energy = (rest) => lines("metering_point,direction,start,kwh,quality", `P,pumping,2024-10-01T00:00Z,${rest}`);
    expect([...(await accepted(energy("1,L2"))).blocks[0].quality]).toEqual([1]);
    expect(await refusal(energy("1,5"))).toMatch(/not a known quality/);
  });

  it("takes a price's kind from its row, or else from the sender", async () => {
    const bare = lines("start,end,ct/kWh", `${HOUR},-1.5`);
    expect(await refusal(bare)).toMatch(/--kind/);
    const { series } = await accepted(bare, { hints: { priceKind: "reference" } });
    expect(series).toMatchObject([{ id: "reference", count: 4, total: "-60" }]);
  });

  it("keeps twelve decimals of a profile", async () => {
    const { blocks } = await accepted(lines("profile,start,kwh", "H0,2024-10-01T00:00Z,0.012345678901"));
    expect([...blocks[0].values]).toEqual([12_345_678_901]);
  });

  it("reads reserve for a provider and for its points", async () => {
    const rows = [`R,secondary,up,${HOUR},4,`, `R,mFRR,down,${HOUR},0,P`];
    const { blocks } = await accepted(lines("provider,product,direction,start,end,kwh,metering_point", rows));
    expect(blocks.map(({ key }) => key)).toEqual([
      { kind: "reserve", provider: "R", product: "secondary", direction: "up", meteringPoint: "" },
      { kind: "reserve", provider: "R", product: "tertiary", direction: "down", meteringPoint: "P" },
    ]);
  });

  it("reads Flemish rows as UTC, in their unit", async () => {
    const header =
      "Grid Access Provider,Balance Responsible Party,Balance Supplier,Direction,Meter Type,DCP Type,Value,Unit,Timestamp";
    const file = (rest) => lines(header, `G,B,S,BR3,AMR,T010000,${rest},2023-01-15T00:15:00`).replaceAll(",", "\t");
    const [block] = (await accepted(file("2,MWH"))).blocks;
    expect(block.key).toMatchObject({ gridOperator: "G", balanceGroup: "B", supplier: "S", direction: "generation" });
    expect(valuesOf(block)).toEqual({ "01-15T00:15": 2e9 });
    expect(await refusal(file("-2,KWH"))).toMatch(/negative/);
    expect(await refusal(file("2,"))).toMatch(/Unit: the cell is empty/);
  });
});

describe("typical days", () => {
  const times = Array.from({ length: 96 }, (_, slot) => new Date(slot * 900_000).toISOString().slice(11, 16));
  const rows = ["winter", "summer", "transition"].flatMap((period) =>
    ["workday", "saturday", "sunday"].flatMap((day) =>
      times.map((time, slot) => `X1,${period},${day},${time},${slot}.5`),
    ),
  );
  const HEADER = "profile_id,period,day,timestamp,watts";

  it("reads a whole table in any order", async () => {
    const { records } = await accepted(lines(HEADER, rows.toReversed()));
    expect(records[0].table.microWatts.summer.sunday[95]).toBe(95_500_000);
  });

  it("refuses one with a value missing or given twice", async () => {
    expect(await refusal(lines(HEADER, rows.toSpliced(97, 1)))).toMatch(/X1 lacks 1 .* winter saturday 00:15/);
    expect(await refusal(lines(HEADER, rows, "X1,winter,workday,00:00,7"))).toMatch(/two values/);
  });
});

it("refuses a file of more cells than one invocation can read, at the row that has too many", async () => {
  const usual = LIMITS.tableCellsPerFile;
  const rows = ["party_id,name,role", "A,Alpha,supplier", "B,Beta,supplier", "C,Gamma,supplier"];
  try {
    LIMITS.tableCellsPerFile = 6;
    await accepted(lines(rows.slice(0, 3)));
    expect(await refusal(lines(rows))).toMatch(/4.*more than 6 cells/);
  } finally {
    LIMITS.tableCellsPerFile = usual;
  }
});
