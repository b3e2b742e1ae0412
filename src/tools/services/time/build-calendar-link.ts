import * as z from "zod";
import { READS, tool } from "../../tool.js";

export const buildGoogleCalendarCreateLink = tool({
  name: "buildGoogleCalendarCreateLink",
  description:
    "Builds a link that opens Google Calendar with a new event filled in. Nothing is saved until the user confirms.",
  input: z.object({
    title: z.string(),
    start: z.string().describe("ISO 8601, such as 2027-03-02T10:00. A bare date makes an all-day event."),
    end: z.string().describe("As start. For an all-day event, its last day."),
    details: z.string().optional(),
    location: z.string().optional(),
    timeZone: z.string().optional().describe("The IANA zone of times without an offset. The default is UTC."),
  }),
  op: "call",
  annotations: READS,
  masked: true,
  run: async (event): Promise<string> => (await import("./calendar.js")).calendarLink(event),
});
