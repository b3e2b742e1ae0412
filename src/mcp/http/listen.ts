import { once } from "node:events";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { getRequestListener } from "@hono/node-server";
import { messageOf, PinfoldError } from "../../errors.js";

export interface Listener {
  /** Such as `http://127.0.0.1:7480`. */
  url: string;
  /** Takes no more connections, waits for `drain`, and then ends those that are left. */
  close(drain: () => Promise<unknown>): Promise<void>;
}

/** Longer than the minute for which load balancers keep an idle connection, so that they are the ones to end it. */
const KEEP_ALIVE_MS = 75_000;
/** How long the last replies get to leave. */
const FLUSH_MS = 2000;

/** How this machine reaches a server that listens on all its addresses. */
const FROM_HERE: Record<string, string> = { "0.0.0.0": "127.0.0.1", "::": "::1" };

const NEXT_STEP: Record<string, string> = {
  EADDRINUSE: "That port is taken. Use another, or 0 for any free one.",
  EACCES: "That port needs privileges. Use one above 1023.",
  EADDRNOTAVAIL: "That is not an address of this machine.",
  ENOTFOUND: "That host name is not known.",
};

export async function listen(
  answer: (request: Request) => Response | Promise<Response>,
  host: string,
  port: number,
): Promise<Listener> {
  const listener = getRequestListener(answer, { overrideGlobalObjects: false });
  const server = createServer({ keepAliveTimeout: KEEP_ALIVE_MS }, listener);
  try {
    await once(server.listen(port, host), "listening");
  } catch (cause) {
    const next = NEXT_STEP[(cause as NodeJS.ErrnoException).code ?? ""] ?? messageOf(cause);
    throw new PinfoldError("network", `Cannot listen on ${host}:${port}. ${next}`, { cause });
  }
  const name = FROM_HERE[host] ?? host;
  const url = `http://${name.includes(":") ? `[${name}]` : name}:${(server.address() as AddressInfo).port}`;
  return { url, close: (drain) => close(server, drain) };
}

async function close(server: Server, drain: () => Promise<unknown>): Promise<void> {
  const closed = new Promise((resolve) => server.close(resolve));
  await drain();
  // Node ends only the connections that are idle when it is asked.
  const sweep = setInterval(() => server.closeIdleConnections(), 10);
  const deadline = setTimeout(() => server.closeAllConnections(), FLUSH_MS);
  await closed;
  clearInterval(sweep);
  clearTimeout(deadline);
}
