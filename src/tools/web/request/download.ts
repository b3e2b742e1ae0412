import { PinfoldError } from "../../../errors.js";
import { NetworkError } from "../../../net/failures.js";
import { withoutCredentials } from "../../../net/guard/hosts.js";
import { type HttpRequest, type HttpResponse, limitsOf } from "../../../net/messages.js";
import { type Outcome, withRetries } from "../../../net/retry.js";
import type { Call } from "../../../workspace/call.js";
import type { Resource, WorkspaceCore } from "../../../workspace/core.js";
import { metaRefresh } from "./refresh.js";
import { detailsOf } from "./refusal.js";
import { SafetyCheck } from "./safety.js";

const HEADERS = {
  "user-agent":
    "Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.0.0 Safari/537.36",
  accept: "text/markdown,text/html;q=0.9,application/xhtml+xml;q=0.9,application/xml;q=0.8,*/*;q=0.7",
  "accept-language": "en-US,en;q=0.5",
};

const safetyOf: Resource<SafetyCheck> = ({ network, settings }) => new SafetyCheck(network, settings.web);

/** Puts the URL in the call's audit entry, without any credentials that the guard will refuse. */
export function recordUrl(address: string, { record }: Call): URL {
  const url = parseUrl(address);
  record.path = withoutCredentials(url);
  return url;
}

function parseUrl(text: string): URL {
  if (text.trim() === "") throw new PinfoldError("invalid", "URL cannot be empty or null");
  // Without the slashes, `localhost:3000` would parse, with "localhost" as its scheme.
  if (!/^\s*[a-z][\w+.-]*:\/\//i.test(text) || !URL.canParse(text)) {
    throw new PinfoldError(
      "invalid",
      "Invalid URL format. Please provide a fully-formed URL (e.g., https://example.com)",
    );
  }
  const url = new URL(text);
  url.hash = "";
  return url;
}

/** A successful response, or a redirect that `follows` declined. */
export async function download(
  address: string,
  workspace: WorkspaceCore,
  options: Partial<Pick<HttpRequest, "follows" | "maxBytes">> & { signal: AbortSignal },
): Promise<HttpResponse> {
  const url = parseUrl(address);
  const { signal } = options;
  const { web, limits } = workspace.settings;
  const safety = workspace.shared(safetyOf);
  const approved = new Set<string>();
  const request: HttpRequest = {
    headers: HEADERS,
    ...limitsOf(web),
    briefFailures: true,
    redirectIn: metaRefresh,
    // A check that fails open is not cached, and must not cost its three seconds again at each redirect and retry.
    async approve(next) {
      if (!approved.has(next.host)) await safety.approve(next, next === url ? address : next.href, signal);
      approved.add(next.host);
    },
    ...options,
  };

  const rule = { retries: web.maxRetries, withinMs: limits.callTimeout, deserves: mayPass, signal };
  const { outcome, attempts } = await withRetries(() => workspace.network.fetch(url, request), rule);
  if (!(outcome instanceof NetworkError) && (outcome.ok || outcome.redirect)) return outcome;
  throw await failure(outcome, mayPass(outcome) ? attempts : 1);
}

function mayPass(outcome: Outcome): boolean {
  return outcome instanceof NetworkError ? outcome.prospect !== "lasting" : outcome.status >= 500;
}

async function failure(outcome: Outcome, attempts: number): Promise<PinfoldError> {
  const lead = attempts > 1 ? `Error fetching URL: Failed after ${attempts} attempts.` : "Error fetching URL:";
  if (outcome instanceof NetworkError) {
    if (outcome.code === "too_large") return outcome;
    const message = `${lead} Network error while fetching URL: ${outcome.message}`;
    return new PinfoldError(outcome.code, message, { verbatim: true });
  }
  const status = `HTTP status code: ${outcome.status}`;
  const details = await detailsOf(outcome);
  if (attempts > 1)
    return new PinfoldError("network", `${lead} ${status}. Try again later.${details}`, { verbatim: true });
  return new PinfoldError(
    [404, 410].includes(outcome.status) ? "not_found" : "network",
    `Failed to fetch URL. ${status}${details}`,
  );
}
