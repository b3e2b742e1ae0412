import { Temporal } from "temporal-polyfill";
import { PinfoldError } from "../../../errors.js";
import { nearNames } from "../../../text/suggest.js";

/** The zone's name in its standard spelling. An offset such as `+09:00` is a zone too. */
export function zoneNamed(name: string): string {
  try {
    return Temporal.Now.zonedDateTimeISO(name.trim()).timeZoneId;
  } catch {
    const example = likelyZone(name) ?? "Asia/Seoul or America/New_York";
    throw new PinfoldError("invalid", `Unknown time zone "${name}". Use an IANA name, such as ${example}.`);
  }
}

function likelyZone(typed: string): string | undefined {
  const cityOf = (zone: string): string => zone.replace(/.*\//s, "").trim().replaceAll(" ", "_");
  const zones = new Map(Intl.supportedValuesOf("timeZone").map((zone) => [cityOf(zone), zone]));
  const [city] = nearNames(cityOf(typed), zones.keys());
  return city && zones.get(city);
}

/** ISO 8601 with milliseconds and the zone's offset at that moment. */
export function timeIn(zone: string, epochMs: number): string {
  return Temporal.Instant.fromEpochMilliseconds(epochMs).toString({
    timeZone: zoneNamed(zone),
    smallestUnit: "millisecond",
  });
}
