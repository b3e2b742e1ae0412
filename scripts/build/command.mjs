import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build, transform } from "esbuild";

/** Bundles the command in chunks that src/cli/launch.ts compiles with a cache, and fills that cache. */
export async function writeCommand(options) {
  await build({ ...options, entryPoints: ["src/cli/launch.ts"], outfile: "dist/cli.js" });
  const { outputFiles, metafile } = await build({
    ...options,
    entryPoints: ["src/cli/main.ts"],
    outdir: "dist/command",
    splitting: true,
    define: { ...options.define, "import.meta.url": "chunkUrl" },
    write: false,
  });
  mkdirSync("dist/command");
  for (const { path, text } of outputFiles) writeFileSync(path, await toFunction(text));
  rehearse();
  return metafile;
}

/** Only a script can have a cache, and a cached one cannot `import()` by itself. ASCII is the quickest to load. */
async function toFunction(chunk) {
  const { code } = await transform(chunk, { format: "cjs", minifyWhitespace: true });
  const body = code
    .replace(/\bimport\((?=["`])/g, "importAny(")
    .replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
  return `(function (module, require, importAny, chunkUrl) {"use strict";${body}})`;
}

/** V8 compiles a function when it first runs, so the cache holds what this short conversation uses. */
function rehearse() {
  const root = mkdtempSync(join(tmpdir(), "pinfold-build-"));
  const filePath = join(root, "a.txt");
  const requests = [
    ["initialize", { protocolVersion: "2025-06-18", capabilities: {}, clientInfo: { name: "build", version: "1" } }],
    ["tools/list", {}],
    ["tools/call", { name: "Read", arguments: { filePath } }],
    ["tools/call", { name: "Write", arguments: { filePath: `${filePath}.new`, content: "text" } }],
  ];
  const input = requests
    .map(([method, params], id) => `${JSON.stringify({ jsonrpc: "2.0", id, method, params })}\n`)
    .join("");
  try {
    writeFileSync(filePath, "text");
    execFileSync(process.execPath, ["dist/cli.js", "serve", root, "--state", join(root, "state")], { input });
  } finally {
    rmSync(root, { recursive: true });
  }
}
