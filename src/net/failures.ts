import { messageOf, PinfoldError } from "../errors.js";

/**
 * Whether to try again. "unsent": the server has seen nothing. "unsure": it may have acted on the request.
 * "lasting": another attempt would end the same way.
 */
export type Prospect = "unsent" | "unsure" | "lasting";

/** A request that got no whole response. Its message names only the host, because a URL can hold a secret. */
export class NetworkError extends PinfoldError {
  readonly prospect: Prospect;

  constructor(prospect: Prospect, message: string, code: "network" | "timeout" | "too_large" = "network") {
    super(code, message);
    this.prospect = prospect;
  }
}

const CAUSES: [code: RegExp, Prospect, explain: (peer: string, detail: string) => string][] = [
  // Node gives ENOTFOUND also for a look-up that failed in passing.
  [/^(ENOTFOUND|ENODATA)$/, "unsent", (peer) => `The name of ${peer} was not found. Check its spelling.`],
  [/^EINVAL$/, "lasting", (peer) => `The name of ${peer} is not valid. Check its spelling.`],
  [/^EAI_/, "unsent", (peer) => `The name of ${peer} could not be looked up. Check the network connection.`],
  [/^ECONNREFUSED$/, "unsent", (peer) => `The connection to ${peer} was refused. Check that the server is up.`],
  [/^UND_ERR_CONNECT_TIMEOUT$/, "unsent", (peer) => `The connection to ${peer} timed out. Try again later.`],
  [
    /^(ERR_TLS_CERT_ALTNAME_INVALID|CERT_HAS_EXPIRED|CERT_NOT_YET_VALID)$/,
    "lasting",
    (peer, detail) => `The certificate of ${peer} cannot be trusted (${detail}). Check the address, or tell its owner.`,
  ],
  [
    /CERT|^UNABLE_TO_|^INVALID_CA$/,
    "lasting",
    (peer, detail) =>
      `The certificate of ${peer} cannot be trusted (${detail}). ` +
      "If a private authority signed it, the user can name that authority's file in NODE_EXTRA_CA_CERTS.",
  ],
  [
    /^(ERR_SSL_|EPROTO$)/,
    "lasting",
    (peer) => `No TLS connection to ${peer} could be made. Check that it serves https.`,
  ],
  [/^HPE_/, "lasting", (peer) => `The response from ${peer} is not valid HTTP. Check the port and the scheme.`],
  [/^UND_ERR_HEADERS_OVERFLOW$/, "lasting", (peer) => `The headers from ${peer} are too large.`],
  [/^(Z_|ERR__)/, "lasting", (peer, detail) => `The compressed response from ${peer} is damaged (${detail}).`],
  [
    /^UND_ERR_(INVALID_ARG|NOT_SUPPORTED)$/,
    "lasting",
    (peer, detail) => `The request to ${peer} was refused: ${detail}.`,
  ],
  [/^UND_ERR_PRX_CONN$/, "unsent", (peer) => `The proxy hung up before it had connected to ${peer}.`],
  [/^UND_ERR_(HEADERS|BODY)_TIMEOUT$/, "unsure", (peer) => `The connection to ${peer} went silent.`],
  [
    /^(ECONNRESET|EPIPE|UND_ERR_SOCKET|UND_ERR_RES_CONTENT_LENGTH_MISMATCH)$/,
    "unsure",
    (peer) => `The connection to ${peer} closed before the response was complete.`,
  ],
];

/** Puts an error of the resolver, the socket, TLS, the HTTP parser or zlib into plain words. */
export function explainFailure(error: unknown, url: URL, proxy?: URL): PinfoldError {
  if (error instanceof PinfoldError) return error;
  // With several addresses, each attempt to connect has an error of its own.
  const first: unknown = error instanceof AggregateError ? error.errors[0] : error;
  const { code = "", syscall, name } = Object(first) as NodeJS.ErrnoException;
  const connecting = syscall === "connect" || syscall === "getaddrinfo";
  const peer = proxy && connecting ? `the proxy ${proxy.host}` : url.host;
  const detail = messageOf(first).trim();
  const proxyStatus = /^Proxy (?:response|Authentication Required) \((\d+)\)/.exec(detail)?.[1];
  if (proxyStatus) return refusedByProxy(Number(proxyStatus), peer);
  const known = name === "HTTPParserError" ? "HPE_" : code;
  for (const [pattern, prospect, explain] of CAUSES) {
    if (pattern.test(known)) return new NetworkError(prospect, explain(peer, detail));
  }
  return new NetworkError(connecting ? "unsent" : "unsure", `The connection to ${peer} failed (${detail}).`);
}

function refusedByProxy(status: number, peer: string): NetworkError {
  const mayPass = status >= 500 || status === 408 || status === 429;
  const advice = status === 407 ? " Check the user and the password in the proxy's URL." : "";
  const message = `The proxy refused the connection to ${peer}: HTTP ${status}.${advice}`;
  return new NetworkError(mayPass ? "unsent" : "lasting", message);
}
