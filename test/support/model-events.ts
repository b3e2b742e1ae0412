// A model's reply as the server-sent events of its wire format, with its text in pieces of three characters.

const pieces = (text) => text?.match(/.{1,3}/gsu) ?? [];

export function eventsOf(reply) {
  if (reply.choices) return [...completionChunks(reply).map(toEvent), "data: [DONE]\n\n"];
  return (reply.output ? responseEvents(reply) : messageEvents(reply)).map(toEvent);
}

export function startEvents(response) {
  return response.writeHead(200, { "content-type": "text/event-stream; charset=utf-8" });
}

export function sendEvents(response, events) {
  startEvents(response).end(events.join(""));
}

export function toEvent(data) {
  return `${data.type ? `event: ${data.type}\n` : ""}data: ${JSON.stringify(data)}\n\n`;
}

function completionChunks({ choices: [{ message, finish_reason }], ...rest }) {
  const chunk = (delta, finish_reason = null) => ({ ...rest, choices: [{ index: 0, delta, finish_reason }] });
  const calls = (message.tool_calls ?? []).map((call, index) => chunk({ tool_calls: [{ index, ...call }] }));
  const words = pieces(message.content).map((content) => chunk({ content }));
  return [chunk({ role: "assistant" }), ...words, ...calls, chunk({}, finish_reason)];
}

function responseEvents(response) {
  const items = response.output.flatMap((item, output_index) => [
    { type: "response.output_item.added", output_index, item },
    ...pieces(item.content?.[0].text).map((delta) => ({ type: "response.output_text.delta", item_id: item.id, delta })),
    { type: "response.output_item.done", output_index, item },
  ]);
  return [{ type: "response.created", response }, ...items, { type: `response.${response.status}`, response }];
}

function messageEvents({ content, stop_reason, ...message }) {
  const blocks = content.flatMap(({ text, input, ...block }, index) => {
    const deltas = text
      ? pieces(text).map((text) => ({ type: "text_delta", text }))
      : [{ type: "input_json_delta", partial_json: JSON.stringify(input) }];
    return [
      { type: "content_block_start", index, content_block: { ...block, ...(text ? { text: "" } : { input: {} }) } },
      ...deltas.map((delta) => ({ type: "content_block_delta", index, delta })),
      { type: "content_block_stop", index },
    ];
  });
  return [
    { type: "message_start", message: { ...message, content: [] } },
    ...blocks,
    { type: "message_delta", delta: { stop_reason }, usage: message.usage },
    { type: "message_stop" },
  ];
}
