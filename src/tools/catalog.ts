import { PinfoldError } from "../errors.js";
import { suggest } from "../text/suggest.js";
import type { Tool } from "./tool.js";

/** A preset is loaded only if it is used. */
const PRESETS = {
  files: () => import("./files/index.js"),
  pipeline: () => import("./pipeline/index.js"),
  "mcp-filesystem": () => import("./mcp-filesystem/index.js"),
  web: () => import("./web/index.js"),
  services: () => import("./services/index.js"),
};

type Preset = keyof typeof PRESETS;

export const PRESET_NAMES = Object.keys(PRESETS) as Preset[];

export type BuiltInTool = Awaited<ReturnType<(typeof PRESETS)[Preset]>>["tools"][number];

export async function loadPreset(preset: Preset): Promise<readonly Tool[]> {
  return (await PRESETS[preset]()).tools;
}

/** The tools that some presets and tool names stand for, each once. The user's `own` tools can be named too. */
export async function findTools(names: readonly string[], own: readonly Tool[]): Promise<Tool[]> {
  const found = new Map<string, Tool>();
  for (const name of names) {
    const tools = isPreset(name) ? await loadPreset(name) : [await findTool(name, own)];
    for (const tool of tools) found.set(tool.name, tool);
  }
  return [...found.values()];
}

function isPreset(name: string): name is Preset {
  return Object.hasOwn(PRESETS, name);
}

async function findTool(name: string, own: readonly Tool[]): Promise<Tool> {
  const known = [...own];
  for (const preset of PRESET_NAMES) {
    if (!known.some((tool) => tool.name === name)) known.push(...(await loadPreset(preset)));
  }
  const tool = known.find((tool) => tool.name === name);
  if (tool) return tool;
  const choices = [...PRESET_NAMES, ...known.map((tool) => tool.name)];
  throw new PinfoldError("invalid", `There is no preset or tool "${name}". ${suggest(name, choices)}`);
}
