// The AI SDK's `fetch`. Node's own knows no proxies.
import { APICallError } from "ai";
import { PinfoldError } from "../../errors.js";
import { parseJson } from "../../text/json.js";
import { mediaTypeOf } from "../charset.js";
import { NetworkError } from "../failures.js";
import type { HttpRequest, HttpResponse } from "../messages.js";
import type { Network } from "../network.js";
import { mendReply } from "./replies.js";
import type { ProviderSetting } from "./setting.js";

const MINUTE = 60_000;
/** A reasoning model can think for minutes before it sends a byte, and then write for an hour, a token at a time. */
const LIMITS = { silenceMs: 10 * MINUTE, timeout: { value: 120 * MINUTE }, maxBytes: { value: 256 * 2 ** 20 } };

/** The server was asked for a stream, and answered in one piece. */
export class WholeReply extends Error {
  readonly reply: Response;

  constructor(reply: Response) {
    super("The reply is no stream.");
    this.reply = reply;
  }
}

export function fetchThrough(network: Network, setting: ProviderSetting): typeof fetch {
  return (input, init = {}) => {
    const url = new URL(String(input));
    const body = String(init.body);
    const wantsStream = Object(parseJson(body)).stream === true;
    const reader = new AbortController();
    const signal = AbortSignal.any([reader.signal, init.signal ?? []].flat());
    const request = { ...LIMITS, method: init.method, headers: Object.fromEntries(new Headers(init.headers)), body };

    return new Promise((resolve, reject) => {
      let events: ReadableStreamDefaultController<Uint8Array> | undefined;
      const divert: HttpRequest["divert"] = ({ ok, status, headers }) => {
        if (!ok || !wantsStream || mediaTypeOf(headers["content-type"]) !== "text/event-stream") return undefined;
        const stream = new ReadableStream({
          start(controller) {
            events = controller;
          },
          cancel: () => reader.abort(),
        });
        resolve(new Response(stream, { status, headers }));
        return (chunk) => events?.enqueue(chunk);
      };
      network
        .callEndpoint(url, { ...request, signal, divert })
        .then((response) => (events ? events.close() : resolve(toReply(response, setting, wantsStream))))
        .catch((error) => (events ? events.error(error) : reject(forRetry(error, url))));
    });
  };
}

function toReply(
  { ok, status, headers, body }: HttpResponse,
  setting: ProviderSetting,
  wantsStream: boolean,
): Response {
  const { provider, name } = setting;
  // The SDK would try any 429 again.
  if (status === 429 && body.includes("insufficient_quota")) {
    const problem = `The model ${provider}:${name} failed with HTTP 429: the account's quota is spent`;
    throw new PinfoldError("limited", `${problem} (insufficient_quota). Check its plan and billing.`);
  }
  const content = ok ? mendReply(provider, body) : body;
  const reply = new Response(content.length > 0 ? content : null, { status, headers });
  // Events may come under another content type.
  if (ok && wantsStream && !/^(data|event):/m.test(body.toString())) throw new WholeReply(reply);
  return reply;
}

/** The SDK tries again only after errors of its own class. */
function forRetry(error: unknown, { origin }: URL): unknown {
  if (!(error instanceof NetworkError) || error.prospect === "lasting") return error;
  return new APICallError({
    message: error.message,
    url: origin,
    requestBodyValues: {},
    cause: error,
    isRetryable: true,
  });
}
