// The standard `fetch`, by way of the guard.
import { PinfoldError } from "../errors.js";
import type { HttpResponse } from "../net/messages.js";
import { ownRequest } from "../tools/own-request.js";
import type { Call } from "../workspace/call.js";

/** It can be handed to any client library that takes a `fetch`. The response comes whole, not as a stream. */
export type ToolFetch = (input: string | URL | Request, init?: RequestInit) => Promise<Response>;

const BODILESS = new Set([204, 205, 304]);

/** `objectionTo` says why the tool may not use a method, if it may not. */
export function toolFetch(call: Call, objectionTo: (method: string) => string | undefined): ToolFetch {
  return async (input, init) => {
    const request = toRequest(input, init);
    const { url, method, redirect, signal } = request;
    const options = {
      method,
      headers: Object.fromEntries(request.headers),
      body: request.body ? new Uint8Array(await request.arrayBuffer()) : undefined,
      follows: () => redirect === "follow",
      objection: objectionTo(method),
    };
    // The request's own signal follows the caller's only while the request is kept from the garbage collector.
    const stop = AbortSignal.any([call.signal, init?.signal ?? signal]);
    const response = await call.child("fetch", (child) => ownRequest(child, url, options), stop);
    if (response.redirect && redirect === "error") {
      throw new PinfoldError("network", `${response.url.host} redirects, and the request's redirect is "error".`);
    }
    return toResponse(response);
  };
}

function toRequest(...given: Parameters<ToolFetch>): Request {
  try {
    return new Request(...given);
  } catch (cause) {
    // Node's own message quotes the URL or the header, and so perhaps a key.
    const advice = "Check that the URL is whole and has no credentials, the headers, and that a GET has no body.";
    throw new PinfoldError("invalid", `fetch was given a request that is not valid. ${advice}`, { cause });
  }
}

function toResponse({ url, status, statusText, headers, body }: HttpResponse): Response {
  // The body is already decompressed.
  const { "content-encoding": coding, "content-length": length, ...others } = headers;
  const init = { status: Math.min(status, 599), statusText, headers: coding ? others : headers };
  const response = new Response(BODILESS.has(status) ? null : body, init);
  return Object.defineProperty(response, "url", { value: url.href });
}
