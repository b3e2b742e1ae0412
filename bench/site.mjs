// The built server in a temporary folder, for the benchmarks of HTTP and of the console.

import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { join } from "node:path";
import { scratch } from "./scratch.mjs";
import { CLI, configFile } from "./serve.mjs";

/** `cli` may be another build's command. */
export function temporarySite(cli = CLI) {
  const folder = fs.mkdtempSync(join(scratch, "site-"));
  const [root, state] = ["root", "state"].map((name) => join(folder, name));
  fs.mkdirSync(root);

  async function serve(config) {
    const file = configFile({ roots: [root], state, ...config });
    const child = spawn(process.execPath, [cli, "serve", "--config", file, "--http", "0"]);
    process.on("exit", () => child.kill("SIGKILL"));
    let output = "";
    const link = await new Promise((resolve, reject) => {
      child.on("close", () => reject(new Error(output)));
      child.stderr.on("data", (chunk) => {
        output += chunk;
        const [, found] = /Console +(\S+)\n/.exec(output) ?? [];
        if (found) resolve(found);
      });
    });
    const stop = () => child.kill() && once(child, "close");
    return { link, origin: new URL(link).origin, pid: child.pid, stop };
  }
  return { root, state, serve };
}
