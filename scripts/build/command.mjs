import { chmodSync } from "node:fs";
import { build } from "rolldown";

/**
 * Bundles the command, and gives the files that went into it. Every module that is loaded costs time at the start.
 * esbuild would cut what a start needs into some eighty, and Rolldown can be told to keep it together.
 */
export async function writeCommand({ external, define, mainFields, target }, { filter, contents }) {
  const { output } = await build({
    input: { cli: "src/cli/launch.ts" },
    platform: "node",
    external: (id) => external.some((name) => id === name || id.startsWith(`${name}/`)),
    resolve: { mainFields },
    transform: { define, target },
    plugins: [{ name: "replace", load: { filter: { id: filter }, handler: () => contents } }],
    checks: { ineffectiveDynamicImport: false, pluginTimings: false },
    output: {
      dir: "dist",
      chunkFileNames: "command/[name]-[hash].js",
      minify: { mangle: false },
      codeSplitting: {
        groups: [
          { name: "store", test: /src.store.open\.ts$/, priority: 1 },
          { name: "workspace", test: /src.api.open\.ts$/ },
        ],
      },
    },
  });
  chmodSync("dist/cli.js", 0o755);
  return output.flatMap((chunk) => chunk.moduleIds ?? []);
}
