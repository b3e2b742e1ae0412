import * as z from "zod";
import { PinfoldError } from "../../errors.js";
import type { Call } from "../../workspace/call.js";
import { endpoint, urlVariable, variable } from "./endpoints.js";
import { GOOGLE_PAGE_SIZE, GOOGLE_VARIABLES, searchGoogle } from "./google.js";
import { ask, failure, read, type Service } from "./service.js";

export const query = z.string().regex(/\S/, "expected some words to search for").describe("What to search for.");

export interface Hit {
  title: string;
  url: string;
  snippet: string;
}

interface Search {
  query: string;
  count: number;
  /** From 1. */
  page: number;
}

/** In order of preference. */
export const ENGINES: { needs: string[]; search(search: Search, call: Call): Promise<Hit[]> }[] = [
  { needs: ["BRAVE_API_KEY"], search: brave },
  { needs: ["SEARXNG_URL"], search: searxng },
  { needs: GOOGLE_VARIABLES, search: google },
];

const items = z.array(z.looseObject({}).catch({}));

/** A result without an address is of no use. One without a title or a snippet still is. */
function hitsOf(results: Record<string, unknown>[], urlKey: string, snippetKey: string): Hit[] {
  const text = (value: unknown): string => (typeof value === "string" ? value : "");
  return results
    .map((result) => ({ title: text(result.title), url: text(result[urlKey]), snippet: text(result[snippetKey]) }))
    .filter(({ url }) => url !== "");
}

const BRAVE_LIMITS = { chars: 400, words: 50, pages: 10 };
const braveError = z.object({ error: z.object({ code: z.string().catch(""), detail: z.string().catch("") }) });
const braveResults = z.object({ web: z.object({ results: items.nullish() }).nullish(), error: z.never().optional() });

const BRAVE: Service = {
  name: "Brave",
  complaint({ status, json }) {
    const { code, detail } = braveError.safeParse(json).data?.error ?? {};
    const said = [code, detail].filter(Boolean).join(", ") || undefined;
    if (code === "QUOTA_LIMITED") return { said, retry: false, advice: "The plan's quota is spent" };
    const badKey = code === "SUBSCRIPTION_TOKEN_INVALID" || status === 401 || status === 403;
    return { said, advice: badKey ? "Check BRAVE_API_KEY" : undefined };
  },
};

async function brave({ query, count, page }: Search, call: Call): Promise<Hit[]> {
  const { chars, words, pages } = BRAVE_LIMITS;
  if (query.length > chars || query.trim().split(/\s+/).length > words) {
    throw new PinfoldError(
      "invalid",
      `Brave takes a query of at most ${chars} characters and ${words} words. Shorten it.`,
    );
  }
  if (page > pages) throw new PinfoldError("invalid", `Brave gives at most ${pages} pages. Narrow the query.`);
  const base = call.workspace.settings.services.brave?.baseUrl ?? "https://api.search.brave.com";
  const url = endpoint(base, "/res/v1/web/search", { q: query, count, offset: page - 1, text_decorations: "false" });
  const reply = await ask(BRAVE, { url, headers: { "x-subscription-token": variable("BRAVE_API_KEY") } }, call);
  return hitsOf(read(BRAVE, reply, braveResults).web?.results ?? [], "url", "description");
}

const searxngError = z.object({ error: z.string() });
const searxngResults = z.object({ results: items, unresponsive_engines: z.array(z.unknown()).catch([]) });

const SEARXNG: Service = {
  name: "SearXNG",
  complaint: ({ status, json }) => ({
    said: searxngError.safeParse(json).data?.error,
    advice: status === 403 ? "JSON is off by default: add json to search.formats in its settings.yml" : undefined,
  }),
};

async function searxng({ query, page }: Search, call: Call): Promise<Hit[]> {
  const url = endpoint(urlVariable("SEARXNG_URL"), "/search", { q: query, format: "json", pageno: page });
  const reply = await ask(SEARXNG, { url }, call);
  const { results, unresponsive_engines: down } = read(SEARXNG, reply, searxngResults);
  if (results.length === 0 && down.length > 0) {
    const engines = down.map((engine) => [engine].flat().join(": ")).join(", ");
    throw failure(reply.status, `SearXNG found nothing, but engines did not answer (${engines}). Try again later.`);
  }
  return hitsOf(results, "url", "content");
}

async function google({ query, count, page }: Search, call: Call): Promise<Hit[]> {
  const size = Math.min(count, GOOGLE_PAGE_SIZE);
  return hitsOf((await searchGoogle(query, size, (page - 1) * size + 1, call)).items, "link", "snippet");
}
