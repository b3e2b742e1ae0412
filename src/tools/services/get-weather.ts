import * as z from "zod";
import { PinfoldError } from "../../errors.js";
import { ASKS, tool } from "../tool.js";
import { endpoint } from "./endpoints.js";
import { ask, failure, read, type Service, type ServiceReply } from "./service.js";

// wttr.in sends every scalar as a string.
const number = z.union([z.number(), z.string().regex(/\d/).transform(Number).pipe(z.number())]);
const conditions = z.object({
  temp_C: number,
  humidity: number.nullable().catch(null),
  windspeedKmph: number.nullable().catch(null),
  winddir16Point: z.string().min(1).nullable().catch(null),
});
const areas = z.array(z.object({ areaName: z.array(z.object({ value: z.string() })) }));
const report = z.preprocess(
  // For some weeks of 2026 the service wrapped its replies.
  (json) => (json as { data?: unknown } | null)?.data ?? json,
  z.object({ current_condition: z.tuple([conditions], z.unknown()), nearest_area: areas.catch([]) }),
);

/** The service says so with a 500, a 404 or a 200, depending on its version. */
const isUnknownPlace = ({ text, json }: ServiceReply): boolean =>
  json === undefined && /location not found|unknown location/i.test(text);

const WTTR: Service = { name: "wttr.in", complaint: (reply) => (isUnknownPlace(reply) ? { retry: false } : {}) };

export interface Weather {
  location: string | null;
  tempC: number;
  humidity: number | null;
  /** Such as "12 km/h". */
  windSpeed: string | null;
  windDirection: string | null;
}

export const getWeather = tool({
  name: "getWeather",
  description: "Gives the current temperature, humidity and wind at a place, from wttr.in.",
  input: z.object({
    location: z.string().optional().describe("A town, an airport code or lat,lon. The default is where the server is."),
  }),
  op: "call",
  annotations: ASKS,
  masked: true,
  async run({ location = "" }, call): Promise<Weather> {
    const place = location.trim().toWellFormed();
    // A URL would take these for its own folder, and the service would report on the wrong place.
    if (/^\.\.?$/.test(place)) throw new PinfoldError("invalid", `"${place}" is not a place. Name a town.`);
    const url = endpoint(call.workspace.settings.services.weather?.baseUrl ?? "https://wttr.in", "/", { format: "j1" });
    url.pathname += encodeURIComponent(place);

    const reply = await ask(WTTR, { url }, call);
    if (isUnknownPlace(reply)) {
      const message = `wttr.in: location not found: "${place}". Try a larger town nearby, or lat,lon.`;
      throw failure(reply.status, message, "not_found");
    }
    const { current_condition, nearest_area } = read(WTTR, reply, report);
    const [{ temp_C, humidity, windspeedKmph, winddir16Point }] = current_condition;
    return {
      location: nearest_area[0]?.areaName[0]?.value || place || null,
      tempC: temp_C,
      humidity,
      windSpeed: windspeedKmph === null ? null : `${windspeedKmph} km/h`,
      windDirection: winddir16Point,
    };
  },
});
