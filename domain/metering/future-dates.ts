import type { Delivered, Delivery } from "../market/delivered.ts";
import type { Created, MeterReading } from "../market/records.ts";
import { daysWithin } from "../market/timeline.ts";
import { describeDatingAhead } from "../series/creation-time.ts";
import type { Layer } from "../series/layers.ts";
import type { LocalDate } from "../time/local-date.ts";
import { QUARTER_HOUR_MS, type Span } from "../time/quarter-hour.ts";
import type { Zone } from "../time/zone.ts";
import type { Finding } from "./findings.ts";
import type { MeteringRules, PointData } from "./point-data.ts";

/** Nobody can have read a meter on a day still to come. Such a reading can be cancelled at once, though. */
export function endsAfter({ to, status }: MeterReading, date: LocalDate): boolean {
  return to > date && status !== "cancelled";
}

/** Without the readings that do not count yet. */
export function withEndedReadings(data: PointData, today: LocalDate): PointData {
  const readings = data.readings.filter(({ content }) => !endsAfter(content, today));
  return readings.length === data.readings.length ? data : { ...data, readings };
}

/** A reading that came before its end counts as received then, so the notice for its annual value starts there. */
export function countsAsReceivedAt(end: LocalDate, { receivedAt }: Delivery, zone: Zone): string {
  const ended = zone.startOf(end) * QUARTER_HOUR_MS;
  return ended > Date.parse(receivedAt) ? new Date(ended).toISOString() : receivedAt;
}

/** What is dated after its receipt and bears on the month, and every reading that has not ended yet. */
export function findingsOfFutureDates(data: PointData, { month, zone, today }: MeteringRules): Finding[] {
  const { meteringPoint } = data;
  const findings: Finding[] = [];
  const ofMonth: Delivered<MeterReading>[] = [];
  for (const reading of data.readings) {
    const { delivery, content } = reading;
    const { direction, to, from = to, milliWh } = content;
    const isWaiting = endsAfter(content, today);
    if (!isWaiting && !daysWithin(month, { from, to })) continue;
    ofMonth.push(reading);
    if (content.status === "cancelled" || countsAsReceivedAt(to, delivery, zone) === delivery.receivedAt) continue;
    const fate = isWaiting ? "it is left out until it ends" : "it counts from its end";
    findings.push({
      kind: "future_date",
      party: delivery.sender,
      meteringPoint,
      direction,
      span: { start: zone.startOf(from), end: zone.startOf(to) },
      milliWh,
      detail: `the reading in ${delivery.file} ends on ${to}, after its receipt at ${delivery.receivedAt}; ${fate}`,
    });
  }
  const documents = new DocumentsDatedAhead();
  for (const { delivery, content } of data.blocks)
    if (content.month === month.month) documents.add(delivery, content.stamp);
  for (const { delivery, content } of ofMonth) documents.add(delivery, content);
  return [...findings, ...documents.findings.map((finding) => ({ ...finding, meteringPoint }))];
}

/** Lists each delivery once that holds a document dated after its receipt. */
export class DocumentsDatedAhead {
  readonly #findings = new Map<string, Finding>();

  get findings(): Finding[] {
    return [...this.#findings.values()];
  }

  add({ tag, sender, file, receivedAt }: Delivery, { statedCreatedAt }: Created): void {
    const words = describeDatingAhead(statedCreatedAt, receivedAt);
    if (words)
      this.#findings.set(tag, { kind: "future_date", party: sender, detail: `a document in ${file} ${words}` });
  }

  /** Those of the layers of quarter-hours that reach into the span. */
  addLayers(layers: readonly Layer[], { start, end }: Span): void {
    for (const { delivery, content } of layers)
      if (content.first < end && start < content.first + content.values.length) this.add(delivery, content.stamp);
  }
}
