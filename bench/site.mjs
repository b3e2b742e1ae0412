// The built server in a temporary folder, for the benchmarks of HTTP and of the console.
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export function temporarySite() {
  const base = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "pinfold-bench-")));
  process.on("exit", () => fs.rmSync(base, { recursive: true, force: true }));
  const [root, state, configFile] = ["root", "state", "config.json"].map((name) => join(base, name));
  fs.mkdirSync(root);

  async function serve(config) {
    fs.writeFileSync(configFile, JSON.stringify({ roots: [root], state, ...config }));
    const child = spawn(process.execPath, ["dist/cli.js", "serve", "--config", configFile, "--http", "0"]);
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

export function percentile(values, share) {
  return values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * share))];
}
