// `safety.fs`: the pipeline tools, with their arguments in a row.
import { denied, hasCode, PinfoldError } from "../../errors.js";
import type { Op } from "../../store/records/audit.js";
import { recordWanted } from "../../workspace/access/locate.js";
import type { Call } from "../../workspace/call.js";
import { parseArguments } from "../arguments.js";
import { loadPreset } from "../catalog.js";
import type { Reach } from "./reach.js";

/** Stands for an object with the rest of the tool's arguments. */
const OPTIONS = "options";

const SIGNATURES: Record<string, [tool: string, ...parameters: string[]]> = {
  readText: ["readTextFile", "path"],
  list: ["listDir", "dir"],
  stat: ["statFile", "path"],
  lineCount: ["lineCount", "path"],
  slice: ["sliceFile", "path", "start", "end"],
  sort: ["sortFile", "path", OPTIONS],
  grep: ["grepFile", "pattern", "path", OPTIONS],
  find: ["findFiles", "dir", "glob", OPTIONS],
  cut: ["cutFileFields", "path", OPTIONS],
  writeText: ["writeTextFile", "path", "content"],
};

export interface FileMethod {
  op: Op;
  run(call: Call, args: unknown[]): Promise<unknown>;
}

const OTHERS = new Map<string, FileMethod>([
  ["exists", { op: "read", run: exists }],
  ["workspace", { op: "list", run: async ({ workspace }) => workspace.roots[0] }],
  ["readRoots", { op: "list", run: async ({ workspace }) => workspace.roots }],
]);

/** The method, or one that refuses if the script has not declared what it needs. */
export async function fileMethod(name: string, reach: Reach): Promise<FileMethod> {
  const method = OTHERS.get(name) ?? (await pipelineMethod(name));
  const key = method.op === "write" ? "fileWrite" : "fileRead";
  if (reach[key]) return method;
  return {
    op: method.op,
    async run(call, args) {
      await recordWanted(call, args[name === "grep" ? 1 : 0]);
      const advice = `The tool's author can set sandboxOverrides.${key} to true.`;
      throw denied(`safety.fs.${name} needs ${key}, which is not declared. ${advice}`);
    },
  };
}

async function pipelineMethod(name: string): Promise<FileMethod> {
  const [toolName, ...parameters] = SIGNATURES[name] ?? [];
  const tool = (await loadPreset("pipeline")).find((tool) => tool.name === toolName);
  if (!tool) throw new PinfoldError("invalid", `safety.fs has no method "${name}".`);
  return {
    op: tool.op,
    run(call, args) {
      const named = parameters.map((key, at) => (key === OPTIONS ? args[at] : { [key]: args[at] }));
      return tool.run(parseArguments(tool, Object.assign({}, ...named.reverse())), call);
    },
  };
}

/** A path that is out of reach is refused, so the answer tells nothing about it. */
async function exists(call: Call, args: unknown[]): Promise<boolean> {
  try {
    await (await pipelineMethod("stat")).run(call, args);
    return true;
  } catch (error) {
    if (hasCode(error, "not_found")) return false;
    throw error;
  }
}
