import { type LanguageModelMiddleware, simulateStreamingMiddleware, wrapLanguageModel } from "ai";
import { NetworkError } from "../failures.js";
import { isRefusalOf } from "./failures.js";
import { WholeReply } from "./transport.js";
import type { V3Model } from "./v4.js";

type Streamed = Awaited<ReturnType<V3Model["doStream"]>>;
type Part = Streamed["stream"] extends ReadableStream<infer Item> ? Item : never;

/**
 * Some servers refuse to stream, and some answer in one piece whatever they are asked. Their replies come as a stream
 * of one step. `replaying` gives a model that answers with the given response.
 */
export function streamsWhereItCan(replaying: (reply: Response) => V3Model): LanguageModelMiddleware {
  const atOnce = (model: V3Model): V3Model => wrapLanguageModel({ model, middleware: simulateStreamingMiddleware() });
  let refuses = false;
  return {
    specificationVersion: "v3",
    async wrapStream({ model, params }) {
      if (refuses) return atOnce(model).doStream(params);
      try {
        const streamed = await model.doStream(params);
        return { ...streamed, stream: streamed.stream.pipeThrough(toTheEnd()) };
      } catch (error) {
        if (error instanceof WholeReply) return atOnce(replaying(error.reply)).doStream(params);
        refuses = isRefusalOf(/\bstream/i, error);
        if (!refuses) throw error;
        return atOnce(model).doStream(params);
      }
    },
  };
}

/** A gateway that loses the model may close its own stream in good order. The SDK takes that for a whole reply. */
function toTheEnd(): TransformStream<Part, Part> {
  let finished = false;
  return new TransformStream({
    transform(part, controller) {
      if (part.type === "finish") finished = part.finishReason.unified !== "other" || Boolean(part.finishReason.raw);
      if (part.type !== "finish" || finished) controller.enqueue(part);
    },
    flush(controller) {
      if (!finished) controller.enqueue({ type: "error", error: new NetworkError("unsure", "Its reply broke off.") });
    },
  });
}
