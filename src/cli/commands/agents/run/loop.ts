// The agent: ask the model, run the calls that it makes, and ask again until it answers.
import type { ModelMessage } from "ai";
import { aiSdkTools } from "../../../../adapters/ai-sdk.js";
import type { AgentHandle } from "../../../../api/agent.js";
import { PinfoldError } from "../../../../errors.js";
import { loadModel } from "../../../../net/model/load.js";
import { count } from "../../../../text/quantities.js";
import { ask, type Turn } from "./ask.js";
import { instructionsFor } from "./instructions.js";
import { type Answered, toCutOffMessages, toMessages } from "./messages.js";
import type { ModelChoice } from "./model.js";
import type { Watcher } from "./steps.js";

/** A model that cannot keep within its limit would use up every step, at the highest price. */
const MOST_CUT_IN_A_ROW = 3;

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
  let cutInARow = 0;

  for (let step = 1; step <= maxSteps; step++) {
    const turn = await ask({ ...request, messages }, model, step, watcher);
    // Arguments that were cut off can still be valid JSON, and an earlier call may count on a later one.
    if (turn.cutOff && turn.begun.length > 0) {
      const problem = `The model's reply was cut off (${turn.cutOff}), so none of its calls was run.`;
      if (++cutInARow === MOST_CUT_IN_A_ROW) throw new PinfoldError("limited", `${problem} Ask for less at a time.`);
      watcher.remark(problem);
      messages.push(...toCutOffMessages(turn));
      continue;
    }
    if (turn.calls.length === 0) return toAnswer(turn);
    cutInARow = 0;
    const answered: Answered[] = [];
    for (const { toolCallId, toolName, input } of turn.calls) {
      watcher.calling(step, toolName, input);
      const reply = await agent.answer(toolName, input, { signal });
      watcher.replied(reply);
      signal.throwIfAborted();
      answered.push({ toolCallId, toolName, reply });
    }
    messages.push(...turn.messages, ...toMessages(answered, model, pictures));
  }
  const message = `The task was not finished within the limit of ${count(maxSteps, "step")}. Raise --max-steps, or ask for less.`;
  throw new PinfoldError("limited", message);
}

function toAnswer({ text, finishReason, cutOff }: Turn): Answer {
  if (text.trim() === "") throw new PinfoldError("failed", `The model stopped without an answer (${finishReason}).`);
  return { text: text.trim(), cutOff };
}
