import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { calendarLink } from "./calendar.js";
import { timeIn } from "./zones.js";

describe("the time in a zone", () => {
  it.each([
    ["2027-03-01T15:00:00Z", "Asia/Seoul", "2027-03-02T00:00:00.000+09:00"],
    ["2027-01-01T04:59:59.999Z", "America/New_York", "2026-12-31T23:59:59.999-05:00"],
    ["2027-03-14T06:59:59Z", "America/New_York", "2027-03-14T01:59:59.000-05:00"],
    ["2027-03-14T07:00:00Z", "America/New_York", "2027-03-14T03:00:00.000-04:00"],
    ["2027-11-07T06:30:00Z", "America/New_York", "2027-11-07T01:30:00.000-05:00"],
    ["2027-01-01T03:30:00Z", "America/St_Johns", "2027-01-01T00:00:00.000-03:30"],
    ["2027-06-01T18:30:00Z", "asia/kolkata", "2027-06-02T00:00:00.000+05:30"],
    ["2027-07-01T00:00:00Z", "Australia/Lord_Howe", "2027-07-01T10:30:00.000+10:30"],
  ])("%s in %s", (instant, zone, shown) => expect(timeIn(zone, Date.parse(instant))).toBe(shown));

  it("is the same instant in every zone", () => {
    const zones = fc.constantFrom(...Intl.supportedValuesOf("timeZone"));
    const instants = fc.integer({ min: Date.UTC(2000, 0), max: Date.UTC(2040, 0) });
    fc.assert(fc.property(zones, instants, (zone, ms) => Date.parse(timeIn(zone, ms)) === ms));
  });

  it("asks for an IANA name, and guesses no abbreviation", () => {
    expect(() => timeIn("BST", 0)).toThrow(/IANA/);
    expect(() => timeIn("los angeles", 0)).toThrow(/IANA name, such as America\/Los_Angeles/);
  });
});

describe("a calendar link", () => {
  const query = (event: object) => new URL(calendarLink({ title: "T", start: "", end: "", ...event })).searchParams;

  it.each([
    ["2027-05-01T00:00", "2027-05-01 00:30", undefined, "20270501T000000Z/20270501T003000Z"],
    ["2027-01-01T00:00", "2027-01-01T01:00:00.5", "Asia/Kolkata", "20261231T183000Z/20261231T193000Z"],
    ["2027-03-28T01:30", "2027-03-28T03:30", "Europe/Berlin", "20270328T003000Z/20270328T013000Z"],
    ["2027-10-31T02:30", "2027-10-31T02:15+01:00", "Europe/Berlin", "20271031T003000Z/20271031T011500Z"],
    ["2027-12-31T23:00", "2027-12-31T24:00:00", undefined, "20271231T230000Z/20280101T000000Z"],
    ["2028-02-27", "2028-02-28", "Pacific/Auckland", "20280227/20280229"],
  ])("from %s to %s in %s", (start, end, timeZone, dates) => {
    const link = query({ start, end, timeZone });
    expect([link.get("dates"), link.get("ctz")]).toEqual([dates, timeZone ?? null]);
  });

  it.each([
    ["2027-05-01T10:00", "2027-05-01T10:00", /^end must be after start/],
    ["2027-05-02", "2027-05-01", /^end must be after start/],
    ["2027-02-29", "2027-03-01", /start "2027-02-29" does not exist/],
    ["2027-05-01T10:00", "2027-05-01T25:00", /end .* does not exist/],
    ["2027-03-28T02:30", "2027-03-28T04:00", /clocks skip it/],
    ["2027-05-01", "2027-05-01T10:00", /both/],
    ["01/05/2027", "tomorrow", /ISO 8601/],
  ])("refuses %s to %s", (start, end, message) => {
    expect(() => query({ start, end, timeZone: "Europe/Berlin" })).toThrow(message);
  });

  it("keeps any text as text", () => {
    const text = fc.string({ unit: "grapheme", minLength: 1 }).map((words) => `${words}&add=x#%`);
    fc.assert(
      fc.property(text, text, text, (title, details, location) => {
        const link = Object.fromEntries(query({ title, details, location, start: "2027-05-01", end: "2027-05-01" }));
        expect(link).toEqual({ action: "TEMPLATE", text: title, details, location, dates: "20270501/20270502" });
      }),
    );
  });
});
