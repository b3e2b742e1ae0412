// A batch is an array of messages, and gets one array of replies. The protocol of 2025-03-26 requires them, and the SDK
// has none on stdio, so they are taken apart before either kind of connection.
import type { Message, Send } from "./connection.js";

const INVALID = { jsonrpc: "2.0", id: null, error: { code: -32600, message: "Invalid Request" } };

interface Batch {
  /** The ids of the requests that are under way. */
  awaited: unknown[];
  replies: object[];
}

export class Batches {
  readonly #write: Send;
  readonly #open = new Set<Batch>();

  constructor(write: Send) {
    this.#write = write;
  }

  /** The messages in one line of input. */
  split(line: object): Message[] {
    const messages = Array.isArray(line) ? this.#begin(line) : [line as Message];
    // A cancelled request gets no reply, and must not hold back the others.
    for (const { method, params } of messages)
      if (method === "notifications/cancelled") this.#settle(params?.requestId);
    return messages;
  }

  /** Holds a reply back until its batch is complete. */
  readonly send: Send = (message: Message) =>
    (message.method === undefined ? this.#settle(message.id, message) : undefined) ?? this.#write(message);

  #begin(members: unknown[]): Message[] {
    if (members.length === 0) void this.#write(INVALID);
    const messages = members.filter(isValid);
    const awaited = messages.flatMap(({ id, method }) => (method === undefined ? [] : (id ?? [])));
    const batch = { awaited, replies: Array(members.length - messages.length).fill(INVALID) };
    this.#open.add(batch);
    void this.#finish(batch);
    return messages;
  }

  /** Nothing if no batch awaits that id. */
  #settle(id: unknown, reply?: object): Promise<void> | undefined {
    const batch = [...this.#open].find(({ awaited }) => awaited.includes(id));
    if (!batch) return undefined;
    batch.awaited.splice(batch.awaited.indexOf(id), 1);
    if (reply) batch.replies.push(reply);
    return this.#finish(batch);
  }

  async #finish(batch: Batch): Promise<void> {
    if (batch.awaited.length > 0) return;
    this.#open.delete(batch);
    if (batch.replies.length > 0) await this.#write(batch.replies);
  }
}

/** A request that fails this would be dropped by the connection, and its batch would never be answered. */
function isValid(member: unknown): member is Message {
  const { jsonrpc, id, method, params, result, error } = Object(member);
  const hasId = typeof id === "string" || Number.isInteger(id);
  if (jsonrpc !== "2.0") return false;
  if (method === undefined) return hasId && (result ?? error) !== undefined;
  return typeof method === "string" && (hasId || id === undefined) && (params === undefined || isObject(params));
}

function isObject(value: unknown): boolean {
  return value instanceof Object && !Array.isArray(value);
}
