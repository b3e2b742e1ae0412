// `npm start -- [FOLDER] [FLAGS]`: runs `pinfold serve --http`, by default on a temporary copy of a small sample.
import { once } from "node:events";
import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";

const USUAL_PORT = 7480;
const FLAGS_WITH_VALUES = ["config", "root", "state", "agent", "tools", "task", "http"];

// npm runs scripts in the package's folder, but paths are meant from where it was typed.
process.chdir(process.env.INIT_CWD ?? ".");

const options = Object.fromEntries(FLAGS_WITH_VALUES.map((name) => [name, { type: "string" }]));
const { values, positionals } = parseArgs({ options, strict: false });
const added = [];

if (positionals.length === 0 && !values.root && !values.config && !process.env.TOOL_STUDIO_FS_BASE) {
  const temporary = mkdtempSync(join(tmpdir(), "pinfold-"));
  process.on("exit", () => rmSync(temporary, { recursive: true, force: true }));
  cpSync(new URL("sample", import.meta.url), join(temporary, "sample"), { recursive: true });
  process.env.PINFOLD_STATE ??= join(temporary, "state");
  added.push(join(temporary, "sample"));
  console.error("This is a sample, which goes when the server stops. To serve your own files: npm start -- FOLDER\n");
}
if (values.http === undefined) added.push("--http", String((await isFree(USUAL_PORT)) ? USUAL_PORT : 0));

// In this process, so that Ctrl-C and the exit status need no passing on.
process.argv.splice(2, 0, "serve", ...added);
await import("../dist/cli.js");

async function isFree(port) {
  const probe = createServer().listen(port, "127.0.0.1");
  try {
    await once(probe, "listening");
    await once(probe.close(), "close");
    return true;
  } catch {
    return false;
  }
}
