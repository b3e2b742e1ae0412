import { finished } from "node:stream/promises";
import { setImmediate } from "node:timers/promises";
import { AgentHandle } from "../../api/agent.js";
import type { ServerParts } from "../server.js";
import { Batches } from "./batches.js";
import type { Connection, Message, Send } from "./connection.js";
import { connectDirectly, opensDirectly } from "./direct.js";
import { messageReader } from "./messages.js";
import { toLine } from "./wire.js";

/** Some clients share one connection between chats, and a new chat must get a file's content. */
export const STDIO_STUB_MS = 120_000;

/** Enough for any reply within the default limit. */
const scratch = Buffer.allocUnsafeSlow(1 << 20);

const write: Send = (message) => {
  const { stdout } = process;
  // While the client is behind, the stream still holds the last line.
  const line = stdout.writableLength > 0 ? `${JSON.stringify(message)}\n` : toLine(message, scratch);
  return new Promise((resolve) => stdout.write(line, () => resolve()));
};

/**
 * Serves until the input ends or `stop` aborts. `drain` then resolves once the calls under way have finished, and
 * their replies are still sent.
 */
export async function serveOnStdio(
  served: AgentHandle | ServerParts,
  stop: AbortSignal,
  drain: () => Promise<void>,
): Promise<void> {
  let connection: Promise<Connection> | undefined;
  const batches = new Batches(write);
  const onData = messageReader((line) => {
    for (const message of batches.split(line)) {
      connection ??= connect(served, message, batches.send);
      void connection.then(({ receive }) => receive(message));
    }
  });
  process.stdin.on("data", onData);
  await finished(process.stdin, { signal: stop }).catch(() => {});
  process.stdin.off("data", onData).pause();
  const opened = await connection;
  await setImmediate();
  await drain();
  await setImmediate();
  await opened?.close();
}

/** The first message shows which generation the client speaks. */
async function connect(served: AgentHandle | ServerParts, first: Message, send: Send): Promise<Connection> {
  if (served instanceof AgentHandle && opensDirectly(first)) return connectDirectly(served, send);
  const { connectThroughSdk } = await import("./through-sdk.js");
  return connectThroughSdk(served instanceof AgentHandle ? { agent: () => served } : served, send);
}
