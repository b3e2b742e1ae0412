// The built server on stdio, with the official client, for the benchmarks of the stores.
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Client } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";

export const CLI = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));
export const scratch = fs.mkdtempSync(join(tmpdir(), "pinfold-bench-"));
process.on("exit", () => fs.rmSync(scratch, { recursive: true }));

let configs = 0;

export function configFile(config) {
  const path = join(scratch, `config-${configs++}.json`);
  fs.writeFileSync(path, JSON.stringify({ state: join(scratch, "state"), ...config }));
  return path;
}

export async function serve(config) {
  const client = new Client({ name: "bench", version: "1" });
  const transport = new StdioClientTransport({
    command: process.execPath,
    args: [CLI, "serve", "--config", configFile(config)],
  });
  await client.connect(transport);
  return {
    pid: transport.pid,
    close: () => client.close(),
    async call(name, args) {
      const { isError, content } = await client.callTool({ name, arguments: args }, { timeout: 600_000 });
      if (isError) throw new Error(content[0].text);
      return content[0].text;
    },
  };
}
