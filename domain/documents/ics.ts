import { createEvents, type DateArray, type EventAttributes } from "ics";
import type { CalendarEvent } from "../runs/calendar.ts";
import { addDays, type LocalDate } from "../time/local-date.ts";

/** Whole-day events. Their ids are stable, so that importing a file again moves a date rather than repeats it. */
export function icsOf(events: readonly CalendarEvent[]): string {
  const { error, value } = createEvents(events.map(attributesOf), { productId: "gridsettle" });
  if (error || !value) throw error ?? new Error("the calendar has no events");
  return value;
}

function attributesOf({ process, period, event, date }: CalendarEvent): EventAttributes {
  const title = `${process} ${period}: ${event.replaceAll("_", " ")}`;
  return {
    uid: `${process}-${period}-${event}@gridsettle`,
    title,
    start: partsOf(date),
    end: partsOf(addDays(date, 1)),
    transp: "TRANSPARENT",
  };
}

function partsOf(date: LocalDate): DateArray {
  return date.split("-").map(Number) as DateArray;
}
