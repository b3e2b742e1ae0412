import * as z from "zod";
import { PinfoldError } from "../errors.js";
import type { Part } from "../formats/document.js";
import type { Tool } from "../tools/tool.js";
import { type AgentFiles, agentFiles } from "./files.js";

export interface ToolContext {
  /** The calling agent's files: confined, audited and undoable. */
  files: AgentFiles;
  agent: string;
  /** Aborts when the call is cancelled or passes its deadline. */
  signal: AbortSignal;
  progress(done: number, total?: number, message?: string): void;
}

export interface ToolDefinition<Name extends string, Input extends z.ZodObject, Result> {
  name: Name;
  description: string;
  /** A zod 4 object. Without one, the tool takes no arguments. */
  input?: Input;
  /** It changes nothing, so a read-only workspace keeps it. Its `files` then refuse to write. */
  readOnly?: boolean;
  /** It reaches beyond the workspace, such as to a service. */
  openWorld?: boolean;
  run(args: z.output<Input>, context: ToolContext): Result | Promise<Result>;
  /** The result for a model, as text and pictures. By default a string is sent as it is, and the rest as JSON. */
  show?(result: Result): Part | Part[];
}

/** Makes a tool to list in `tools`. It gets the argument checks, deadline, reply limit and audit of the built-in ones. */
export function defineTool<
  const Name extends string,
  Result,
  Input extends z.ZodObject = z.ZodObject<Record<never, never>>,
>(definition: ToolDefinition<Name, Input, Result>): Tool<Name, Input, Result> {
  const { name, description, input = z.object({}) as Input, readOnly = false, openWorld = false, show } = definition;
  if (!/^[\w-]{1,64}$/.test(name ?? "")) {
    throw new PinfoldError("invalid", `"${name}" cannot name a tool. Use 1 to 64 letters, digits, "_" and "-".`);
  }
  if (!(input instanceof z.ZodObject) || typeof definition.run !== "function") {
    throw new PinfoldError(
      "invalid",
      `The tool "${name}" needs a run function, and z.object() from zod 4 as its input.`,
    );
  }
  return {
    name,
    description,
    input,
    op: "call",
    annotations: { readOnlyHint: readOnly, openWorldHint: openWorld },
    show,
    run: async (args, call) =>
      definition.run(args, {
        agent: call.caller.agent,
        signal: call.signal,
        progress: call.progress.bind(call),
        files: agentFiles((_method, op, work) =>
          call.child(op, (child) => {
            if (!readOnly || op === "read" || op === "list") return work(child);
            throw new PinfoldError(
              "denied",
              `Access denied: ${name} is defined as readOnly, so it cannot change files.`,
            );
          }),
        ),
      }),
  };
}
