import * as z from "zod";
import { READS, tool } from "../../tool.js";

export const getCurrentTime = tool({
  name: "getCurrentTime",
  description: "Gives the current date and time in ISO 8601: in UTC, or in a time zone with its offset.",
  input: z.object({ timeZone: z.string().optional().describe("An IANA name, such as Asia/Seoul.") }),
  op: "call",
  annotations: READS,
  run: async ({ timeZone }): Promise<string> =>
    timeZone === undefined ? new Date().toISOString() : (await import("./zones.js")).timeIn(timeZone, Date.now()),
});
