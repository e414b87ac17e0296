import { createHash } from "node:crypto";
import { Quality } from "../../market/records.ts";
import { formatKwh } from "../../numbers/energy.ts";
import { invariant } from "../../refusal.ts";
import type { RecordIds, RecordSeries, RecordValue } from "../../series/point-series.ts";
import { lengthOf, type QuarterHour, type Span } from "../../time/quarter-hour.ts";
import { Zone } from "../../time/zone.ts";
import { type XmlContent, xmlWriter } from "../../xml-output.ts";
import { meterCodeOf } from "./meter-codes.ts";

export interface ConsumptionRecord extends RecordIds {
  /** One that is not up to 35 letters and digits is replaced by its hash. */
  readonly messageId: string;
  /** Epoch milliseconds. */
  readonly createdAt: number;
  readonly zone: Zone;
  readonly series: readonly RecordSeries[];
}

const SCHEMATA = "http://www.ebutilities.at/schemata/customerprocesses";
const ADDRESS = /^\P{C}{1,35}$/u;
const EC_NUMBER = /^[A-Z]{2}\d{6}$/;
const POINT_ID = /^[0-9A-Za-z]{1,33}$/;
const MESSAGE_ID = /^[0-9A-Za-z]{1,35}$/;
/** The schema allows the offsets +01:00 and +02:00 only, whatever the market's zone. */
const STAMP_ZONE = "Europe/Vienna";
const SUBSTITUTES: readonly Quality[] = [Quality.substitute, Quality.interpolated, Quality.weekEarlier];

/** A position holds no user's text, and is eight times as fast to write as one ready-made line. */
const writeXml = xmlWriter({ readyMade: ["EP"], escapesApostrophes: true });

/** Why the ids do not fit a ConsumptionRecord, if they do not. */
export function consumptionRecordFault({ sender, receiver, meteringPoint, community }: RecordIds): string | undefined {
  const address = [sender, receiver].find((id) => !ADDRESS.test(id));
  if (address !== undefined) return `the address "${address}" is not 1 to 35 printable characters`;
  if (!POINT_ID.test(meteringPoint)) return `the metering point "${meteringPoint}" is not 1 to 33 letters and digits`;
  if (community && !POINT_ID.test(community)) return `the community "${community}" is not 1 to 33 letters and digits`;
  return undefined;
}

/** A ConsumptionRecord of version 01.41. Ask `consumptionRecordFault` first. */
export function writeConsumptionRecord(record: ConsumptionRecord): string {
  const fault = consumptionRecordFault(record);
  invariant(fault === undefined, `a ConsumptionRecord cannot be written: ${fault}`);
  return writeXml({
    ConsumptionRecord: {
      "@xmlns": `${SCHEMATA}/consumptionrecord/01p41`,
      "@xmlns:ct": `${SCHEMATA}/common/types/01p20`,
      MarketParticipantDirectory: participantsOf(record),
      ProcessDirectory: processOf(record),
    },
  });
}

function participantsOf({ sender, receiver, createdAt }: ConsumptionRecord): XmlContent {
  return {
    "@DocumentMode": "PROD",
    "@Duplicate": "false",
    "@SchemaVersion": "01.41",
    "ct:RoutingHeader": {
      "ct:Sender": addressOf(sender),
      "ct:Receiver": addressOf(receiver),
      "ct:DocumentCreationDateTime": new Date(createdAt).toISOString(),
    },
    "ct:Sector": "01",
    MessageCode: "DATEN_CRMSG",
  };
}

function addressOf(id: string): XmlContent {
  return { "@AddressType": EC_NUMBER.test(id) ? "ECNumber" : "Other", "ct:MessageAddress": id };
}

function processOf(record: ConsumptionRecord): XmlContent {
  const { messageId, community, zone } = record;
  const series = record.series.filter(({ values }) => values.length > 0);
  invariant(series.length > 0, "a ConsumptionRecord needs at least one value");
  const isMember = Boolean(community) || series.some(({ measure }) => measure !== "measured");
  const id = MESSAGE_ID.test(messageId) ? messageId : createHash("sha256").update(messageId).digest("hex").slice(0, 35);
  const byInterval = Map.groupBy(series, ({ values }) => intervalOf(values, zone));
  return {
    "ct:MessageId": id,
    "ct:ConversationId": id,
    "ct:ProcessDate": zone.dateAt(record.createdAt),
    "ct:MeteringPoint": record.meteringPoint,
    ECID: community || undefined,
    Energy: [...byInterval].map(([interval, group]) => energyOf(interval, group, isMember)),
  };
}

function intervalOf(values: readonly RecordValue[], zone: Zone): string {
  if (values.every((value) => lengthOf(value) === 1)) return "QH";
  if (values.every((value) => lengthOf(value) === 4)) return "H";
  const isDay = ({ start, end }: Span): boolean => {
    const day = zone.day(zone.dateOf(start));
    return day.start === start && day.end === end;
  };
  return values.every(isDay) ? "D" : "V";
}

function energyOf(interval: string, series: readonly RecordSeries[], isMember: boolean): XmlContent {
  const values: readonly Span[] = series.flatMap((one) => one.values);
  const start = values.reduce((first, value) => Math.min(first, value.start), Infinity) as QuarterHour;
  const end = values.reduce((last, value) => Math.max(last, value.end), -Infinity) as QuarterHour;
  return {
    MeteringReason: "00",
    MeteringPeriodStart: stampOf(start),
    MeteringPeriodEnd: stampOf(end),
    MeteringIntervall: interval,
    NumberOfMeteringIntervall: new Set(values.map((value) => value.start)).size,
    EnergyData: series.map((one) => dataOf(one, isMember)),
  };
}

function dataOf({ measure, direction, values }: RecordSeries, isMember: boolean): XmlContent {
  const code = meterCodeOf({ role: isMember && measure !== "residual" ? measure : "profile", direction });
  invariant(code !== undefined, `a ConsumptionRecord has no code for ${measure} ${direction}`);
  return { "@MeterCode": code, "@UOM": "KWH", EP: values.map(positionLine) };
}

function positionLine({ start, end, milliWh, quality }: RecordValue): string {
  invariant(Number.isSafeInteger(milliWh), "energy is a whole number of milliWh");
  const stamps = `<DTF>${stampOf(start)}</DTF><DTT>${stampOf(end)}</DTT>`;
  return `${stamps}<MM>${methodOf(quality)}</MM><BQ>${formatKwh(milliWh)}</BQ>`;
}

function methodOf(quality: Quality): string {
  if (quality === Quality.measured) return "L1";
  return SUBSTITUTES.includes(quality) ? "L2" : "L3";
}

function stampOf(time: QuarterHour): string {
  return Zone.named(STAMP_ZONE).format(time);
}
