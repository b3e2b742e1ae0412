// AI SDK 7 needs Node 22, so Pinfold runs on `ai` 6. The models of 7 differ from those of 6 in how they take a file.
import type { LanguageModel } from "ai";

export type V3Model = Extract<LanguageModel, { specificationVersion: "v3" }>;
type Prompt = Parameters<V3Model["doGenerate"]>[0]["prompt"];
type Part = Exclude<Prompt[number]["content"], string>[number];

/** Presents a model of specification v4 as one of v3. */
export function fromV4(v4: object): LanguageModel {
  const model = v4 as V3Model;
  const upgrade = (prompt: Prompt): Prompt =>
    prompt.map((message) =>
      typeof message.content === "string" ? message : { ...message, content: message.content.map(upgradePart) },
    ) as Prompt;
  return {
    specificationVersion: "v3",
    provider: model.provider,
    modelId: model.modelId,
    supportedUrls: {},
    doGenerate: (options) => model.doGenerate({ ...options, prompt: upgrade(options.prompt) }),
    doStream: (options) => model.doStream({ ...options, prompt: upgrade(options.prompt) }),
  };
}

function upgradePart(part: Part): object {
  if (part.type === "file") return asFile(part);
  if (part.type !== "tool-result" || part.output.type !== "content") return part;
  const value = part.output.value.map((item) => ("data" in item ? asFile(item) : item));
  return { ...part, output: { ...part.output, value } };
}

function asFile(part: { data: unknown }): object {
  return { ...part, type: "file", data: { type: "data", data: part.data } };
}
