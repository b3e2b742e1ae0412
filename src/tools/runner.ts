// The one way in which any tool is called.
import { toPinfoldError } from "../errors.js";
import { type Call, type Caller, type CallOptions, perform } from "../workspace/call.js";
import { parseArguments } from "./arguments.js";
import { Page } from "./page.js";
import { type Block, failure, fitBlocks, type Reply, toBlock } from "./reply.js";
import type { Tool } from "./tool.js";

/** For a program: the whole result, or a `PinfoldError`. */
export function callTool(caller: Caller, tool: Tool, args: unknown, options: CallOptions = {}): Promise<unknown> {
  return run(caller, tool, args, options, (result, { notices }) =>
    typeof result === "string" ? [result, ...notices].join("\n\n") : result,
  );
}

/** For a model: a reply within the limit, which may say that the call failed. */
export async function answerCall(caller: Caller, tool: Tool, args: unknown, options: CallOptions = {}): Promise<Reply> {
  const { replyChars } = caller.workspace.settings.limits;
  try {
    const content = await run(caller, tool, args, { ...options, replyChars }, (result, call) =>
      fitBlocks(show(tool, result, call, args), replyChars),
    );
    return tool.structured ? { content, structuredContent: tool.structured.of(content) } : { content };
  } catch (error) {
    return failure(toPinfoldError(error), replyChars);
  }
}

function run<T>(
  caller: Caller,
  tool: Tool,
  args: unknown,
  options: CallOptions & { replyChars?: number },
  present: (result: unknown, call: Call) => T,
): Promise<T> {
  const purpose = { ...options, tool: tool.name, op: tool.op, absolutePaths: tool.paths === "absolute" };
  return perform(caller, purpose, async (call) => {
    const result = await tool.run(parseArguments(tool, ownArguments(tool, args)), call);
    return present(tool.masked ? caller.workspace.secrets.maskValue(result) : result, call);
  });
}

/** The `offset` that `paged` asks for is not the tool's own, and one that makes changes would refuse it. */
function ownArguments({ op, input }: Tool, args: unknown): unknown {
  const isPaged = op === "call" && !("offset" in input.shape) && args instanceof Object && "offset" in args;
  return isPaged ? { ...args, offset: undefined } : args;
}

function show(tool: Tool, result: unknown, call: Call, args: unknown): Block[] {
  const shown = tool.show?.(result) ?? (typeof result === "string" ? result : undefined);
  if (typeof shown === "string") return [toBlock([shown, ...call.notices].join("\n\n"))];
  const parts = shown ?? JSON.stringify(paged(tool, result, call, args) ?? null);
  return [...[parts].flat(), ...(call.notices.length > 0 ? [call.notices.join("\n")] : [])].map(toBlock);
}

/** An array from a tool that does not page by itself is paged here, so that it stays valid JSON. */
function paged({ input }: Tool, result: unknown, call: Call, args: unknown): unknown {
  if (!Array.isArray(result) || "offset" in input.shape) return result;
  const offset = Number((args as { offset?: unknown } | undefined)?.offset);
  return Page.of(call, result, { offset: offset > 0 ? Math.floor(offset) : 0 });
}
