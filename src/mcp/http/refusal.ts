import { ProtocolErrorCode } from "@modelcontextprotocol/server";
import { type ErrorCode, toPinfoldError } from "../../errors.js";

/** JSON-RPC's code for an error that a server defines. */
const SERVER_ERROR = -32000;

const STATUS_OF: Partial<Record<ErrorCode, number>> = {
  invalid: 400,
  syntax: 400,
  denied: 403,
  not_found: 404,
  too_large: 413,
};

/** A request that is turned away before any tool runs. The body is a JSON-RPC error, which clients show. */
export function refusal(
  status: number,
  message: string,
  headers: Record<string, string> = {},
  code: number = SERVER_ERROR,
): Response {
  return Response.json({ jsonrpc: "2.0", id: null, error: { code, message } }, { status, headers });
}

export function refusalFor(thrown: unknown): Response {
  const { code, message } = toPinfoldError(thrown);
  return refusal(STATUS_OF[code] ?? 500, message, {}, code === "syntax" ? ProtocolErrorCode.ParseError : SERVER_ERROR);
}

export function unauthorized(message: string): Response {
  return refusal(401, message, { "WWW-Authenticate": 'Bearer realm="pinfold"' });
}
