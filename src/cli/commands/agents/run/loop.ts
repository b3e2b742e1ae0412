// The agent: ask the model, run the calls that it makes, and ask again until it answers.
import { generateText, type ModelMessage } from "ai";
import { aiSdkTools } from "../../../../adapters/ai-sdk.js";
import type { AgentHandle } from "../../../../api/agent.js";
import { PinfoldError } from "../../../../errors.js";
import { loadModel } from "../../../../net/model.js";
import { explainModelFailure, isCutOff } from "../../../../net/model-failures.js";
import { count } from "../../../../text/quantities.js";
import type { Reply } from "../../../../tools/reply.js";
import { instructionsFor } from "./instructions.js";
import { type Answered, toMessages } from "./messages.js";
import type { ModelChoice } from "./model.js";

export interface Watcher {
  /** Gives what `request` gives. */
  waiting<T>(step: number, request: Promise<T>): Promise<T>;
  /** What the model says beside its calls. */
  said(text: string): void;
  calling(step: number, tool: string, args: unknown): void;
  replied(reply: Reply): void;
}

interface Run {
  task: string;
  agent: AgentHandle;
  model: ModelChoice;
  /** A step is one request to the model, with the calls in its reply. */
  maxSteps: number;
  pictures: boolean;
  signal: AbortSignal;
  watcher: Watcher;
}

interface Answer {
  text: string;
  /** Why the model stopped before its answer was whole. */
  cutOff: string | undefined;
}

export async function doTask({ task, agent, model, maxSteps, pictures, signal, watcher }: Run): Promise<Answer> {
  // The SDK's warnings are about its own settings, which a person at the command line cannot change.
  globalThis.AI_SDK_LOG_WARNINGS = false;
  // The calls are run here and not by the SDK: in order, and with those to unknown tools on the record too.
  const declared = Object.entries(aiSdkTools(agent)).map(([name, { execute, ...tool }]) => [name, tool]);
  const request = {
    model: await loadModel(model, agent.caller.workspace.network),
    system: instructionsFor(agent),
    tools: Object.fromEntries(declared),
    providerOptions: { openai: { store: false } },
    abortSignal: signal,
  };
  const messages: ModelMessage[] = [{ role: "user", content: task }];

  for (let step = 1; step <= maxSteps; step++) {
    const asking = generateText({ ...request, messages }).catch((error: unknown) => {
      throw explainModelFailure(error, model);
    });
    const { text, toolCalls, finishReason, response } = await watcher.waiting(step, asking);
    if (toolCalls.length === 0) return toAnswer(text, finishReason);
    watcher.said(text);
    const answered: Answered[] = [];
    for (const { toolCallId, toolName, input } of toolCalls) {
      watcher.calling(step, toolName, input);
      const reply = await agent.answer(toolName, input, { signal });
      watcher.replied(reply);
      signal.throwIfAborted();
      answered.push({ toolCallId, toolName, reply });
    }
    messages.push(
      ...response.messages.filter(({ role }) => role === "assistant"),
      ...toMessages(answered, model, pictures),
    );
  }
  const message = `The task was not finished within the limit of ${count(maxSteps, "step")}. Raise --max-steps, or ask for less.`;
  throw new PinfoldError("limited", message);
}

function toAnswer(text: string, finishReason: string): Answer {
  if (text.trim() === "") throw new PinfoldError("failed", `The model stopped without an answer (${finishReason}).`);
  return { text: text.trim(), cutOff: isCutOff(finishReason) ? finishReason : undefined };
}
