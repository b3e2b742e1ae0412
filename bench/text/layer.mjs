// The text layer is not a public entry point, so its benchmarks bundle it for themselves.

import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { build } from "esbuild";
import { scratch } from "../scratch.mjs";

const MODULES = [
  "diff/unified",
  "encoding/detect",
  "encoding/survey",
  "lines/read",
  "edit/by-text",
  "edit/whole-file",
  "source",
];

await build({
  stdin: {
    contents: MODULES.map((name) => `export * from "./${name}.ts";`).join(""),
    resolveDir: fileURLToPath(new URL("../../src/text", import.meta.url)),
  },
  outfile: join(scratch, "text.mjs"),
  bundle: true,
  format: "esm",
  platform: "node",
  banner: { js: 'import { createRequire } from "node:module"; const require = createRequire(import.meta.url);' },
});

export const text = await import(pathToFileURL(join(scratch, "text.mjs")).href);
