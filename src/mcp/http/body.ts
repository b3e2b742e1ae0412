import { readRequestBody } from "@modelcontextprotocol/server";
import { PinfoldError } from "../../errors.js";
import { formatSize } from "../../text/quantities.js";

export async function readJson(request: Request, mostBytes: number): Promise<unknown> {
  try {
    const text = await readText(request, mostBytes);
    if (text !== undefined) return JSON.parse(text);
  } catch (cause) {
    throw new PinfoldError("syntax", "The request's body is not JSON, or did not arrive whole.", { cause });
  }
  const message = `The request is larger than ${formatSize(mostBytes)} (http.maxBodySize). Send the content in parts.`;
  throw new PinfoldError("too_large", message);
}

/** Gives nothing for a body of more than `mostBytes`. */
async function readText(request: Request, mostBytes: number): Promise<string | undefined> {
  // With a length, Node's adapter reads the socket without making a web stream, which is far cheaper.
  const length = request.headers.get("content-length");
  if (length !== null) return Number(length) <= mostBytes ? request.text() : undefined;
  const body = await readRequestBody(request, mostBytes);
  return body.tooLarge ? undefined : body.text;
}

/** The same response, which calls `done` once it has been sent or given up. */
export function whenSent(response: Response, done: () => void): Response {
  const reader = response.headers.get("content-type")?.startsWith("text/event-stream") && response.body?.getReader();
  if (!reader) {
    done();
    return response;
  }
  reader.closed.then(done, done);
  const body = new ReadableStream({
    async pull(controller) {
      const chunk = await reader.read();
      if (chunk.done) controller.close();
      else controller.enqueue(chunk.value);
    },
    cancel: (reason) => reader.cancel(reason),
  });
  return new Response(body, response);
}
