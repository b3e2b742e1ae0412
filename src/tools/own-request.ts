import { denied, PinfoldError } from "../errors.js";
import { withoutCredentials } from "../net/guard/hosts.js";
import type { Guard } from "../net/guard/index.js";
import { type HttpRequest, type HttpResponse, limitsOf } from "../net/messages.js";
import type { Call } from "../workspace/call.js";

export interface OwnRequest
  extends Pick<HttpRequest, "method" | "headers" | "body" | "follows">,
    Pick<Guard, "narrower"> {
  /** Why the tool may not make this request, if it may not. The refusal is audited with its URL. */
  objection?: string | undefined;
}

export const onlyReads = (method = "GET"): boolean => /^(GET|HEAD)$/i.test(method);

/** A request from a user's own tool: guarded, limited and audited, and never sent twice. */
export async function ownRequest(call: Call, address: string, request: OwnRequest): Promise<HttpResponse> {
  const { network, settings } = call.workspace;
  const { objection, ...options } = request;
  if (!URL.canParse(address)) {
    throw new PinfoldError("invalid", "fetch was given something that is not a URL. Use a whole one, with https://.");
  }
  call.record.path = withoutCredentials(address);
  if (objection) throw denied(objection);
  if (settings.readOnly && !onlyReads(options.method)) {
    throw denied("this workspace is read-only (readOnly), so a request can only be a GET or a HEAD.");
  }
  const response = await network.fetch(new URL(address), {
    ...options,
    ...limitsOf(settings.web),
    signal: call.signal,
  });
  call.record.bytes = response.body.length;
  return response;
}
