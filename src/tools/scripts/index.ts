import type { Settings } from "../../config/settings.js";
import type { WorkspaceCore } from "../../workspace/core.js";
import type { Tool } from "../tool.js";
import { inputOf, testArgumentsOf } from "./params.js";
import { reachOf } from "./reach.js";
import { readSpecs, unusable } from "./spec.js";
import { variablesOf } from "./variables.js";

export interface Scripts {
  tools: Tool[];
  /** No agent may reach these. */
  codeFiles: string[];
}

const NO_JAVA = "It uses Java.type, and the sandbox has no Java classes. Write that part in JavaScript.";

/** Reads and checks the files in `scripts`. The sandbox is loaded at the first call. */
export async function loadScripts(settings: Settings): Promise<Scripts> {
  const specs = (await Promise.all([...new Set(settings.scripts)].map(readSpecs))).flat();
  const secrets: string[] = [];
  // One script can come upon another's secret, so the first call makes them all known.
  const knownSecrets = (workspace: WorkspaceCore): void => workspace.secrets.add(...secrets);

  const tools = specs.map((spec): Tool => {
    const { name, description, params, code, codeFile } = spec;
    const first = specs.find((other) => other.name === name);
    if (first && first !== spec) throw unusable(spec, `${first.subject} has the same "name". Rename one.`);
    const reach = reachOf(spec, settings);
    const variables = variablesOf(spec);
    secrets.push(...variables.secrets);
    return {
      name,
      description: description ?? "",
      input: inputOf(params),
      op: "call",
      annotations: reach.annotations,
      masked: true,
      lacks: () => variables.lacking,
      testArguments: testArgumentsOf(params),
      caveat: /\bJava\s*\.\s*type\s*\(/.test(code) ? NO_JAVA : undefined,
      async run(args, call) {
        call.workspace.shared(knownSecrets);
        const given = new Map(Object.entries(args));
        const globals = params.map(({ name }): [string, unknown] => [name, given.get(name)]).concat(variables.values);
        const { runScript } = await import("./run.js");
        return runScript(call, { code, codeFile, globals, reach });
      },
    };
  });
  return { tools, codeFiles: specs.flatMap(({ codeFile }) => codeFile ?? []) };
}
