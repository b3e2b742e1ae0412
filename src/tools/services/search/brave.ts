import * as z from "zod";
import { PinfoldError } from "../../../errors.js";
import type { Call } from "../../../workspace/call.js";
import { endpoint, variable } from "../endpoints.js";
import { ask, read, type Service } from "../service.js";
import { type Hit, hitsOf, items, type Search } from "./hits.js";

const LIMITS = { chars: 400, words: 50, pages: 10 };
const errorReply = z.object({ error: z.object({ code: z.string().catch(""), detail: z.string().catch("") }) });
const results = z.object({ web: z.object({ results: items.nullish() }).nullish(), error: z.never().optional() });

const BRAVE: Service = {
  name: "Brave",
  complaint({ status, json }) {
    const { code, detail } = errorReply.safeParse(json).data?.error ?? {};
    const said = [code, detail].filter(Boolean).join(", ") || undefined;
    if (code === "QUOTA_LIMITED") return { said, retry: false, advice: "The plan's quota is spent" };
    const badKey = code === "SUBSCRIPTION_TOKEN_INVALID" || status === 401 || status === 403;
    return { said, advice: badKey ? "Check BRAVE_API_KEY" : undefined };
  },
};

export async function searchBrave({ query, count, page }: Search, call: Call): Promise<Hit[]> {
  const { chars, words, pages } = LIMITS;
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
  return hitsOf(read(BRAVE, reply, results).web?.results ?? [], "url", "description");
}
