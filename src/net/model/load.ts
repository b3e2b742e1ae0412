import { type LanguageModel, wrapLanguageModel } from "ai";
import { PinfoldError } from "../../errors.js";
import type { Network } from "../network.js";
import { tokenAllowance } from "./allowance.js";
import { isAiSdkModel, KEY_VARIABLES, type ModelSetting, type ProviderSetting } from "./setting.js";
import { streamsWhereItCan } from "./streams.js";
import { fetchThrough } from "./transport.js";
import { fromV4, type V3Model } from "./v4.js";

/** The model to give to the AI SDK. Pass what the SDK then throws through `explainModelFailure`. */
export async function loadModel(setting: ModelSetting, network: Network): Promise<LanguageModel> {
  // Left alone, the SDK announces its first warning on stdout, which carries the protocol.
  globalThis.AI_SDK_LOG_WARNINGS ??= ({ model, warnings }) => console.warn(`${model}: ${JSON.stringify(warnings)}`);
  if (isAiSdkModel(setting)) {
    return setting.specificationVersion === "v4" ? fromV4(setting) : (setting as LanguageModel);
  }
  const modelWith = await providerOf(setting);
  const live = modelWith(fetchThrough(network, setting));
  const model =
    setting.provider === "anthropic" ? wrapLanguageModel({ model: live, middleware: tokenAllowance() }) : live;
  return wrapLanguageModel({ model, middleware: streamsWhereItCan((reply) => modelWith(async () => reply)) });
}

/** Gives the function that makes the model, with any `fetch`. */
async function providerOf(setting: ProviderSetting): Promise<(send: typeof fetch) => V3Model> {
  const { provider, name, baseUrl: baseURL } = setting;
  const apiKey = keyOf(setting);
  if (provider === "openai") {
    const { createOpenAI } = await import("@ai-sdk/openai");
    return (fetch) => createOpenAI({ baseURL, apiKey, fetch })(name);
  }
  if (provider === "anthropic") {
    const { createAnthropic } = await import("@ai-sdk/anthropic");
    const versioned = withVersion(baseURL ?? process.env.ANTHROPIC_BASE_URL);
    return (fetch) => createAnthropic({ baseURL: versioned, apiKey, fetch })(name);
  }
  if (!baseURL) {
    throw new PinfoldError(
      "invalid",
      `The provider ${provider} needs model.baseUrl, such as http://localhost:11434/v1.`,
    );
  }
  const { createOpenAICompatible } = await import("@ai-sdk/openai-compatible");
  return (fetch) => createOpenAICompatible({ baseURL, apiKey, fetch, name: provider })(name);
}

/** Anthropic's own clients take an address without its `/v1`, and the AI SDK one with it. */
function withVersion(baseUrl: string | undefined): string | undefined {
  return baseUrl ? `${baseUrl.replace(/(\/v1)?\/*$/, "")}/v1` : undefined;
}

function keyOf({ provider, name, apiKey }: ProviderSetting): string | undefined {
  const variable = KEY_VARIABLES[provider];
  const key = (apiKey || (variable && process.env[variable]))?.trim();
  if (key || !variable) return key;
  throw new PinfoldError("invalid", `The model ${provider}:${name} needs a key. Set ${variable}, or model.apiKey.`);
}
