import { APICallError, RetryError } from "ai";
import { messageOf, PinfoldError, toPinfoldError } from "../errors.js";
import { NetworkError } from "./failures.js";
import { isAiSdkModel, KEY_VARIABLES, type ModelSetting } from "./model.js";

const MAX_DETAIL_CHARS = 500;

/** Puts what the AI SDK threw into plain words. */
export function explainModelFailure(thrown: unknown, setting: ModelSetting): PinfoldError {
  const error = RetryError.isInstance(thrown) ? thrown.lastError : thrown;
  const model = `The model ${setting.provider}:${isAiSdkModel(setting) ? setting.modelId : setting.name}`;
  if (error instanceof NetworkError) return new PinfoldError(error.code, `${model} did not answer. ${error.message}`);
  if (error instanceof PinfoldError || (error instanceof Error && error.name === "AbortError")) {
    return toPinfoldError(error);
  }

  // For an error inside a 200, the SDK makes up a status, and gives the body as an object.
  const call = APICallError.isInstance(error) && typeof error.responseBody !== "object" ? error : undefined;
  const said = (call?.data ? call.message : call?.responseBody?.trim()) || messageOf(error);
  const detail = said.length > MAX_DETAIL_CHARS ? "a long reply that is not the API's" : said.replace(/\.$/, "");
  if (!call?.statusCode) return new PinfoldError("network", `${model} failed: ${detail}.`);
  const message = `${model} failed with HTTP ${call.statusCode}: ${detail}. ${adviceFor(call.statusCode, setting)}`;
  return new PinfoldError(call.statusCode === 429 ? "limited" : "network", message);
}

/** Whether a model that stopped for this reason had more to say. */
export function isCutOff(finishReason: string): boolean {
  return finishReason === "length" || finishReason === "content-filter";
}

function adviceFor(status: number, setting: ModelSetting): string {
  if (status === 401 || status === 403) {
    if (isAiSdkModel(setting)) return "Check its key.";
    return `Check the key in ${(!setting.apiKey && KEY_VARIABLES[setting.provider]) || "model.apiKey"}.`;
  }
  if (status === 429) return "Wait and try again, or check the account's quota.";
  return status >= 500 ? "Try again later." : "Check the model's name and its base URL.";
}
