import type * as z from "zod";
import { PinfoldError } from "../errors.js";
import { suggest } from "../text/suggest.js";
import type { BuiltInTool } from "../tools/catalog.js";
import type { Reply } from "../tools/reply.js";
import { type AnswerOptions, answerCall, callTool } from "../tools/runner.js";
import { listedSchema, plainSchema } from "../tools/schema.js";
import { type Annotations, absentTool, type Tool } from "../tools/tool.js";
import type { Toolbox } from "../tools/toolbox.js";
import { type Caller, type CallOptions, perform } from "../workspace/call.js";
import { type AgentFiles, agentFiles } from "./files.js";

/** A tool as a model uses it, bound to one agent and conversation. */
export interface AgentTool {
  name: string;
  description: string;
  /** Plain JSON Schema. */
  inputSchema: { type: "object"; [keyword: string]: unknown };
  outputSchema?: { type: "object"; [keyword: string]: unknown };
  annotations: Annotations;
  /** Never throws: a failure is a reply with `isError`. */
  run(args: unknown, options?: CallOptions): Promise<Reply>;
}

type Named<Tools, Name> = Extract<Tools, { name: Name }>;
type ArgumentsOf<T> = [T] extends [never] ? object : T extends { input: infer Input } ? z.input<Input> : never;
type ResultOf<T> = [T] extends [never] ? unknown : T extends { run(...args: never): Promise<infer R> } ? R : never;

/** One agent in one conversation. */
export interface Agent<Own extends Tool = never> {
  readonly name: string;
  /** Give this to `workspace.agent` to go on with the conversation, or to `workspace.undo` to revert it. */
  readonly conversation: string;
  /** The tools that it may use. Adapters take these. */
  readonly tools: readonly AgentTool[];
  readonly files: AgentFiles;
  /** Gives the tool's whole result, or throws a `PinfoldError`. */
  call<Name extends (BuiltInTool | Own)["name"] | (string & {})>(
    name: Name,
    args?: ArgumentsOf<Named<BuiltInTool | Own, Name>>,
    options?: CallOptions,
  ): Promise<ResultOf<Named<BuiltInTool | Own, Name>>>;
}

export class AgentHandle implements Agent {
  readonly name: string;
  readonly conversation: string;
  readonly files: AgentFiles;
  readonly caller: Caller;
  readonly #toolbox: Toolbox;
  #tools: AgentTool[] | undefined;

  constructor(caller: Caller, toolbox: Toolbox) {
    this.name = caller.agent;
    this.conversation = caller.conversation;
    this.files = agentFiles(caller.workspace.roots, (method, op, work) =>
      perform(caller, { tool: `files.${method}`, op }, work),
    );
    this.caller = caller;
    this.#toolbox = toolbox;
  }

  /** What the ways in need beyond the public interface. */
  static of(agent: Pick<Agent, "name">): AgentHandle {
    if (agent instanceof AgentHandle) return agent;
    throw new PinfoldError("invalid", "This takes an agent. Get one with workspace.agent().");
  }

  get tools(): AgentTool[] {
    this.#tools ??= this.#toolbox.usableBy(this.caller).map((tool) => ({
      name: tool.name,
      description: describe(tool, this.caller.workspace.roots),
      inputSchema: { ...listedSchema(tool), type: "object" },
      ...(tool.structured && { outputSchema: { ...plainSchema(tool.structured.schema), type: "object" } }),
      annotations: tool.annotations,
      run: (args, options) => answerCall(this.caller, tool, args, options),
    }));
    return this.#tools;
  }

  /** The agent's tools, with those that only lack an environment variable. */
  get offered(): Tool[] {
    return this.#toolbox.offeredTo(this.caller);
  }

  /** The same conversation, in which a repeated Read gets a stub for only this long. */
  withStubMs(stubMs: number): AgentHandle {
    return new AgentHandle({ ...this.caller, stubMs }, this.#toolbox);
  }

  /** The same conversation, whose changes are now part of this turn. */
  inTurn(turn: Caller["turn"]): AgentHandle {
    return new AgentHandle({ ...this.caller, turn }, this.#toolbox);
  }

  knows(name: string): boolean {
    return this.#toolbox.find(this.caller, name) !== undefined;
  }

  readonly call = ((name: string, args: unknown, options?: CallOptions) =>
    callTool(this.caller, this.#find(name), args, options)) as Agent["call"];

  /** As `tools[…].run`, by name. A tool that the agent may not use is refused, and the refusal is audited. */
  answer(name: string, args: unknown, options?: AnswerOptions): Promise<Reply> {
    return answerCall(this.caller, this.#find(name), args, options);
  }

  #find(name: string): Tool {
    const refusal = (): PinfoldError => {
      const advice = suggest(
        String(name),
        this.tools.map((tool) => tool.name),
      );
      return new PinfoldError("denied", `The agent "${this.name}" has no tool "${name}". ${advice}`);
    };
    return this.#toolbox.find(this.caller, name) ?? absentTool(String(name), refusal);
  }
}

function describe({ description, paths }: Tool, roots: readonly string[]): string {
  if (!paths || roots.length === 0) return description;
  if (paths === "absolute") return `${description} Absolute paths under ${roots.join(" or ")}`;
  const others = roots.length > 1 ? `, or are under ${roots.slice(1).join(" or ")}` : "";
  return `${description} Paths start at ${roots[0]}${others}`;
}
