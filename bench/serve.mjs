// The built server on stdio, with the official client.

import fs from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Client } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { scratch } from "./scratch.mjs";

export const CLI = fileURLToPath(new URL("../dist/cli.js", import.meta.url));
export const REFERENCE = createRequire(import.meta.url).resolve(
  "@modelcontextprotocol/server-filesystem/dist/index.js",
);

let configs = 0;

export function configFile(config) {
  const path = join(scratch, `config-${configs++}.json`);
  fs.writeFileSync(path, JSON.stringify({ state: join(scratch, "state"), ...config }));
  return path;
}

export function serve(config) {
  return connect([CLI, "serve", "--config", configFile(config)]);
}

export async function connect(args, stderr = "inherit") {
  const client = new Client({ name: "bench", version: "1" });
  const transport = new StdioClientTransport({ command: process.execPath, args, stderr });
  await client.connect(transport);
  return {
    pid: transport.pid,
    /** Linux only. */
    peakMb: () => /VmHWM:\s*(\d+)/.exec(fs.readFileSync(`/proc/${transport.pid}/status`, "utf8"))[1] / 1024,
    close: () => client.close(),
    async call(name, args) {
      const { isError, content } = await client.callTool({ name, arguments: args }, { timeout: 600_000 });
      if (isError) throw new Error(content[0].text);
      return content[0].text;
    },
  };
}
