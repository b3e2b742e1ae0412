import * as z from "zod";
import type { Secrets } from "../config/secrets.js";
import { denied, PinfoldError } from "../errors.js";
import type { Part } from "../formats/content.js";
import { onlyReads } from "../tools/own-request.js";
import { TOOL_NAME, type Tool } from "../tools/tool.js";
import type { Call } from "../workspace/call.js";
import { type AgentFiles, agentFiles } from "./files.js";
import { type ToolFetch, toolFetch } from "./tool-fetch.js";

export interface ToolContext {
  /** The calling agent's files: confined, audited and undoable. */
  files: AgentFiles;
  /** Guarded by the workspace's `network` settings, and audited. It needs `openWorld`. */
  fetch: ToolFetch;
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
  /** It changes nothing, so a read-only workspace keeps it. Its `files` and its `fetch` then only read. */
  readOnly?: boolean;
  /** It reaches beyond the workspace, such as to a service. Secrets are then masked in its result. */
  openWorld?: boolean;
  /** The keys that it uses. They are masked in its result, in errors and in the audit log. */
  secrets?: readonly (string | undefined)[];
  run(args: z.output<Input>, context: ToolContext): Result | Promise<Result>;
  /** The result for a model, as text and pictures. By default a string is sent as it is, and the rest as JSON. */
  show?(result: Result): Part | Part[];
}

type Traits = Pick<ToolDefinition<string, z.ZodObject, unknown>, "name" | "readOnly" | "openWorld">;

/** Makes a tool to list in `tools`. It gets the argument checks, deadline, reply limit and audit of the built-in ones. */
export function defineTool<
  const Name extends string,
  Result,
  Input extends z.ZodObject = z.ZodObject<Record<never, never>>,
>(definition: ToolDefinition<Name, Input, Result>): Tool<Name, Input, Result> {
  check(definition);
  const { name, description, input = z.object({}) as Input, show } = definition;
  const { readOnly = false, openWorld = false, secrets = [] } = definition;
  return {
    name,
    description,
    input,
    op: "call",
    annotations: { readOnlyHint: readOnly, openWorldHint: openWorld },
    show,
    async run(args, call) {
      call.workspace.secrets.add(...secrets);
      const result = await definition.run(args, contextOf(call, definition));
      return openWorld || secrets.length > 0 ? masked(result, call.workspace.secrets) : result;
    },
  };
}

/** Not every program is checked by TypeScript. */
function check(definition: unknown): void {
  const { name, description, input = z.object({}), secrets = [], run } = Object(definition);
  const need = (isMet: boolean, what: string): void => {
    if (!isMet) throw new PinfoldError("invalid", `The tool${name ? ` "${name}"` : ""} needs ${what}.`);
  };
  need(typeof name === "string" && TOOL_NAME.pattern.test(name), `a name of ${TOOL_NAME.rule}`);
  need(typeof description === "string", "a description, which tells a model when to use it");
  need(input instanceof z.ZodObject, "z.object() from zod 4 as its input");
  need(Array.isArray(secrets), "a list as its secrets");
  need(typeof run === "function", "a run function");
}

function contextOf(call: Call, { name, readOnly, openWorld }: Traits): ToolContext {
  const onlyReading = `${name} is defined as readOnly, so it`;
  return {
    agent: call.caller.agent,
    signal: call.signal,
    progress: call.progress.bind(call),
    files: agentFiles(call.workspace.roots, (_method, op, work) =>
      call.child(op, (child) => {
        if (!readOnly || op === "read" || op === "list" || op === "search") return work(child);
        throw denied(`${onlyReading} cannot change files.`);
      }),
    ),
    fetch: toolFetch(call, (method) => {
      if (!openWorld) return `${name} is not defined as openWorld, so it cannot fetch.`;
      return readOnly && !onlyReads(method) ? `${onlyReading} can only GET and HEAD.` : undefined;
    }),
  };
}

/** A result without a secret stays as it is, with its dates and its classes. One with a secret becomes plain JSON. */
function masked<Result>(result: Result, secrets: Secrets): Result {
  const json = JSON.stringify(result, (_, value) => (typeof value === "bigint" ? String(value) : value)) ?? "";
  return secrets.mask(json) === json ? result : secrets.maskValue(JSON.parse(json));
}
