// The tool and configuration references, from the built package's schemas. Run directly, it writes them into the manual.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const MARK = "<!-- `npm run docs` writes what follows. -->\n";
const PRESETS = {
  files: "[The file tools](files.md), [Finding](finding.md), [Documents](documents.md) and [Search](search.md)",
  pipeline: "[The pipeline tools](pipeline.md)",
  "mcp-filesystem": "[Switching](switching.md)",
  web: "[The web](web.md)",
  services: "[Services](services.md)",
};
/** The page says this once, for all the tools that list. */
const USUAL_OFFSET = "How many items to skip, to go on after a cut reply.";
/** A tool without its keys is not listed. None is called. */
const KEYS = ["GOOGLE_API_KEY", "GOOGLE_PSE_ID", "OPENAI_API_KEY", "SLACK_WEBHOOK_URL"];

/** Each preset's tools as a model gets them, less the sentence that names the root. */
export function listTools() {
  const root = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "pinfold-docs-")));
  const env = { ...process.env, ...Object.fromEntries(KEYS.map((name) => [name, "unused"])) };
  const toolsOf = (preset) => {
    const args = ["tools", "--json", "--tools", preset, "--root", root, "--state", join(root, "state")];
    return JSON.parse(execFileSync(process.execPath, ["dist/cli.js", ...args], { env })).map((tool) => ({
      ...tool,
      description: tool.description.replace(root, "").replace(/ (Absolute paths under|Paths start at) $/, ""),
    }));
  };
  try {
    return Object.fromEntries(Object.keys(PRESETS).map((preset) => [preset, toolsOf(preset)]));
  } finally {
    fs.rmSync(root, { recursive: true });
  }
}

/** Every key of a schema that holds a value, with its dotted name. */
export function* keysOf({ properties = {} }, prefix = "") {
  for (const [key, schema] of Object.entries(properties)) {
    const named = schema.additionalProperties?.properties;
    if (schema.description || !(schema.properties || named)) yield [prefix + key, schema];
    yield* named ? keysOf(schema.additionalProperties, `${prefix}${key}.NAME.`) : keysOf(schema, `${prefix}${key}.`);
  }
}

function typeOf({ enum: choices, type, items, properties, required = [], anyOf }) {
  if (choices) return choices.map((choice) => JSON.stringify(choice)).join(" | ");
  if (anyOf) return anyOf.map(typeOf).join(" | ");
  if (type === "array") return `${typeOf(items)}[]`;
  if (!properties) return [type ?? "any"].flat().join(" | ");
  return `{${Object.keys(properties)
    .map((name) => (required.includes(name) ? name : `${name}?`))
    .join(", ")}}`;
}

const row = (...cells) => `| ${cells.map((cell = "") => cell.replaceAll("|", "\\|")).join(" | ")} |\n`;
const table = (heads, rows) =>
  `${row(...heads)}|${"---|".repeat(heads.length)}\n${rows.map((cells) => row(...cells)).join("")}`;

function describeTool({ name, description, inputSchema: { properties = {}, required = [] }, annotations }) {
  const entries = Object.entries(properties);
  const signature = entries.map(([argument, schema]) => {
    const type = typeOf(schema);
    return `${argument}${required.includes(argument) ? "" : "?"}${type === "string" ? "" : `: ${type}`}`;
  });
  const notes = entries
    .filter(([, { description }]) => description && description !== USUAL_OFFSET)
    .map(([argument, { description }]) => `  - \`${argument}\`: ${description}\n`);
  const summary = `${description.replaceAll("*", "\\*")}${annotations.readOnlyHint ? " *Read-only.*" : ""}`;
  return `- **${name}** \`(${signature.join(", ")})\`\\\n  ${summary}\n${notes.join("")}`;
}

/** The pages as they should be. */
export function references() {
  const tools = Object.entries(listTools()).map(
    ([preset, tools]) => `\n## \`${preset}\`\n\nSee ${PRESETS[preset]}.\n\n${tools.map(describeTool).join("")}`,
  );
  const keys = [...keysOf(JSON.parse(fs.readFileSync("dist/config.schema.json", "utf8")))]
    .filter(([key]) => key !== "$schema")
    .map(([key, { enum: choices, default: preset, description = "" }]) => [
      `\`${key}\``,
      preset === undefined || preset.length === 0 ? "" : `\`${JSON.stringify(preset)}\``,
      choices ? `${description} \`${typeOf({ enum: choices })}\`` : description,
    ]);
  const generated = {
    "docs/tools.md": tools.join(""),
    "docs/configuration.md": `\n${table(["Key", "Default", "Meaning"], keys)}`,
  };
  return Object.entries(generated).map(([page, text]) => [
    page,
    fs.readFileSync(page, "utf8").split(MARK)[0] + MARK + text,
  ]);
}

if (process.argv[1] === fileURLToPath(import.meta.url))
  for (const [page, text] of references()) fs.writeFileSync(page, text);
