import { chmodSync } from "node:fs";
import { build } from "rolldown";

/**
 * Bundles the command, and gives the files that went into it. Every module that is loaded costs time at the start.
 * esbuild would cut what a start needs into some eighty, and Rolldown can be told to keep it together.
 */
export async function writeCommand({ external, define, mainFields, target }, { filter, contents }) {
  const common = {
    platform: "node",
    external: (id) => external.some((name) => id === name || id.startsWith(`${name}/`)),
    resolve: { mainFields },
    transform: { define, target },
    plugins: [{ name: "replace", load: { filter: { id: filter }, handler: () => contents } }],
    checks: { ineffectiveDynamicImport: false, pluginTimings: false },
  };
  const command = await build({
    ...common,
    input: { cli: "src/cli/launch.ts" },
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
  // A hook starts twice for every command of an agent. As one CommonJS file, it loads in a third of the time.
  const hook = await build({
    ...common,
    input: { run: "src/cli/commands/record/hook/run.ts" },
    preserveEntrySignatures: "allow-extension",
    output: {
      dir: "dist/hook",
      format: "cjs",
      entryFileNames: "[name].cjs",
      chunkFileNames: "[name]-[hash].cjs",
      minify: { mangle: false },
    },
  });
  chmodSync("dist/cli.js", 0o755);
  return [...command.output, ...hook.output].flatMap((chunk) => chunk.moduleIds ?? []);
}
