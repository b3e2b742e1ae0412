/** A request that is turned away before any tool runs. The body is a JSON-RPC error, which clients show. */
export function refusal(status: number, message: string, headers: Record<string, string> = {}): Response {
  return Response.json({ jsonrpc: "2.0", id: null, error: { code: -32000, message } }, { status, headers });
}

export function unauthorized(message: string): Response {
  return refusal(401, message, { "WWW-Authenticate": 'Bearer realm="pinfold"' });
}

export function tooLarge(): Response {
  return refusal(413, "The request is larger than http.maxBodySize. Send the content in parts, with Append.");
}
