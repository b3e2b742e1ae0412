import { writeFileSync } from "node:fs";
import { build } from "esbuild";

const PROGRAM = `
  import { toJSONSchema } from "zod";
  import { configSchema } from "./src/config/schema.ts";
  export default toJSONSchema(configSchema, { io: "input", target: "draft-7" });
`;

/** Writes the config file's JSON Schema, in the draft that most editors know. */
export async function writeConfigSchema() {
  // Node 20 cannot import TypeScript, so the schema's source is bundled first.
  const stdin = { contents: PROGRAM, resolveDir: "." };
  const { outputFiles } = await build({ stdin, bundle: true, format: "esm", platform: "node", write: false });
  const { default: schema } = await import(
    `data:text/javascript;base64,${Buffer.from(outputFiles[0].contents).toString("base64")}`
  );
  const described = { title: "Pinfold's config file", ...schema };
  writeFileSync("dist/config.schema.json", `${JSON.stringify(described, null, 2)}\n`);
}
