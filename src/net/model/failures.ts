import { APICallError, RetryError } from "ai";
import { messageOf, PinfoldError, toPinfoldError } from "../../errors.js";
import { NetworkError } from "../failures.js";
import { isAiSdkModel, KEY_VARIABLES, type ModelSetting } from "./setting.js";

const MAX_DETAIL_CHARS = 500;

/** Puts what the AI SDK threw into plain words. */
export function explainModelFailure(thrown: unknown, setting: ModelSetting): PinfoldError {
  const error = causeOf(thrown);
  const model = `The model ${setting.provider}:${isAiSdkModel(setting) ? setting.modelId : setting.name}`;
  if (error instanceof NetworkError) return new PinfoldError(error.code, `${model} did not answer. ${error.message}`);
  if (error instanceof PinfoldError || (error instanceof Error && error.name === "AbortError")) {
    return toPinfoldError(error);
  }

  // For an error inside a 200, the SDK makes up a status, and gives the body as an object.
  const call = APICallError.isInstance(error) && typeof error.responseBody !== "object" ? error : undefined;
  const said = (call?.data ? call.message : call?.responseBody?.trim()) || wordsOf(error);
  const detail = said.length > MAX_DETAIL_CHARS ? "a long reply that is not the API's" : said.replace(/\.$/, "");
  if (!call?.statusCode) return new PinfoldError("network", `${model} failed: ${detail}.`);
  const message = `${model} failed with HTTP ${call.statusCode}: ${detail}. ${adviceFor(call.statusCode, setting)}`;
  return new PinfoldError(call.statusCode === 429 ? "limited" : "network", message);
}

/** Whether to ask again. A failure in a reply that had `started` is not the request's fault. */
export function mayPass(thrown: unknown, started: boolean): boolean {
  const error = causeOf(thrown);
  if (error instanceof NetworkError) return error.prospect !== "lasting";
  return started || (APICallError.isInstance(error) && error.isRetryable);
}

/** Whether the server turned a request down over the field that `named` finds in its words. */
export function isRefusalOf(named: RegExp, error: unknown): boolean {
  if (!APICallError.isInstance(error) || (error.statusCode !== 400 && error.statusCode !== 422)) return false;
  return named.test(`${error.message} ${error.responseBody}`);
}

/** Why the model stopped, if it had more to say. `raw` is the server's own word for the SDK's `reason`. */
export function cutOffBy(reason: string, raw: string | undefined, { provider }: ModelSetting): string | undefined {
  if (reason === "length" || reason === "content-filter") return reason;
  // OpenAI gives a reason only for a reply that is incomplete. Gateways pass on others' words, such as "MAX_TOKENS".
  return provider === "openai" || /max\w*tokens|length/i.test(raw ?? "") ? raw : undefined;
}

function causeOf(thrown: unknown): unknown {
  const error = RetryError.isInstance(thrown) ? thrown.lastError : thrown;
  return APICallError.isInstance(error) && error.cause instanceof PinfoldError ? error.cause : error;
}

/** An error inside a stream comes as the server's own object. */
function wordsOf(error: unknown): string {
  const { message, error: inner } = Object(error);
  return messageOf(message ?? inner?.message ?? error);
}

function adviceFor(status: number, setting: ModelSetting): string {
  if (status === 401 || status === 403) {
    if (isAiSdkModel(setting)) return "Check its key.";
    return `Check the key in ${(!setting.apiKey && KEY_VARIABLES[setting.provider]) || "model.apiKey"}.`;
  }
  if (status === 429) return "Wait and try again, or check the account's quota.";
  return status >= 500 ? "Try again later." : "Check the model's name and its base URL.";
}
