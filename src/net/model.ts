import type { LanguageModel } from "ai";
import type { Config } from "../config/schema.js";
import type { Settings } from "../config/settings.js";
import { PinfoldError } from "../errors.js";
import { mendReply } from "./model-replies.js";
import { fromV4 } from "./model-v4.js";
import type { Network } from "./network.js";

/** A language model from any AI SDK provider. It is told by its shape, so that users need no `ai` package. */
export interface AiSdkModel {
  readonly specificationVersion: string;
  readonly provider: string;
  readonly modelId: string;
  doGenerate(options: never): PromiseLike<unknown>;
}

type ProviderSetting = NonNullable<Config["model"]>;
export type ModelSetting = ProviderSetting | AiSdkModel;

export const KEY_VARIABLES: Partial<Record<ProviderSetting["provider"], string>> = {
  openai: "OPENAI_API_KEY",
  anthropic: "ANTHROPIC_API_KEY",
};

/** A reasoning model can think for minutes before it sends a byte. */
const LIMITS = { timeout: { value: 10 * 60_000 }, maxBytes: { value: 64 * 2 ** 20 } };

export const isAiSdkModel = (setting: unknown): setting is AiSdkModel =>
  typeof setting === "object" && setting !== null && "doGenerate" in setting;

/** The model that a program gave, else the one in the configuration. */
export function modelSettingOf({ ownModel, model }: Settings): ModelSetting | undefined {
  return isAiSdkModel(ownModel) ? ownModel : model;
}

/** The model to give to the AI SDK. Pass what the SDK then throws through `explainModelFailure`. */
export async function loadModel(setting: ModelSetting, network: Network): Promise<LanguageModel> {
  // Left alone, the SDK announces its first warning on stdout, which carries the protocol.
  globalThis.AI_SDK_LOG_WARNINGS ??= ({ model, warnings }) => console.warn(`${model}: ${JSON.stringify(warnings)}`);
  if (isAiSdkModel(setting)) {
    return setting.specificationVersion === "v4" ? fromV4(setting) : (setting as LanguageModel);
  }

  const { provider, name, baseUrl: baseURL } = setting;
  const options = { baseURL, apiKey: keyOf(setting), fetch: fetchThrough(network, setting) };
  if (provider === "openai") return (await import("@ai-sdk/openai")).createOpenAI(options)(name);
  if (provider === "anthropic") {
    const { createAnthropic } = await import("@ai-sdk/anthropic");
    return createAnthropic({ ...options, baseURL: withVersion(baseURL ?? process.env.ANTHROPIC_BASE_URL) })(name);
  }
  if (!baseURL) {
    throw new PinfoldError(
      "invalid",
      `The provider ${provider} needs model.baseUrl, such as http://localhost:11434/v1.`,
    );
  }
  const { createOpenAICompatible } = await import("@ai-sdk/openai-compatible");
  return createOpenAICompatible({ ...options, baseURL, name: provider })(name);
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

/** Node's own `fetch` knows no proxies. This one gives a response once it is whole, so nothing streams. */
function fetchThrough(network: Network, { provider, name }: ProviderSetting): typeof fetch {
  return async (input, init = {}) => {
    const { ok, status, headers, body } = await network.callEndpoint(new URL(String(input)), {
      ...LIMITS,
      method: init.method,
      headers: Object.fromEntries(new Headers(init.headers)),
      body: init.body as string | undefined,
      signal: init.signal ?? undefined,
    });
    // The SDK would try any 429 again.
    if (status === 429 && body.includes("insufficient_quota")) {
      const problem = `The model ${provider}:${name} failed with HTTP 429: the account's quota is spent`;
      throw new PinfoldError("limited", `${problem} (insufficient_quota). Check its plan and billing.`);
    }
    const content = ok ? mendReply(provider, body) : body;
    return new Response(content.length > 0 ? content : null, { status, headers });
  };
}
