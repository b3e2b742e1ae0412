import * as z from "zod";
import type { Call } from "../../workspace/call.js";
import { endpoint, urlVariable, variable } from "./endpoints.js";
import { ask, read, type Service, type ServiceReply } from "./service.js";

/** A reasoning model can think for minutes before it sends a byte. */
const TIMEOUT = { value: 10 * 60_000 };
const REASONING_MODEL = /^(?:ft:)?(?:o\d|gpt-(?:[5-9]|[12]\d)(?!.*-chat))/;

const text = z.string().catch("");
const parts = z.array(z.object({ type: text, text, refusal: text })).catch([]);
const apiError = z.object({ message: text, code: text, type: text, param: text });
const response = z.object({
  status: z.string().default("completed"),
  output: z.array(z.object({ type: text, phase: text, content: parts, summary: parts })).catch([]),
  incomplete_details: z.object({ reason: text }).nullable().catch(null),
  error: apiError.nullable().catch(null),
});

export type OpenAiResponse = z.output<typeof response>;

const errorIn = ({ json }: ServiceReply): z.output<typeof apiError> | undefined =>
  z.object({ error: apiError }).safeParse(json).data?.error;

const OPENAI: Service = {
  name: "OpenAI",
  ifUnsure: "The request was not sent again, because it may be billed",
  complaint(reply) {
    const { status, headers } = reply;
    const { message: said, code, type } = errorIn(reply) ?? {};
    if ([code, type].includes("insufficient_quota")) {
      return { said, retry: false, advice: "The account's quota is spent (insufficient_quota)" };
    }
    const told = headers["x-should-retry"];
    const retry = told ? told === "true" : status === 408 || status === 409 || undefined;
    return { said, retry, advice: status === 401 ? "Check OPENAI_API_KEY" : undefined };
  },
};

export async function createResponse(model: string, input: string, call: Call): Promise<OpenAiResponse> {
  const url = responsesUrl(call.workspace.settings.services.openai?.baseUrl);
  const headers = { authorization: `Bearer ${variable("OPENAI_API_KEY")}` };
  // Unless told not to, OpenAI stores the exchange.
  const send = (reasoning?: object): Promise<ServiceReply> =>
    ask(OPENAI, { url, headers, timeout: TIMEOUT, json: { model, input, store: false, reasoning } }, call);

  const reasons = REASONING_MODEL.test(model);
  const reply = await send(reasons ? { summary: "auto" } : undefined);
  // An organisation that is not verified may not ask for a summary.
  const rejected = reasons && reply.status === 400 && /^reasoning/.test(errorIn(reply)?.param ?? "");
  return read(OPENAI, rejected ? await send() : reply, response);
}

function responsesUrl(configured: string | undefined): URL {
  // As in OpenAI's own clients, the variable holds the whole base, whether or not that ends in /v1.
  if (!configured && variable("OPENAI_BASE_URL")) return endpoint(urlVariable("OPENAI_BASE_URL"), "/responses");
  return endpoint(configured ?? "https://api.openai.com", "/v1/responses");
}
