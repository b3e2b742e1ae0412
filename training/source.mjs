// The extractor's own code, compiled in memory, so that training sees exactly what extraction sees.
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const MODULES = [
  "page",
  "dom/parse",
  "metadata",
  "blocks/reader",
  "model/features/guesses",
  "model/levels",
  "model/lexicon",
  "model/model",
  "model/storage",
  "model/trees",
];

const { outputFiles } = await build({
  stdin: {
    contents: MODULES.map((name) => `export * from "./${name}.js";`).join("\n"),
    resolveDir: fileURLToPath(new URL("../src/formats/html", import.meta.url)),
  },
  bundle: true,
  format: "esm",
  platform: "node",
  write: false,
});

export const source = await import(
  `data:text/javascript;base64,${Buffer.from(outputFiles[0].contents).toString("base64")}`
);
