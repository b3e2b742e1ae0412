// Bundles src/ into dist/. With --no-types it skips the declarations.
import { execFileSync } from "node:child_process";
import { copyFileSync, existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { basename } from "node:path";
import { build } from "esbuild";

const manifest = JSON.parse(readFileSync("package.json", "utf8"));

const entries = {
  cli: "src/cli/main.ts",
  index: "src/index.ts",
  mcp: "src/mcp/index.ts",
  html: "src/formats/html/index.ts",
  "ai-sdk": "src/adapters/ai-sdk.ts",
  langchain: "src/adapters/langchain.ts",
  openai: "src/adapters/openai.ts",
  anthropic: "src/adapters/anthropic.ts",
};
for (const name of readdirSync("src", { recursive: true })) {
  if (name.endsWith(".worker.ts")) entries[`workers/${basename(name, ".worker.ts")}`] = `src/${name}`;
}

rmSync("dist", { recursive: true, force: true });
await build({
  entryPoints: Object.fromEntries(Object.entries(entries).filter(([, path]) => existsSync(path))),
  outdir: "dist",
  chunkNames: "chunks/[name]-[hash]",
  bundle: true,
  splitting: true,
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
  define: { PINFOLD_VERSION: JSON.stringify(manifest.version) },
  // Bundled CommonJS packages call require() for Node's own modules.
  banner: {
    js: 'import { createRequire as __createRequire } from "node:module"; const require = __createRequire(import.meta.url);',
  },
  logLevel: "warning",
});

await build({
  entryPoints: ["main.tsx", "style.css", "index.html", "icon.svg"].map((name) => `src/console/page/${name}`),
  outdir: "dist/console",
  assetNames: "[name]",
  loader: { ".html": "copy", ".svg": "copy", ".woff2": "file" },
  bundle: true,
  format: "esm",
  target: "es2023",
  minify: true,
  logLevel: "warning",
});
copyFileSync("node_modules/@fontsource-variable/inter/LICENSE", "dist/console/inter-license.txt");

if (!process.argv.includes("--no-types")) {
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc"], { stdio: "inherit" });
}
