// The clients' events are alike but for their names, so each client gives a vocabulary, and one reader serves all.
import type { Fields, Moment, Phase, ToolUse } from "./client.js";

export interface Vocabulary {
  agent: string;
  events: Record<string, Phase>;
  /** The fields that hold these ids. */
  ids: { conversation: string; turn?: string };
  /** Tools that change the files that they name. */
  editors: string[];
  shells: string[];
  /** How the names of MCP tools start, and those of Pinfold's own. */
  mcp?: { any: string; own?: string };
}

const PATH_FIELDS = ["file_path", "notebook_path", "filePath", "path"];
const PATCH_FIELDS = ["command", "patchText", "input"];
const PATCHED_FILE = /^\s*\*\*\* (?:(?:Add|Update|Delete) File|Move to): (.+)$/gm;

export function textIn(fields: Fields, name: string | undefined): string | undefined {
  const value = name === undefined ? undefined : fields[name];
  return typeof value === "string" && value !== "" ? value : undefined;
}

export function readEvent(vocabulary: Vocabulary, event: Fields): Moment | undefined {
  const { agent, events, ids } = vocabulary;
  const phase = Object.entries(events).find(([name]) => name === event.hook_event_name)?.[1];
  if (!phase) return undefined;
  const use = isAboutTool(phase) ? readUse(vocabulary, event) : undefined;
  if (isAboutTool(phase) && !use) return undefined;
  const [cwd, conversation, turn, prompt] = ["cwd", ids.conversation, ids.turn, "prompt"].map((name) =>
    textIn(event, name),
  );
  return { agent, phase, cwd, conversation, turn, prompt, use };
}

export function isAboutTool(phase: Phase): boolean {
  return phase === "before" || phase === "after";
}

/** Matches the tools that may change files. It is anchored, since some clients search for a match. */
export function matcherOf({ editors, shells, mcp }: Vocabulary): string {
  return `^(${[...editors, ...shells, ...(mcp ? [`${mcp.any}.*`] : [])].join("|")})$`;
}

function readUse(vocabulary: Vocabulary, event: Fields): ToolUse | undefined {
  const { editors, shells, mcp } = vocabulary;
  const tool = textIn(event, "tool_name") ?? "";
  if (!new RegExp(matcherOf(vocabulary)).test(tool)) return undefined;
  const input = Object(event.tool_input) as Fields;
  const use = { id: textIn(event, "tool_use_id"), tool, lasting: textIn(event, "agent_id") !== undefined };
  if (shells.includes(tool)) return { ...use, command: textIn(input, "command") };
  if (editors.includes(tool)) return { ...use, files: filesIn(input) };
  return mcp?.own && tool.startsWith(mcp.own) ? { ...use, files: [] } : use;
}

/** An input in a form that is not known names nothing, so the whole folder is looked at. */
function filesIn(input: Fields): string[] | undefined {
  const patch = PATCH_FIELDS.map((name) => textIn(input, name) ?? "").join("\n");
  const files = [
    ...PATH_FIELDS.flatMap((name) => textIn(input, name) ?? []),
    ...Array.from(patch.matchAll(PATCHED_FILE), ([, path = ""]) => path.trim()),
  ];
  return files.length > 0 ? files : undefined;
}
