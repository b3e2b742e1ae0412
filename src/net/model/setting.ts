import type { Config } from "../../config/schema.js";
import type { Settings } from "../../config/settings.js";

/** A language model from any AI SDK provider. It is told by its shape, so that users need no `ai` package. */
export interface AiSdkModel {
  readonly specificationVersion: string;
  readonly provider: string;
  readonly modelId: string;
  doGenerate(options: never): PromiseLike<unknown>;
}

export type ProviderSetting = NonNullable<Config["model"]>;
export type ModelSetting = ProviderSetting | AiSdkModel;

export const KEY_VARIABLES: Partial<Record<ProviderSetting["provider"], string>> = {
  openai: "OPENAI_API_KEY",
  anthropic: "ANTHROPIC_API_KEY",
};

export const isAiSdkModel = (setting: unknown): setting is AiSdkModel =>
  typeof setting === "object" && setting !== null && "doGenerate" in setting;

/** The model that a program gave, else the one in the configuration. */
export function modelSettingOf({ ownModel, model }: Settings): ModelSetting | undefined {
  return isAiSdkModel(ownModel) ? ownModel : model;
}
