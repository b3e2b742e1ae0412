// A scripted model on loopback that speaks the Responses, Chat Completions and Anthropic Messages wire formats.
import { eventsOf, sendEvents } from "./model-events.js";
import { openSite, sendJson } from "./sites.js";

/**
 * Each turn answers one request. It is the final text; or `{ text, calls, cut, stream }`; or a function that writes the
 * response itself. The last turn repeats. A call is `[name, args]`, and the name "apply_patch" makes an
 * `apply_patch_call`. `cut` ends the reply at the token limit. If a stream is asked for, `stream` sends its events.
 */
export async function openModel(...turns) {
  const site = await openSite((response, visit, count) => {
    const turn = turns[Math.min(count, turns.length) - 1];
    if (typeof turn === "function") return turn(response, visit);
    const {
      text = "",
      calls = [],
      cut = false,
      stream = sendEvents,
    } = typeof turn === "string" ? { text: turn } : turn;
    const numbered = calls.map(([name, args], index) => ({ id: `call_${count}_${index}`, name, args }));
    const reply = formatOf(visit).reply(text, numbered, count);
    if (cut) formatOf(visit).cut(reply);
    if (JSON.parse(visit.body).stream) stream(response, eventsOf(reply));
    else sendJson(response, reply);
  });
  const requests = () => site.visits.map((visit) => JSON.parse(visit.body));
  const url = `${site.url}/v1`;
  return {
    url,
    origin: site.url,
    visits: site.visits,
    requests,
    /** What leads each framework's client here. */
    env: {
      OPENAI_BASE_URL: url,
      OPENAI_API_KEY: "sk-loopback",
      ANTHROPIC_BASE_URL: site.url,
      ANTHROPIC_API_KEY: "sk-ant-loopback",
    },
    /** The tools' results that the model has got: their text, their pictures as data URLs, and any error flag. */
    results() {
      // A request in one of Anthropic's threads holds only what is new.
      const sent = requests().at(-1).thread ? requests() : requests().slice(-1);
      return sent.flatMap(formatOf(site.visits[0]).results);
    },
  };
}

/** A turn with one call. */
export const calling = (name, args) => ({ calls: [[name, args]] });

export const formatOf = ({ path }) => FORMATS[path.split("/").at(-1)];
const asJson = (args) => (typeof args === "string" ? args : JSON.stringify(args));

function resultOf(content, pictureOf, isError = undefined) {
  const parts = typeof content === "string" ? [{ text: content }] : content;
  const text = parts.flatMap((part) => part.text ?? []).join("\n");
  return { text, pictures: parts.flatMap((part) => pictureOf(part) ?? []), isError };
}

const FORMATS = {
  responses: {
    reply(text, calls, count) {
      const content = [{ type: "output_text", text, annotations: [] }];
      const said = text ? [{ type: "message", id: `msg_${count}`, role: "assistant", content }] : [];
      const made = calls.map(({ id, name, args }) =>
        name === "apply_patch"
          ? { type: "apply_patch_call", id: `apc_${id}`, call_id: id, operation: args }
          : { type: "function_call", id: `fc_${id}`, call_id: id, name, arguments: asJson(args) },
      );
      const output = [...said, ...made].map((item) => ({ ...item, status: "completed" }));
      const usage = { input_tokens: 1, output_tokens: 1, total_tokens: 2 };
      return { id: `resp_${count}`, object: "response", created_at: 1, model: "m", status: "completed", output, usage };
    },
    cut: (reply) => Object.assign(reply, { status: "incomplete", incomplete_details: { reason: "max_output_tokens" } }),
    results: ({ input }) =>
      input
        .filter((item) => item.type?.endsWith("_call_output"))
        .map(({ type, output, status }) =>
          resultOf(
            output,
            (part) => (part.type === "input_image" ? part.image_url : undefined),
            type === "apply_patch_call_output" ? status === "failed" : undefined,
          ),
        ),
  },

  completions: {
    reply(text, calls, count) {
      const made = calls.map(({ id, name, args }) => ({
        id,
        type: "function",
        function: { name, arguments: asJson(args) },
      }));
      const message = { role: "assistant", content: text || null, ...(made.length > 0 && { tool_calls: made }) };
      const choices = [{ index: 0, message, finish_reason: made.length > 0 ? "tool_calls" : "stop" }];
      const usage = { prompt_tokens: 1, completion_tokens: 1, total_tokens: 2 };
      return { id: `chat_${count}`, object: "chat.completion", created: 1, model: "m", choices, usage };
    },
    cut: ({ choices }) => Object.assign(choices[0], { finish_reason: "length" }),
    // A picture counts only in a user message, since the real API takes it nowhere else.
    results: ({ messages }) =>
      messages.flatMap(({ role, content }, index) => {
        if (role !== "tool") return [];
        const next = messages[index + 1]?.role === "user" ? messages[index + 1].content : [];
        return {
          ...resultOf(content, () => undefined),
          pictures: resultOf(next, (part) => part.image_url?.url).pictures,
        };
      }),
  },

  messages: {
    reply(text, calls, count) {
      const made = calls.map(({ id, name, args }) => ({ type: "tool_use", id, name, input: args }));
      return {
        ...{ id: `msg_${count}`, type: "message", role: "assistant", model: "m" },
        content: [...(text ? [{ type: "text", text }] : []), ...made],
        stop_reason: made.length > 0 ? "tool_use" : "end_turn",
        usage: { input_tokens: 1, output_tokens: 1 },
      };
    },
    cut: (reply) => Object.assign(reply, { stop_reason: "max_tokens" }),
    results: ({ messages }) =>
      messages
        .flatMap(({ content }) => content)
        .filter((block) => block.type === "tool_result")
        .map(({ content, is_error }) =>
          resultOf(content, ({ source }) => source && `data:${source.media_type};base64,${source.data}`, !!is_error),
        ),
  },
};
