import * as z from "zod";
import { ASKS, tool } from "../tool.js";
import { unset } from "./endpoints.js";
import { createResponse, type OpenAiResponse } from "./openai.js";
import { failure } from "./service.js";

export interface Generated {
  content: string;
  /** The model's summary of its reasoning; empty if it gave none. */
  reasoning: string;
  /** Says why, if the content is not all that was asked for. */
  incomplete?: string;
}

export const openaiResponseGenerator = tool({
  name: "openaiResponseGenerator",
  description: "Sends a prompt to an OpenAI model, and gives its answer and a summary of its reasoning.",
  input: z.object({
    prompt: z.string().regex(/\S/, "expected some text").describe("All that the model needs: it sees nothing else."),
    model: z.string().default("gpt-5.4-mini"),
  }),
  op: "call",
  annotations: ASKS,
  lacks: () => unset("OPENAI_API_KEY"),
  masked: true,
  run: async ({ prompt, model }, call): Promise<Generated> => resultOf(await createResponse(model, prompt, call)),
});

/** HTTP 200 does not mean that there is an answer. */
function resultOf({ status, output, incomplete_details, error }: OpenAiResponse): Generated {
  if (error || (status !== "completed" && status !== "incomplete")) {
    const cause = error ? `failed: ${error.message} (${error.code || error.type})` : `is ${status}`;
    throw failure(200, `OpenAI's response ${cause}. Try again later.`);
  }
  const messages = output.filter(({ type }) => type === "message");
  const refusal = messages.flatMap(({ content }) => content).find(({ type }) => type === "refusal");
  if (refusal) throw failure(200, `The model refused the prompt. Its refusal: ${refusal.refusal}`);

  const answers = messages.filter(({ phase }) => phase !== "commentary");
  const content = paragraphs((answers.length > 0 ? answers : messages).map(textOf));
  const reasoning = paragraphs(output.flatMap(({ summary }) => summary.map(({ text }) => text)));
  const cut =
    status === "incomplete" &&
    `The reply is incomplete: it was cut off (${incomplete_details?.reason || "no reason given"})`;
  if (content === "") {
    throw failure(200, `${cut ? `${cut} before any text` : "The reply has no text"}. Try a simpler prompt.`);
  }
  return { content, reasoning, ...(cut && { incomplete: `${cut}.` }) };
}

function textOf({ content }: OpenAiResponse["output"][number]): string {
  return content.map(({ type, text }) => (type === "output_text" ? text : "")).join("");
}

function paragraphs(texts: string[]): string {
  return texts.filter(Boolean).join("\n\n");
}
