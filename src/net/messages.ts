import type { Config } from "../config/schema.js";

/** A setting's value, with its key for the error that it causes. */
export interface Limit {
  value: number;
  key?: string;
}

export interface Message {
  url: URL;
  method: string;
  /** With lower-case names. */
  headers: Record<string, string>;
  body: string | Uint8Array | undefined;
}

export interface HttpRequest {
  method?: string | undefined;
  headers?: Record<string, string> | undefined;
  body?: string | Uint8Array | undefined;
  /** In milliseconds, for look-ups, redirects, headers and body together. */
  timeout: Limit;
  /** Of the body, after decompression. */
  maxBytes: Limit;
  signal?: AbortSignal | undefined;
  /** Reads only the opening of a 4xx's body, which says why, and nothing of any other failure's. */
  briefFailures?: boolean;
  /** The longest wait for the headers, and for each piece of the body. By default only `timeout` counts. */
  silenceMs?: number;
  /** May give a function that takes the body piece by piece. The response's own is then empty. */
  divert?(head: Omit<HttpResponse, "body">): ((chunk: Buffer) => void) | undefined;
  /** Whether to follow a redirect. One that is not followed is the response. */
  follows?(from: URL, to: URL): boolean;
  /** Finds a redirect inside a body, such as a meta refresh. */
  redirectIn?(response: HttpResponse): Promise<string | undefined>;
  /** A last check before each connection, after the guard. It keeps its own time, which `timeout` does not count. */
  approve?(url: URL): Promise<void>;
}

export interface HttpResponse {
  /** After any redirects. */
  url: URL;
  ok: boolean;
  status: number;
  statusText: string;
  /** With lower-case names. A repeated header's values are joined by commas. */
  headers: Record<string, string>;
  /** Decompressed. */
  body: Buffer;
  /** The target of a redirect that was not followed. */
  redirect?: URL;
}

export const raising = ({ key }: Limit): string => (key ? ` The user can raise ${key}.` : "");

/** The limits of a request, as the `web` settings give them. */
export function limitsOf({ timeout, maxBytes }: Config["web"]): Pick<HttpRequest, "timeout" | "maxBytes"> {
  return { timeout: { value: timeout, key: "web.timeout" }, maxBytes: { value: maxBytes, key: "web.maxBytes" } };
}
