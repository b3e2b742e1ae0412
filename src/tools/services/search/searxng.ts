import * as z from "zod";
import type { Call } from "../../../workspace/call.js";
import { endpoint, urlVariable } from "../endpoints.js";
import { ask, failure, read, type Service } from "../service.js";
import { type Hit, hitsOf, items, type Search } from "./hits.js";

const errorReply = z.object({ error: z.string() });
const resultsReply = z.object({ results: items, unresponsive_engines: z.array(z.unknown()).catch([]) });

const SEARXNG: Service = {
  name: "SearXNG",
  complaint({ status, headers, json }) {
    const said = errorReply.safeParse(json).data?.error;
    if (status === 403)
      return { said, advice: "JSON is off by default: add json to search.formats in its settings.yml" };
    // The limiter takes any request for JSON for a bot's, so waiting does not help. It names no time to wait.
    if (status !== 429 || headers["retry-after"]) return { said };
    const remedy =
      "set server.limiter to false in its settings.yml, or add this machine to pass_ip in its limiter.toml";
    return { said, retry: false, advice: `Its limiter refuses programs: ${remedy}` };
  },
};

export async function searchSearxng({ query, page }: Search, call: Call): Promise<Hit[]> {
  const url = endpoint(urlVariable("SEARXNG_URL"), "/search", { q: query, format: "json", pageno: page });
  const reply = await ask(SEARXNG, { url }, call);
  const { results, unresponsive_engines: down } = read(SEARXNG, reply, resultsReply);
  if (results.length === 0 && down.length > 0) {
    const engines = down.map((engine) => [engine].flat().join(": ")).join(", ");
    throw failure(reply.status, `SearXNG found nothing, but engines did not answer (${engines}). Try again later.`);
  }
  return hitsOf(results, "url", "content");
}
