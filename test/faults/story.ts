import { FACTORY, PARTIES, POINTS_HEADER, SOLAR_PARK } from "../support/small-market.ts";
import { approve, cancel, object, reissue, run, type Step, tick, uphold, upload } from "./steps.ts";

/* The life of December 2024 in a market of three points. It has every kind of run but a rectification. */

export interface Stretch {
  readonly name: string;
  readonly at: string;
  readonly steps: readonly Step[];
  /** Each run's status and number of versions afterwards, where they have changed. */
  readonly reaches: Record<string, string>;
}

export const FIRST_CLEARING = "first-clearing-2024-12";
export const FIRST_INVOICE = "GS-2025-000001";

const HOUSE = "AT0099990000000000000000000000003";
const DECEMBER = "2024-12-01T00:00:00+01:00,2025-01-01T00:00:00+01:00";
const ONE_DAY = "2024-12-10T00:00:00+01:00,2024-12-11T00:00:00+01:00";

const csv = (...lines: string[]) => `${lines.join("\n")}\n`;
const energy = (...rows: string[]) => csv("metering_point,direction,start,end,kwh", ...rows);
const prices = (...rows: string[]) => csv("kind,start,end,eur_per_mwh", ...rows);

// The story starts each run itself, because two that clear on one day draw their invoice numbers in no fixed order.
const CONFIG = JSON.stringify({ firstMonth: "2024-12", scheduled: [], clearing: { feeConsumptionEurPerMwh: "0.5" } });

const MASTER_DATA = {
  "parties.csv": `${PARTIES}SUNNY,Sonnengemeinschaft Almtal,community,ATU10000009,Dorfplatz 9,4644,Scharnstein,AT,AT611904300234573201\n`,
  "points.csv": csv(
    `${POINTS_HEADER},meter_type,dcp_type,daily_delivery`,
    `${FACTORY},consumption,2024-01-01,GRID-A,SUP-ONE,BG-NORTH,quarter_hour,,,,,yes`,
    `${SOLAR_PARK},generation,2024-01-01,GRID-A,SUP-TWO,BG-SOUTH,quarter_hour,,,,,yes`,
    `${HOUSE},consumption,2024-01-01,GRID-A,SUP-ONE,BG-NORTH,quarter_hour,,,,,no`,
  ),
  "communities.csv": csv(
    "community,method,metering_point,direction,key_percent,valid_from",
    `SUNNY,fixed,${SOLAR_PARK},generation,,2024-12-01`,
    `SUNNY,fixed,${FACTORY},consumption,40,2024-12-01`,
  ),
  "schedules.csv": csv(
    "balance_group,counterparty,direction,start,end,kwh",
    `BG-NORTH,BG-SOUTH,purchase,${DECEMBER},4464`,
    `BG-SOUTH,BG-NORTH,sale,${DECEMBER},4464`,
  ),
  "prices.csv": prices(`imbalance,${DECEMBER},100`, `reference,${DECEMBER},80`),
};

const MONTH = energy(
  `${FACTORY},consumption,${DECEMBER},5952`,
  `${SOLAR_PARK},generation,${DECEMBER},7440`,
  `${HOUSE},consumption,${DECEMBER},297.6`,
);
const factoryDay = (kwh: number) => energy(`${FACTORY},consumption,${ONE_DAY},${kwh}`);

/** The later of two values must win, and a repeated file must not bring the earlier one back. */
const rectifications = (first: number, second: number) =>
  upload("GRID-A", {
    [`day-${first}.csv`]: factoryDay(first),
    [`day-${second}.csv`]: factoryDay(second),
    [`day-${first}-again.csv`]: factoryDay(first),
    "broken.csv": energy(`${FACTORY},consumption,${ONE_DAY},many`),
  });

const BILLING = "billing-2024-12-1";

/** Two issuers, each with a customer K1. That of the community has no street at first. */
const customers = (street: string) =>
  csv(
    "party_id,name,role,issuer,street,zip,city,country,iban",
    "K1,Haus Eder,customer,GRID-A,Feldweg 1,4644,Scharnstein,AT,",
    `K1,Werk Almtal,customer,SUNNY,${street},4644,Scharnstein,AT,`,
    "K2,Solarpark Almtal,customer,SUNNY,Sonnleite 3,4644,Scharnstein,AT,AT611904300234573201",
  );

const TARIFFS = csv(
  "issuer,tariff,charge,description,kind,valid_from,price,vat_percent,basis",
  "GRID-A,GRID,use,Use of the grid,energy,2024-01-01,0.06,20,",
  "SUNNY,TAKE,energy,Shared energy,energy,2024-01-01,0.12,20,shared",
  "SUNNY,GIVE,energy,Shared energy,energy,2024-01-01,-0.1,n,shared",
);

