import type * as z from "zod";
import { type ErrorCode, PinfoldError } from "../../errors.js";
import { NetworkError } from "../../net/failures.js";
import { type HttpRequest, type HttpResponse, limitsOf } from "../../net/messages.js";
import { askedWaitMs, type Outcome, withRetries } from "../../net/retry.js";
import { parseJson } from "../../text/json.js";
import { formatDuration } from "../../text/quantities.js";
import type { Call } from "../../workspace/call.js";

const RETRIES = 2;
const MAX_QUOTED_CHARS = 1000;

export interface ServiceReply extends Pick<HttpResponse, "ok" | "status" | "headers"> {
  text: string;
  /** Absent if the body is not JSON. */
  json: unknown;
}

interface Complaint {
  /** The service's own words. Without them, a short body is quoted. */
  said?: string | undefined;
  advice?: string | undefined;
  /** Without it, 429 and 5xx are tried again. */
  retry?: boolean | undefined;
}

export interface Service {
  name: string;
  /** Reads a reply that is not a 2xx. */
  complaint(reply: ServiceReply): Complaint;
  /** For a request that acts or costs. If it may have arrived it is not sent again, and the error says this. */
  ifUnsure?: string;
  /** Ends the message of every failure. */
  otherwise?: string;
}

export type ServiceRequest = Partial<Pick<HttpRequest, "headers" | "timeout">> & { url: URL; json?: unknown };

/** The reply, whatever its status, after any retries. A request with `json` is a POST. */
export async function ask(service: Service, request: ServiceRequest, call: Call): Promise<ServiceReply> {
  const { workspace, signal, record } = call;
  const { network, settings, secrets } = workspace;
  const limits = limitsOf(settings.web);
  const { url, json, headers, timeout = limits.timeout } = request;
  // A program may have set its keys after it opened the workspace.
  secrets.addEnvironment();
  record.path = url.origin;
  const post = json !== undefined && { method: "POST", body: JSON.stringify(json) };
  const options: HttpRequest = {
    ...post,
    headers: { accept: "application/json", ...(post && { "content-type": "application/json" }), ...headers },
    timeout,
    maxBytes: limits.maxBytes,
    signal,
  };
  const deserves = (outcome: Outcome): boolean => {
    if (!(outcome instanceof NetworkError)) return !outcome.ok && mayRetry(service, replyOf(outcome));
    return outcome.prospect === "unsent" || (outcome.prospect === "unsure" && !service.ifUnsure);
  };
  const rule = { retries: RETRIES, withinMs: settings.limits.callTimeout, deserves, patient: true, signal };
  const { outcome } = await withRetries(() => network.callEndpoint(url, options), rule);
  if (!(outcome instanceof NetworkError)) return replyOf(outcome);
  const unsure = outcome.prospect === "unsure" && service.ifUnsure;
  throw failure(0, messageFor(service, "did not answer", outcome.message, unsure), outcome.code);
}

/** The JSON of a successful reply. Anything else is thrown as the service's failure. */
export function read<T>(service: Service, reply: ServiceReply, shape: z.ZodType<T>): T {
  if (!reply.ok) throw refusal(service, reply);
  if (reply.json === undefined) {
    const problem = `sent ${reply.text === "" ? "an empty reply" : "a reply that is not JSON"}`;
    throw failure(
      reply.status,
      messageFor(service, problem, quoted(reply), "Try again later, or check the service's address"),
    );
  }
  const { data, error } = shape.safeParse(reply.json);
  if (!error) return data;
  const field = error.issues[0]?.path.join(".") || "content";
  const problem = `sent a reply without a valid ${field}`;
  throw failure(reply.status, messageFor(service, problem, service.complaint(reply).said, "Try again later"));
}

export function refusal(service: Service, reply: ServiceReply): PinfoldError {
  const { status } = reply;
  const { said = quoted(reply), advice } = service.complaint(reply);
  const wait = askedWaitMs(reply);
  const later = mayRetry(service, reply) && `Try again ${wait > 0 ? `in ${formatDuration(wait)}` : "later"}`;
  const message = messageFor(service, `answered HTTP ${status}${said ? `: ${said}` : ""}`, advice ?? later);
  return failure(status, message, status === 429 ? "limited" : "network");
}

/** `status` is 0 if there was no response. */
export function failure(status: number, message: string, code: ErrorCode = "network"): PinfoldError {
  return new PinfoldError(code, JSON.stringify({ success: false, status, message }), { verbatim: true });
}

function replyOf({ ok, status, headers, body }: HttpResponse): ServiceReply {
  const text = body.toString().trim();
  return { ok, status, headers, text, json: parseJson(text) };
}

function mayRetry(service: Service, reply: ServiceReply): boolean {
  return service.complaint(reply).retry ?? (reply.status === 429 || reply.status >= 500);
}

/** A long body is left out, not cut: half a secret would no longer be recognised and masked. */
function quoted({ text }: ServiceReply): string {
  return text.length > MAX_QUOTED_CHARS || text.startsWith("<") ? "" : text;
}

function messageFor({ name, otherwise }: Service, did: string, ...more: (string | false | undefined)[]): string {
  const withStop = (part: string): string => (/[.!?]$/.test(part) ? part : `${part}.`);
  return [`${name} ${did}`, ...more, otherwise].flatMap((part) => (part ? withStop(part) : [])).join(" ");
}
