import * as z from "zod";
import { PinfoldError } from "../../../errors.js";
import type { Call } from "../../../workspace/call.js";
import { endpoint, variable } from "../endpoints.js";
import { ask, read, type Service } from "../service.js";

export const GOOGLE_VARIABLES = ["GOOGLE_API_KEY", "GOOGLE_PSE_ID"];
export const GOOGLE_PAGE_SIZE = 10;
/** Google refuses a request whose `start + num` is above this. */
const REACH = 100;

const errorReply = z.object({ error: z.object({ message: z.string() }) });
const results = z.looseObject({
  items: z
    .array(z.looseObject({}).catch({}))
    .nullish()
    .transform((items) => items ?? []),
  error: z.never().optional(),
});

export type GoogleResults = Record<string, unknown> & { items: Record<string, unknown>[] };

const GOOGLE: Service = {
  name: "Google",
  otherwise: "This API ends on 2027-01-01. webSearch can use Brave (BRAVE_API_KEY) or SearXNG (SEARXNG_URL)",
  complaint({ status, json }) {
    const said = errorReply.safeParse(json).data?.error.message;
    // Only the words tell the day's quota from the minute's.
    if (status === 429 && /per day/i.test(said ?? "")) {
      return { said, retry: false, advice: "The daily quota is spent. Try again tomorrow" };
    }
    if (status === 403) return { said, advice: "It is closed to new customers" };
    return { said, advice: status === 400 ? `Check ${GOOGLE_VARIABLES.join(" and ")}` : undefined };
  },
};

/** `start` is the first result's index, from 1. */
export async function searchGoogle(q: string, num: number, start: number, call: Call): Promise<GoogleResults> {
  if (start + num > REACH) {
    const problem = `Google gives no result past number ${REACH - 1}, and this asks for ${start} to ${start + num - 1}.`;
    throw new PinfoldError("invalid", `${problem} Ask for earlier results, or narrow the query.`);
  }
  const base = call.workspace.settings.services.google?.baseUrl ?? "https://www.googleapis.com";
  const keys = { key: variable("GOOGLE_API_KEY"), cx: variable("GOOGLE_PSE_ID") };
  const url = endpoint(base, "/customsearch/v1", { ...keys, q, num, start });
  return read(GOOGLE, await ask(GOOGLE, { url }, call), results);
}
