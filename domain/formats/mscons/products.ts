import type { Flow } from "../../market/master-data.ts";
import { DANISH_CONSUMPTION, KVARH, KW, KWH, otherUnit, type Unit } from "./codes.ts";

/** What a line's OBIS or product code says that its values are. */
export type Product = ActiveEnergy | OtherProduct;

interface Named {
  readonly code: string;
  /** For values that state none. */
  readonly unit: Unit;
}

export interface ActiveEnergy extends Named {
  readonly flow: Flow;
  /** Of several channels that give the same energy, that of the lowest rank is settled. */
  readonly rank: number;
  /** The share of one tariff, to be added to the others. */
  readonly isTariff: boolean;
}

export interface OtherProduct extends Named {
  readonly other: string;
  readonly remedy?: string;
  /** Set for a register of active energy. */
  readonly registerOf?: Flow;
}

/** `A-B:C.D.E*F`, and the Austrian suffix. */
const OBIS = /^(?:(\d+)-\w+:)?(\d+)\.(\d+)(?:\.(\d+))?(?:[*.]\d+)?(?:\s*([A-Z]\.\d\d[A-Z]?))?$/;
const ELECTRICITY = 1;
const GAS = 7;
const REGISTER = 8;
const MEAN_POWER = 5;
const FLOWS: Readonly<Record<number, Flow>> = { 1: "consumption", 2: "generation" };
/** The D values that are energy or power per interval, finest first: load profile, mean power, amounts. */
const INTERVAL_KINDS = [29, MEAN_POWER, 9, 10];
/** Austrian suffixes of metered energy. Beside a producer's G.01, its P.01 is only the surplus. */
const METERED_SUFFIXES = ["G.01", "", "P.01"];
const NO_UNIT = otherUnit("");

/** `codeList` is the PIA's, and `statedFlow` is what the sender has said of a file that names no direction. */
export function productOf(code: string, codeList: string, statedFlow: Flow | undefined): Product {
  const obis = OBIS.exec(code);
  if (obis) return productOfObis(code, obis);
  if (codeList === "Z08") return { code, unit: NO_UNIT, other: "medium" };
  const flow = codeList === "DK" && code === DANISH_CONSUMPTION ? (statedFlow ?? "consumption") : statedFlow;
  if (flow) return { code, unit: KWH, flow, rank: code === DANISH_CONSUMPTION ? 0 : 1, isTariff: false };
  const remedy = "an OBIS code in PIA, or the direction stated with the file, if this is metered energy";
  return { code, unit: NO_UNIT, other: "values without an OBIS code", remedy };
}

function productOfObis(code: string, [, ...groups]: RegExpExecArray): Product {
  const [medium = ELECTRICITY, quantity = 0, kind = 0, tariff = 0] = groups.slice(0, 4).map(numberOrAbsent);
  const suffixRank = METERED_SUFFIXES.indexOf(groups[4] ?? "");
  const flow = FLOWS[quantity];
  if (medium !== ELECTRICITY) return { code, unit: NO_UNIT, other: medium === GAS ? "gas" : "another medium" };
  const isReactive = quantity >= 3 && quantity <= 8;
  if (kind === REGISTER && flow) return { code, unit: KWH, other: "register reading", registerOf: flow };
  if (kind === REGISTER) return { code, unit: isReactive ? KVARH : NO_UNIT, other: "register reading" };
  if (isReactive) return { code, unit: INTERVAL_KINDS.includes(kind) ? KVARH : NO_UNIT, other: "reactive energy" };
  if (flow === undefined || !INTERVAL_KINDS.includes(kind)) return { code, unit: NO_UNIT, other: "measurement" };
  if (suffixRank < 0) return { code, unit: KWH, other: "community result", remedy: "a ConsumptionRecord" };
  const isTariff = tariff !== 0;
  const rank = INTERVAL_KINDS.indexOf(kind) * 100 + (isTariff ? 10 : 0) + suffixRank;
  return { code, unit: kind === MEAN_POWER ? KW : KWH, flow, rank, isTariff };
}

function numberOrAbsent(digits: string | undefined): number | undefined {
  return digits === undefined ? undefined : Number(digits);
}
