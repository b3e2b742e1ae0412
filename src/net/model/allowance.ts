// Anthropic's API must be told how many tokens a reply may take, and refuses more than the model can give. The AI SDK
// lowers the number for the models that it knows. Left to itself, it would give 4,096 to all others.
import type { LanguageModelMiddleware } from "ai";
import { isRefusalOf } from "./failures.js";

const MOST = { claude: 128_000, others: 32_000 };
/** Anthropic's own SDK refuses to wait in silence for more than about 21,000. */
const MOST_UNSTREAMED = 16_000;
const LEAST = 4000;

/** Asks for plenty, and for half as much each time that the server refuses the number. */
export function tokenAllowance(): LanguageModelMiddleware {
  let ceiling = Number.POSITIVE_INFINITY;

  async function asking<T>(most: number, send: (maxOutputTokens: number) => PromiseLike<T>): Promise<T> {
    for (;;) {
      const tokens = Math.min(most, ceiling);
      try {
        return await send(tokens);
      } catch (error) {
        if (tokens <= LEAST || !isRefusalOf(/max\w*tokens/i, error)) throw error;
        ceiling = tokens / 2;
      }
    }
  }

  return {
    specificationVersion: "v3",
    wrapGenerate: ({ model, params }) =>
      asking(MOST_UNSTREAMED, (maxOutputTokens) => model.doGenerate({ ...params, maxOutputTokens })),
    wrapStream: ({ model, params }) =>
      asking(model.modelId.includes("claude-") ? MOST.claude : MOST.others, (maxOutputTokens) =>
        model.doStream({ ...params, maxOutputTokens }),
      ),
  };
}
