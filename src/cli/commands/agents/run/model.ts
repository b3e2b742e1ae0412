import type { Config } from "../../../../config/schema.js";
import { isHttpUrl } from "../../../../net/guard/hosts.js";
import { suggest } from "../../../../text/suggest.js";
import { UsageError } from "../../../usage.js";

export type ModelChoice = NonNullable<Config["model"]>;

export interface ModelFlags {
  model?: string;
  baseUrl?: string;
}

const PROVIDERS = new Map<string, Omit<ModelChoice, "name">>([
  ["openai", { provider: "openai" }],
  ["anthropic", { provider: "anthropic" }],
  ["openai-compatible", { provider: "openai-compatible" }],
  ["ollama", { provider: "openai-compatible", baseUrl: "http://localhost:11434/v1" }],
]);

const FORM = "--model PROVIDER:NAME, such as openai:gpt-5.4-mini, anthropic:claude-sonnet-4-6 or ollama:qwen3";

/** Flags win over the config file. */
export function chooseModel({ model, baseUrl }: ModelFlags, configured: ModelChoice | undefined): ModelChoice {
  const named = model === undefined ? configured : parseModel(model, configured);
  if (!named) throw new UsageError(`No model is chosen. Give ${FORM}, or set model in the config file.`);
  if (baseUrl !== undefined && !isHttpUrl(baseUrl)) {
    throw new UsageError("--base-url takes an http or https URL, such as http://localhost:8000/v1.");
  }
  const chosen = { ...named, baseUrl: baseUrl ?? named.baseUrl };
  if (chosen.provider !== "openai-compatible" || chosen.baseUrl) return chosen;
  throw new UsageError("An openai-compatible model needs its server: give --base-url, or set model.baseUrl.");
}

function parseModel(flag: string, configured: ModelChoice | undefined): ModelChoice {
  // The name may have colons of its own, as in ollama:qwen3:8b.
  const [, provider, name] = /^([^:]+):(.+)$/.exec(flag) ?? [];
  if (!provider || !name) throw new UsageError(`"${flag}" does not name a provider and a model. Give ${FORM}.`);
  const defaults = PROVIDERS.get(provider);
  if (!defaults) {
    throw new UsageError(`There is no provider "${provider}". ${suggest(provider, [...PROVIDERS.keys()])}`);
  }
  // One provider's key and address must not serve another.
  return { ...(configured?.provider === provider ? configured : defaults), name };
}
