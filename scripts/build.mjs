// Bundles src/ into dist/. With --no-types it skips the declarations.
import { copyFileSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { basename } from "node:path";
import { build } from "esbuild";
import { writeCommand } from "./build/command.mjs";
import { writeNotices } from "./build/notices.mjs";
import { digestReaders } from "./build/readers.mjs";
import { writeConfigSchema } from "./build/schema.mjs";
import { writeTypes } from "./build/types.mjs";

const manifest = JSON.parse(readFileSync("package.json", "utf8"));

const entries = {
  index: "src/index.ts",
  mcp: "src/mcp/index.ts",
  html: "src/formats/html/index.ts",
  "ai-sdk": "src/adapters/ai-sdk.ts",
  langchain: "src/adapters/langchain.ts",
  openai: "src/adapters/openai.ts",
  anthropic: "src/adapters/anthropic.ts",
  deepagents: "src/adapters/backends/deepagents.ts",
  mastra: "src/adapters/backends/mastra.ts",
};
for (const name of readdirSync("src", { recursive: true })) {
  if (name.endsWith(".worker.ts")) entries[`workers/${basename(name, ".worker.ts")}`] = `src/${name}`;
}

/** zod's messages in some fifty other languages are half of its size, and nothing asks for them. */
const ZOD_LOCALES = { filter: /zod.v4.locales.index\.js$/, contents: 'export { default as en } from "./en.js";' };
const englishOnly = {
  name: "english-only",
  setup: ({ onLoad }) => onLoad({ filter: ZOD_LOCALES.filter }, () => ({ contents: ZOD_LOCALES.contents })),
};

const forNode = {
  plugins: [englishOnly],
  bundle: true,
  format: "esm",
  platform: "node",
  target: "node20",
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 500,
  mainFields: ["module", "main"],
  // Peers and packages with binaries stay outside. zod is a dependency for its types only, and starts faster bundled.
  external: [...Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies }), "pg-native"].filter(
    (name) => name !== "zod",
  ),
  define: {
    PINFOLD_VERSION: JSON.stringify(manifest.version),
    PINFOLD_READERS: JSON.stringify(digestReaders(manifest)),
  },
  // Bundled CommonJS packages call require() for Node's own modules.
  banner: {
    js: 'import { createRequire as __createRequire } from "node:module"; const require = __createRequire(import.meta.url);',
  },
  logLevel: "warning",
  metafile: true,
};

rmSync("dist", { recursive: true, force: true });
const library = await build({
  ...forNode,
  entryPoints: entries,
  outdir: "dist",
  chunkNames: "chunks/[name]-[hash]",
  splitting: true,
});
const command = await writeCommand(forNode, ZOD_LOCALES);

const page = await build({
  entryPoints: ["main.tsx", "style.css", "index.html", "icon.svg"].map((name) => `src/console/page/${name}`),
  outdir: "dist/console",
  assetNames: "[name]",
  loader: { ".html": "copy", ".svg": "copy", ".woff2": "file" },
  bundle: true,
  format: "esm",
  target: "es2023",
  minify: true,
  logLevel: "warning",
  metafile: true,
});
copyFileSync("node_modules/@fontsource-variable/inter/LICENSE", "dist/console/inter-license.txt");

writeNotices([...Object.keys({ ...library.metafile.inputs, ...page.metafile.inputs }), ...command]);
await writeConfigSchema();
if (!process.argv.includes("--no-types")) writeTypes(manifest);
