import { Temporal } from "temporal-polyfill";
import { PinfoldError } from "../../../errors.js";
import { zoneNamed } from "./zones.js";

export interface CalendarEvent {
  title: string;
  start: string;
  end: string;
  details?: string | undefined;
  location?: string | undefined;
  timeZone?: string | undefined;
}

const MOMENT = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:[.,]\d{1,9})?)?) ?(Z|[+-]\d\d(?::?\d\d)?)?)?$/i;
const END_OF_DAY = /^24[:.,0]+$/;

export function calendarLink({ title, start, end, details, location, timeZone }: CalendarEvent): string {
  const zone = timeZone === undefined ? undefined : zoneNamed(timeZone);
  const dates = spanOf(readMoment("start", start, zone), readMoment("end", end, zone));
  const query = new URLSearchParams({ action: "TEMPLATE", text: title, dates });
  if (details) query.set("details", details);
  if (location) query.set("location", location);
  // Google takes only names here. The times are in UTC, so they are right without it.
  if (zone && !/^[+-]/.test(zone)) query.set("ctz", zone);
  return `https://calendar.google.com/calendar/render?${query}`;
}

type Moment = Temporal.PlainDate | Temporal.Instant;

function spanOf(start: Moment, end: Moment): string {
  if (start instanceof Temporal.PlainDate !== end instanceof Temporal.PlainDate) {
    throw new PinfoldError(
      "invalid",
      "Give start and end both with a time, or both as bare dates for an all-day event.",
    );
  }
  // Google's all-day events end on the day after their last.
  const [first, last] = [start, end instanceof Temporal.PlainDate ? end.add({ days: 1 }) : end].map(stampOf);
  if (`${first}` < `${last}`) return `${first}/${last}`;
  throw new PinfoldError("invalid", `end must be after start, but start is ${start} and end is ${end}.`);
}

function stampOf(moment: Moment): string {
  return moment.toString().replace(/[-:]|\.\d+/g, "");
}

function readMoment(argument: string, text: string, zone = "UTC"): Moment {
  const refuse = (problem: string): PinfoldError => new PinfoldError("invalid", `${argument} "${text}" ${problem}`);
  const [, date, time, offset] = MOMENT.exec(text.trim()) ?? [];
  if (!date)
    throw refuse(
      "is in a form that this tool does not read. Write it in ISO 8601, like 2027-03-02T10:00, 2027-03-02T10:00+09:00 or 2027-03-02.",
    );
  try {
    if (!time) return Temporal.PlainDate.from(date);
    const local = END_OF_DAY.test(time)
      ? Temporal.PlainDateTime.from(date).add({ days: 1 })
      : Temporal.PlainDateTime.from(`${date}T${time}`);
    if (offset) return Temporal.Instant.from(`${local}${offset}`);
    const zoned = local.toZonedDateTime(zone);
    if (zoned.toPlainDateTime().equals(local)) return zoned.toInstant();
  } catch {
    throw refuse("does not exist. Check the month, the day and the time.");
  }
  throw refuse(`does not exist in ${zone}, because the clocks skip it. Choose another time, or give an offset.`);
}
