import { parseJSONRPCMessage, type Transport } from "@modelcontextprotocol/server";
import { serveStdio } from "@modelcontextprotocol/server/stdio";
import { createServer, type ServerParts } from "../server.js";
import type { Connection, Send } from "./connection.js";

/** For the protocol of 2026, and for a server that asks its client for roots. */
export function connectThroughSdk(parts: ServerParts, send: Send): Connection {
  const transport: Transport = { send, start: async () => {}, close: async () => transport.onclose?.() };
  const handle = serveStdio(() => createServer(parts), { transport });
  return {
    receive(message) {
      try {
        transport.onmessage?.(parseJSONRPCMessage(message));
      } catch (error) {
        transport.onerror?.(error as Error);
      }
    },
    close: () => handle.close(),
  };
}
