import * as z from "zod";
import type { PinfoldError } from "../errors.js";
import type { Part } from "../formats/content.js";
import type { Op } from "../store/records/audit.js";
import type { Call } from "../workspace/call.js";
import type { Block } from "./reply.js";
import type { Fields, LineSpan } from "./spellings.js";

/** MCP's hints, which clients use to decide what needs a person's approval. */
export interface Annotations {
  readOnlyHint: boolean;
  destructiveHint?: boolean;
  idempotentHint?: boolean;
  openWorldHint: boolean;
}

export const READS: Annotations = { readOnlyHint: true, openWorldHint: false };
export const ADDS: Annotations = { readOnlyHint: false, destructiveHint: false, openWorldHint: false };
export const ASKS: Annotations = { readOnlyHint: true, openWorldHint: true };
export const CHANGES: Annotations = { readOnlyHint: false, destructiveHint: true, openWorldHint: false };

/** What every model's API takes. */
export const TOOL_NAME = { pattern: /^[\w-]{1,64}$/, rule: '1 to 64 letters, digits, "_" and "-"' };

/**
 * A tool is only this description. The runner checks its arguments, times it, audits it and cuts its reply, and the
 * workspace confines it.
 */
export interface Tool<Name extends string = string, Input extends z.ZodObject = z.ZodObject, Result = unknown> {
  name: Name;
  description: string;
  input: Input;
  /** Arguments that models send from habit. They work, and take no room in the list of tools. */
  unlisted?: readonly string[];
  /** Optional arguments for which "" is a value, and does not mean that they are absent. */
  keepsEmpty?: readonly string[];
  /** Its own arguments for a range of lines that was given in another tool's way, besides those that it `has`. */
  forLines?(span: LineSpan, has: Fields): Fields;
  op: Op;
  annotations: Annotations;
  /** It writes what it has read, so it is of no use to an agent that may only write. */
  alsoReads?: boolean;
  /** How it takes paths, if it does. Its description then names the roots. */
  paths?: "absolute" | "relative";
  /** The environment variables that it lacks. While there are any, no agent is shown it. */
  lacks?(): string[];
  /** Its result may hold secrets, and never holds a file's content. */
  masked?: boolean;
  /** What `pinfold tools --check` calls it with. */
  testArguments?: Record<string, unknown>;
  /** What `pinfold tools --check` says of it, however that call goes. */
  caveat?: string | undefined;
  run(args: z.output<Input>, call: Call): Promise<Result>;
  /** The result for a model. By default a string is sent as it is, and any other value as JSON. */
  show?(result: Result): Part | Block | (Part | Block)[];
  /** MCP's `structuredContent`. Some clients drop the blocks when they see it, so it is only for compatibility. */
  structured?: { schema: z.ZodObject; of(content: Block[]): Record<string, unknown> };
}

/** Infers a tool's name, arguments and result. */
export function tool<const Name extends string, Input extends z.ZodObject, Result>(
  definition: Tool<Name, Input, Result>,
): Tool<Name, Input, Result> {
  return definition;
}

/** Stands in for a tool that there is not, so that the call is refused on the record. */
export function absentTool(name: string, refusal: () => PinfoldError): Tool {
  return {
    name,
    description: "",
    input: z.object({}),
    op: "call",
    annotations: READS,
    run: () => Promise.reject(refusal()),
  };
}

/** For every tool that returns an array. See `Page`. */
export const offset = z.int().min(0).optional().describe("How many items to skip, to go on after a cut reply.");
