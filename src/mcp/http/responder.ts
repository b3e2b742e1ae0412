import type { ServerResponse } from "node:http";

/** A reply that is ready by then leaves in one piece with its headers. */
const QUICK_MS = 250;
/** Proxies give up on a response that is silent for long. */
const KEEP_ALIVE_MS = 15_000;

const STREAM_HEADERS = {
  "Content-Type": "text/event-stream",
  "Cache-Control": "no-cache, no-transform",
  "X-Accel-Buffering": "no",
};

/** Sends the messages that answer one request: as JSON if the reply is the only one, and otherwise as events. */
export class Responder {
  readonly #outgoing: ServerResponse;
  readonly #alwaysStreams: boolean;
  #timer: NodeJS.Timeout | undefined;

  constructor(outgoing: ServerResponse, { alwaysStreams }: { alwaysStreams: boolean }) {
    this.#outgoing = outgoing;
    this.#alwaysStreams = alwaysStreams;
    if (alwaysStreams) this.#timer = setTimeout(() => this.#openStream(), QUICK_MS);
  }

  notify(message: object): void {
    // A tool may go on after its call has ended.
    if (this.#outgoing.writableEnded) return;
    if (!this.#outgoing.headersSent) this.#openStream();
    this.#outgoing.write(eventOf(message));
  }

  end(message: object): void {
    clearTimeout(this.#timer);
    const outgoing = this.#outgoing;
    const isStream = this.#alwaysStreams || outgoing.headersSent;
    const body = Buffer.from(isStream ? eventOf(message) : jsonOf(message));
    const headers = isStream ? STREAM_HEADERS : { "Content-Type": "application/json" };
    if (!outgoing.headersSent) outgoing.writeHead(200, { ...headers, "Content-Length": body.length });
    outgoing.end(body);
  }

  #openStream(): void {
    clearTimeout(this.#timer);
    this.#outgoing.writeHead(200, STREAM_HEADERS).flushHeaders();
    this.#timer = setInterval(() => this.#outgoing.write(": keepalive\n\n"), KEEP_ALIVE_MS);
  }
}

const jsonOf = (message: object): string => JSON.stringify({ jsonrpc: "2.0", ...message });
const eventOf = (message: object): string => `event: message\ndata: ${jsonOf(message)}\n\n`;
