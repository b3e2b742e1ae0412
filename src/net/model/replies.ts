// The AI SDK refuses a whole reply over a field that nobody reads, or an item that it does not know.
// Gateways leave out such fields, and providers add items.
import { randomUUID } from "node:crypto";
import * as z from "zod";

/** Pinfold declares no tool but functions, so no other item can matter. */
const KNOWN_ITEMS = new Set(["message", "reasoning", "function_call"]);
const KNOWN_PARTS = new Set(["output_text", "refusal"]);

const listOf = <Item extends { type: string }>(item: z.ZodType<Item>, known: Set<string>): z.ZodType<Item[]> =>
  z.array(item).transform((items) => items.filter(({ type }) => known.has(type)));

const part = z.looseObject({ type: z.string(), annotations: z.array(z.unknown()).catch([]) });
const item = z.looseObject({
  type: z.string(),
  id: z.string().catch(() => randomUUID()),
  role: z.string().catch("assistant"),
  content: listOf(part, KNOWN_PARTS).catch([]),
});
const openai = z.looseObject({
  created_at: z.number().catch(0),
  output: listOf(item, KNOWN_ITEMS).optional(),
  error: z.looseObject({ type: z.string().catch(""), code: z.string().catch("") }).nullish(),
});

const anthropic = z.looseObject({
  type: z.string().catch("message"),
  usage: z
    .looseObject({ input_tokens: z.number(), output_tokens: z.number() })
    .catch({ input_tokens: 0, output_tokens: 0 }),
});

const FORMS: Record<string, z.ZodType> = { openai, anthropic };

/** The body in the form that the SDK takes. What is not such a reply is left for the SDK to refuse. */
export function mendReply(provider: string, body: Buffer): Buffer {
  const form = FORMS[provider];
  if (!form) return body;
  try {
    return Buffer.from(JSON.stringify(form.parse(JSON.parse(body.toString()))));
  } catch {
    return body;
  }
}
