// One reply of the model, shown as it comes, and asked for again if it fails in passing.
import timers from "node:timers/promises";
import { APICallError, type ModelMessage, streamText, type ToolSet, type TypedToolCall } from "ai";
import { cutOffBy, explainModelFailure, mayPass } from "../../../../net/model/failures.js";
import { askedWaitMs } from "../../../../net/retry.js";
import { formatDuration } from "../../../../text/quantities.js";
import type { ModelChoice } from "./model.js";
import type { Watcher } from "./steps.js";

const WAITS_MS = [2000, 4000];
const MAX_ASKED_WAIT_MS = 60_000;

export type Question = Parameters<typeof streamText>[0] & { abortSignal: AbortSignal };

export interface Turn {
  text: string;
  calls: TypedToolCall<ToolSet>[];
  /** The tools that the model began to call. A call that was cut off may be missing from `calls`. */
  begun: string[];
  /** The reply, as it goes back to the model. */
  messages: ModelMessage[];
  finishReason: string;
  /** Why the model stopped before its reply was whole. */
  cutOff: string | undefined;
}

export async function ask(question: Question, model: ModelChoice, step: number, watcher: Watcher): Promise<Turn> {
  const signal = question.abortSignal;
  for (let attempt = 0; ; attempt++) {
    let started = false;
    const onStart = (): void => {
      started = true;
    };
    try {
      return await watcher.listen(step, (show) => listen(question, model, show, onStart));
    } catch (error) {
      const failure = explainModelFailure(error, model);
      const asked = APICallError.isInstance(error) ? askedWaitMs({ headers: error.responseHeaders ?? {} }) : 0;
      const usual = WAITS_MS[attempt];
      if (signal.aborted || !usual || asked > MAX_ASKED_WAIT_MS || !mayPass(error, started)) throw failure;
      watcher.remark(`${failure.message} Asking again in ${formatDuration(asked || usual)}.`);
      await timers.setTimeout(asked || usual, undefined, { signal });
    }
  }
}

async function listen(
  question: Question,
  model: ModelChoice,
  show: (text: string) => void,
  onStart: () => void,
): Promise<Turn> {
  // The SDK retries only until a reply has started, and would print its errors.
  const reply = streamText({ ...question, maxRetries: 0, onError() {} });
  const begun = new Map<string, string>();
  for await (const part of reply.fullStream) {
    if (part.type === "error") throw part.error;
    if (part.type === "text-start" || part.type === "reasoning-start" || part.type === "tool-input-start") onStart();
    if (part.type === "text-delta") show(part.text);
    if (part.type === "tool-input-start") begun.set(part.id, part.toolName);
    if (part.type === "tool-call") begun.set(part.toolCallId, part.toolName);
  }
  question.abortSignal.throwIfAborted();
  const [text, calls, { messages }, finishReason, rawReason] = await Promise.all([
    reply.text,
    reply.toolCalls,
    reply.response,
    reply.finishReason,
    reply.rawFinishReason,
  ]);
  const cutOff = cutOffBy(finishReason, rawReason, model);
  const said = messages.filter(({ role }) => role === "assistant");
  return { text, calls, begun: [...new Set(begun.values())], messages: said, finishReason, cutOff };
}