const CONTRACTS = csv(
  "issuer,contract,payer,metering_point,direction,tariff,valid_from,self_billed",
  `GRID-A,1,K1,${HOUSE},consumption,GRID,2024-12-01,`,
  `GRID-A,2,SUP-ONE,${FACTORY},consumption,GRID,2024-12-01,`,
  `SUNNY,1,K1,${FACTORY},consumption,TAKE,2024-12-01,`,
  `SUNNY,2,K2,${SOLAR_PARK},generation,GIVE,2024-12-01,yes`,
);

export const STORY: readonly Stretch[] = [
  {
    name: "ingestion, forwarding and sharing",
    at: "2025-01-08T10:00:00Z",
    steps: [
      upload("operator", { "market.json": CONFIG }),
      upload("operator", MASTER_DATA),
      upload("GRID-A", { "month.csv": MONTH }),
      tick(),
      run("sharing", "2024-12"),
    ],
    reaches: { "sharing-2024-12": "published 1" },
  },
  {
    name: "the first clearing is published",
    at: "2025-01-16T10:00:00Z",
    steps: [run("first-clearing", "2024-12")],
    reaches: { [FIRST_CLEARING]: "communicated 1" },
  },
  {
    name: "an objection is upheld",
    at: "2025-01-20T10:00:00Z",
    steps: [object(FIRST_CLEARING, "BG-NORTH"), rectifications(96, 48), uphold(FIRST_CLEARING, "BG-NORTH"), tick()],
    reaches: { [FIRST_CLEARING]: "communicated 2", "sharing-2024-12": "published 2" },
  },
  {
    name: "the first clearing clears",
    at: "2025-02-05T10:00:00Z",
    steps: [tick()],
    reaches: { [FIRST_CLEARING]: "cleared 2" },
  },
  {
    name: "an invoice is cancelled and issued anew",
    at: "2025-02-06T10:00:00Z",
    steps: [cancel(FIRST_INVOICE), reissue(FIRST_INVOICE)],
    reaches: {},
  },
  {
    name: "a correction is published, sharing stays as it is, and one issuer approves its bills",
    at: "2025-03-03T10:00:00Z",
    steps: [
      upload("GRID-A", { "house.csv": energy(`${HOUSE},consumption,${ONE_DAY},96`) }),
      upload("operator", { "customers.csv": customers(""), "tariffs.csv": TARIFFS }),
      upload("operator", { "contracts.csv": CONTRACTS }),
      run("correction", "2024-12"),
      tick(),
      run("billing", "2024-12"),
      approve(BILLING, "SUNNY"),
    ],
    reaches: { "correction-2024-12-1": "communicated 1", [BILLING]: "communicated 1" },
  },
  {
    name: "the correction and the billing clear, and the first reconciliation is published",
    at: "2025-03-25T10:00:00Z",
    steps: [
      run("correction", "2024-12"),
      upload("operator", { "street.csv": customers("Werkstraße 2") }),
      tick(),
      cancel("GRIDA-2025-000001"),
      reissue("GRIDA-2025-000001"),
      run("reconciliation-1", "2024-Q4"),
    ],
    reaches: {
      "correction-2024-12-1": "cleared 1",
      [BILLING]: "cleared 1",
      "reconciliation-1-2024-Q4": "communicated 1",
    },
  },
  {
    name: "the first reconciliation clears, and late values arrive",
    at: "2025-05-15T10:00:00Z",
    steps: [rectifications(24, 72), tick()],
    reaches: { "reconciliation-1-2024-Q4": "cleared 1", "sharing-2024-12": "published 3" },
  },
  {
    name: "the second clearing and the final reconciliation are published",
    at: "2026-03-25T10:00:00Z",
    steps: [run("second-clearing", "2024-12"), run("reconciliation-2", "2024-Q4")],
    reaches: { "second-clearing-2024-12": "communicated 1", "reconciliation-2-2024-Q4": "communicated 1" },
  },
  {
    name: "both clear",
    at: "2026-06-01T10:00:00Z",
    steps: [run("second-clearing", "2024-12"), run("reconciliation-2", "2024-Q4")],
    reaches: { "second-clearing-2024-12": "cleared 1", "reconciliation-2-2024-Q4": "cleared 1" },
  },
];

/** The places in the story at which races start. */
export const STRETCH = { publishing: 1, objecting: 2, clearing: 3, amending: 4, correcting: 5, closing: 9 };
