import type { Fetched } from "../protocol.js";
import type { Bytes, Guest, Parts, Reply } from "./bridge.js";

interface Init {
  headers?: Record<string, unknown> | Iterable<unknown[]> | null;
  body?: unknown;
}

export function fetchPart(guest: Guest): Parts["fetch"] {
  const { ask, open, part } = guest;
  const waiting = new Map<number, (reply: Reply) => void>();

  function headersOf({ headers }: Init): Record<string, string> {
    const pairs =
      headers && Symbol.iterator in headers ? [...(headers as Iterable<unknown[]>)] : Object.entries(headers ?? {});
    const given = pairs.filter(([, value]) => value !== undefined && value !== null);
    return Object.fromEntries(given.map(([name, value]) => [String(name).toLowerCase(), String(value)]));
  }

  function bodyOf({ body }: Init): { body?: string; type?: string; isBinary?: boolean } {
    if (body === undefined || body === null) return {};
    if (typeof body !== "object") return { body: String(body), type: "text/plain;charset=UTF-8" };
    if (body instanceof part("url").URLSearchParams) {
      return { body: String(body), type: "application/x-www-form-urlencoded" };
    }
    if (body instanceof ArrayBuffer || ArrayBuffer.isView(body)) {
      return { body: part("text").toBinary(body as Bytes), isBinary: true };
    }
    throw new TypeError("A request's body is text, bytes or URLSearchParams. Use JSON.stringify for other values.");
  }

  function toResponse({ text, bytes, headers, ...head }: Fetched): object {
    const fields = new Map(Object.entries(headers));
    const get = (name: unknown): string | null => fields.get(String(name).toLowerCase()) ?? null;
    return {
      ...head,
      contentType: get("content-type"),
      headers: { get, has: (name: unknown) => get(name) !== null, entries: () => fields.entries() },
      text: () => text,
      arrayBuffer: () => part("text").toBytes(bytes ?? ask("encode", text)).buffer,
      json() {
        try {
          return JSON.parse(text);
        } catch (error) {
          if (!(error instanceof SyntaxError)) throw error;
          throw new SyntaxError(
            `The response (HTTP ${head.status}) is ${text ? "not JSON" : "empty"}. Look at its text().`,
          );
        }
      },
    };
  }

  async function fetch(url: unknown, given?: Init | null): Promise<object> {
    const init = given ?? {};
    const { stack } = new Error();
    const { body, type, isBinary = false } = bodyOf(init);
    const headers = { ...(type && { "content-type": type }), ...headersOf(init) };
    const id = ask("request", String(url), { ...init, headers, body, isBinary });
    const fetched = open(await new Promise<Reply>((resolve) => waiting.set(id, resolve)), stack) as Fetched;
    guest.lastUrl = fetched.url;
    return toResponse(fetched);
  }

  function takeResponse(): void {
    const [id, reply] = ask("response");
    waiting.get(id)?.(reply);
    waiting.delete(id);
  }

  return { fetch, takeResponse };
}
