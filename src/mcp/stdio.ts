import { PassThrough } from "node:stream";
import { finished } from "node:stream/promises";
import { setImmediate } from "node:timers/promises";
import { StdioServerTransport, serveStdio } from "@modelcontextprotocol/server/stdio";
import { createServer, type ServerParts } from "./server.js";
import { toLine } from "./wire.js";

/** Some clients share one connection between chats, and a new chat must get a file's content. */
export const STDIO_STUB_MS = 120_000;
/** About the longest string that Node can hold. */
const MOST_MESSAGE_BYTES = 500 << 20;

class QuickTransport extends StdioServerTransport {
  override send(message: object): Promise<void> {
    // A failed write is also an error of the stream, which the SDK handles.
    return new Promise((resolve) => process.stdout.write(toLine(message), () => resolve()));
  }
}

/**
 * Serves until the input ends or `stop` aborts. `drain` then resolves once the calls under way have finished, and
 * their replies are still sent.
 */
export async function serveOnStdio(parts: ServerParts, stop: AbortSignal, drain: () => Promise<void>): Promise<void> {
  // The SDK drops the calls under way when its input ends, so it is not shown the end.
  const input = process.stdin.pipe(new PassThrough(), { end: false });
  const transport = new QuickTransport(input, process.stdout, { maxBufferSize: MOST_MESSAGE_BYTES });
  const handle = serveStdio(() => createServer(parts), { transport });
  await finished(process.stdin, { signal: stop }).catch(() => {});
  process.stdin.unpipe(input).pause();
  await setImmediate();
  await drain();
  await setImmediate();
  await handle.close();
}
