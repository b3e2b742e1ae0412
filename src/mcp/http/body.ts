import { readRequestBody } from "@modelcontextprotocol/server";

/** The request's text, or `undefined` if it has more than `mostBytes`. */
export async function readText(request: Request, mostBytes: number): Promise<string | undefined> {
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
