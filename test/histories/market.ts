import { FACTORY, PARTIES } from "../support/small-market.ts";

/*
 * BG-NORTH has a factory with interval values. BG-SOUTH has a flat that is read twice and ends in the middle of the
 * last month, so that its whole life is settled here.
 */

const FLAT = "AT0099990000000000000000000000009";
const SPANS = {
  "2024-10": "2024-10-01T00:00:00+02:00,2024-11-01T00:00:00+01:00",
  "2024-11": "2024-11-01T00:00:00+01:00,2024-12-01T00:00:00+01:00",
};
const energy = (row) => (kwh) => `metering_point,direction,start,end,kwh\n${row},${kwh}\n`;

export function marketOf(months: string[]) {
  const end = `${months.at(-1)}-21`;
  const rows = (row) => months.map((month) => `${row(SPANS[month])}\n`).join("");
  const prices = (price) => `kind,start,end,eur_per_mwh\n${rows((span) => `imbalance,${span},${price}`)}`;
  return {
    prices,
    /** A file for each series, which it replaces whole. */
    files: {
      ...Object.fromEntries(months.map((month) => [month, energy(`${FACTORY},consumption,${SPANS[month]}`)])),
      earlyReading: energy(`${FLAT},consumption,2024-10-01,2024-10-10`),
      lateReading: energy(`${FLAT},consumption,2024-10-10,${end}`),
    },
    masterData: {
      "market.json": '{"scheduled":[]}',
      "parties.csv": PARTIES,
      "points.csv": `metering_point,direction,valid_from,valid_to,grid_operator,supplier,balance_group,metering,profile,annual_kwh
${FACTORY},consumption,2024-10-01,,GRID-A,SUP-ONE,BG-NORTH,quarter_hour,,
${FLAT},consumption,2024-10-01,${end},GRID-A,SUP-TWO,BG-SOUTH,annual,EVEN,4000
`,
      "profile.csv": `profile,start,end,kwh\n${rows((span) => `EVEN,${span},85`)}`,
      "prices.csv": prices(100),
    },
  };
}
