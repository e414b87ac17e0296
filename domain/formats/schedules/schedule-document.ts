import { intervalFault } from "../../intake/limits.ts";
import type { Span } from "../../time/quarter-hour.ts";
import { spanOf, type TimeSeries, timeSeriesOf } from "../xml/curve.ts";
import { detached, type Element } from "../xml/element.ts";
import { optional, refusal, required, standingStatusOf } from "../xml/lookup.ts";

// Each element by its CIM name, then by its ESS names.

const SYSTEM_OPERATOR = "A04";
const LONGEST_ID = 100;
/** A year of values for over a hundred series. */
const MOST_QUARTER_HOURS = 4_000_000;

/** One end of a series. */
export interface Side {
  readonly area?: string;
  readonly party?: string;
}

export interface ScheduleSeries extends TimeSeries {
  readonly id: string;
  readonly businessType: string;
  readonly product?: string;
  /** Energy flows from `out` to `in`. */
  readonly in: Side;
  readonly out: Side;
  readonly unit: Element;
}

export interface ScheduleDocument {
  /** Unique among all senders. */
  readonly id: string;
  readonly version: number;
  readonly span: Span;
  /** Undefined where a system operator sends the external trades of all groups. */
  readonly balanceGroup?: string;
  readonly systemOperator?: string;
  /** The area in which the schedule is settled, if the document names it. */
  readonly domain?: string;
  readonly series: readonly ScheduleSeries[];
}

/** What ESS 2.3, ESS 4.1 and CIM schedules have in common. */
export function scheduleDocumentOf(root: Element): ScheduleDocument {
  standingStatusOf(root);
  const sender = idOf(required(root, "sender_MarketParticipant.mRID", "SenderIdentification"));
  const isFromOperator = textOf(root, "sender_MarketParticipant.marketRole.type", "SenderRole") === SYSTEM_OPERATOR;
  const subject = textOf(root, "subject_MarketParticipant.mRID", "SubjectParty") ?? sender;
  return {
    id: `${sender}/${idOf(required(root, "mRID", "MessageIdentification", "DocumentIdentification"))}`,
    version: versionOf(required(root, "revisionNumber", "MessageVersion", "DocumentVersion")),
    span: scheduleSpanOf(required(root, "schedule_Time_Period.timeInterval", "ScheduleTimeInterval")),
    balanceGroup: isFromOperator && subject === sender ? undefined : subject,
    systemOperator: isFromOperator ? sender : textOf(root, "receiver_MarketParticipant.mRID", "ReceiverIdentification"),
    domain: textOf(root, "domain.mRID", "Domain"),
    series: timeSeriesOf(root, MOST_QUARTER_HOURS).map(scheduleSeriesOf),
  };
}

function scheduleSeriesOf({ element, periods }: TimeSeries): ScheduleSeries {
  return {
    element,
    periods,
    id: idOf(required(element, "mRID", "SendersTimeSeriesIdentification")),
    businessType: idOf(required(element, "businessType")),
    product: textOf(element, "product"),
    in: {
      area: textOf(element, "in_Domain.mRID", "InArea"),
      party: textOf(element, "in_MarketParticipant.mRID", "InParty"),
    },
    out: {
      area: textOf(element, "out_Domain.mRID", "OutArea"),
      party: textOf(element, "out_MarketParticipant.mRID", "OutParty"),
    },
    unit: required(element, "measurement_Unit.name", "measure_Unit.name", "MeasurementUnit"),
  };
}

function textOf(parent: Element, ...spellings: string[]): string | undefined {
  const child = optional(parent, ...spellings);
  return child && idOf(child);
}

function idOf(element: Element): string {
  if (element.text !== "" && element.text.length <= LONGEST_ID) return detached(element.text);
  throw refusal(element, "not a usable id", `1 to ${LONGEST_ID} characters`);
}

function versionOf(version: Element): number {
  if (/^\d{1,9}$/.test(version.text)) return Number(version.text);
  throw refusal(version, "not a version", "a whole number such as 1");
}

function scheduleSpanOf(interval: Element): Span {
  const span = spanOf(interval);
  const fault = intervalFault(span.start, span.end);
  if (fault) throw refusal(interval, fault.message, fault.expected);
  return span;
}
