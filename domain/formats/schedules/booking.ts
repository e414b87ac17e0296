import type { OtherKey, ScheduleKey } from "../../market/records.ts";
import { refusal } from "../xml/lookup.ts";
import { isExternal } from "./own-area.ts";
import type { ScheduleSeries } from "./schedule-document.ts";

const FORECASTS = new Map([
  ["A01", "production forecast"],
  ["A04", "consumption forecast"],
]);
const FORECAST_PARTY = /^11XFC-(PROD|CONS)/;
const INTERNAL_TRADE = "A02";
const EXTERNAL_TRADES = ["A03", "A06"];
/** Active power and active energy. */
const PRODUCTS = ["8716867000016", "8716867000030"];

/** Where a series goes. */
export interface Booking {
  readonly key: ScheduleKey | OtherKey;
  /** Why a series that is not a forecast is left unsettled. */
  readonly objection?: string;
}

export interface Viewpoint {
  readonly balanceGroup?: string;
  readonly ownArea?: string;
}

export function bookingOf(series: ScheduleSeries, viewpoint: Viewpoint): Booking {
  const { businessType, product } = series;
  const hasForecastParty = [series.in, series.out].some(({ party }) => FORECAST_PARTY.test(party ?? ""));
  const forecast = FORECASTS.get(businessType) ?? (hasForecastParty ? "forecast" : undefined);
  if (forecast) return { key: otherKey(series, forecast) };
  if (product !== undefined && !PRODUCTS.includes(product))
    return unsettled(series, `its product ${product} is not active power`);
  if (businessType !== INTERNAL_TRADE && !EXTERNAL_TRADES.includes(businessType)) {
    return unsettled(series, `its business type ${businessType} is not a trade`);
  }
  if (isExternal(series)) return externalTrade(series, viewpoint);
  if (businessType === INTERNAL_TRADE) return internalTrade(series, viewpoint);
  throw refusal(series.element, `the external trade ${series.id} does not cross a border`, "two different areas");
}

function internalTrade(series: ScheduleSeries, { balanceGroup }: Viewpoint): Booking {
  const buyer = series.in.party;
  const seller = series.out.party;
  if (buyer === undefined || seller === undefined) {
    throw refusal(
      series.element,
      `the trade ${series.id} lacks a party`,
      "both the party that buys and the one that sells",
    );
  }
  if (buyer === seller) return unsettled(series, `${buyer} trades with itself`);
  if (balanceGroup === buyer)
    return { key: { kind: "schedule", balanceGroup, counterparty: seller, direction: "purchase" } };
  if (balanceGroup === seller)
    return { key: { kind: "schedule", balanceGroup, counterparty: buyer, direction: "sale" } };
  return unsettled(series, `${balanceGroup ?? "the sender"} has no part in this trade from ${seller} to ${buyer}`);
}

/** The same party often stands on both sides of a border, so the areas give the direction. */
function externalTrade(series: ScheduleSeries, { balanceGroup, ownArea }: Viewpoint): Booking {
  if (ownArea === undefined) {
    const message = `the document does not show whether ${series.in.area} or ${series.out.area} is its own area`;
    throw refusal(series.element, message, "a Domain element in the header that names it");
  }
  const isImport = series.in.area === ownArea;
  const [own, foreign] = isImport ? [series.in, series.out] : [series.out, series.in];
  if (own.area !== ownArea) return unsettled(series, `it neither enters nor leaves ${ownArea}`);
  const party = own.party ?? balanceGroup;
  if (party === undefined) return unsettled(series, "it names no balance group");
  if (party !== (balanceGroup ?? party))
    return unsettled(series, `${balanceGroup} has no part in this trade of ${party}`);
  const direction = isImport ? "purchase" : "sale";
  return { key: { kind: "schedule", balanceGroup: party, counterparty: foreign.area as string, direction } };
}

function unsettled(series: ScheduleSeries, objection: string): Booking {
  return { key: otherKey(series, "unsettled schedule series"), objection };
}

function otherKey({ id }: ScheduleSeries, what: string): OtherKey {
  return { kind: "other", id, label: `${what} (kWh)` };
}
