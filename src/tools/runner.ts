// The one way in which any tool is called.
import type { ReplyLimit } from "../clients/client.js";
import { toPinfoldError } from "../errors.js";
import type { Op } from "../store/records/audit.js";
import { type Call, type Caller, type CallOptions, type Purpose, perform } from "../workspace/call.js";
import { parseArguments } from "./arguments.js";
import { fitPictures, measureFor, refit } from "./fit.js";
import { Turn } from "./order.js";
import { Page } from "./page.js";
import { type Block, failure, fitBlocks, type Reply, textOf, toBlock } from "./reply.js";
import type { Tool } from "./tool.js";

export interface AnswerOptions extends CallOptions {
  /** What the client that asks passes on whole. */
  client?: ReplyLimit | undefined;
}

/** What a call shows, before its notices. */
interface Body {
  blocks: Block[];
  /** Notices go on in the same block. Otherwise they get one of their own, so that JSON stays valid. */
  isProse: boolean;
}

/** Tools of these kinds change nothing, and can be run again for a shorter reply. */
const REPEATABLE: Op[] = ["read", "list", "search", "fetch"];
const MOST_IGNORED_NAMED = 8;

/** For a program: the whole result, or a `PinfoldError`. */
export function callTool(caller: Caller, tool: Tool, args: unknown, options: CallOptions = {}): Promise<unknown> {
  return run(caller, tool, args, options, async (call, work) => {
    const result = await work();
    return typeof result === "string" ? [result, ...call.notices].join("\n\n") : result;
  });
}

/** For a model: a reply within the limit, which may say that the call failed. */
export async function answerCall(
  caller: Caller,
  tool: Tool,
  args: unknown,
  { client = {}, ...options }: AnswerOptions = {},
): Promise<Reply> {
  const { limits, setsReplyChars } = caller.workspace.settings;
  const limit = setsReplyChars ? {} : client;
  const replyChars = Math.min(limits.replyChars, limit.chars ?? limit.bytes ?? Number.POSITIVE_INFINITY);
  const sizeOf = measureFor(replyChars, limit);
  try {
    const content = await run(caller, tool, args, { ...options, replyChars, sizeOf }, async (call, work, ignored) => {
      const remarks = describeIgnored(ignored);
      const room = replyChars - sizeOf(["", ...remarks].join("\n\n"));
      const make = async (chars: number): Promise<Body> => {
        call.replyChars = chars;
        return bodyOf(tool, await work(), call, args);
      };
      const textWithNotices = (body: Body): string => textOf({ content: withNotices(body, call.notices) });
      const body = await (REPEATABLE.includes(tool.op) ? refit(call, room, make, textWithNotices) : make(room));
      // The blocks are sent once more as `structuredContent`.
      const pictureChars = client.pictureChars && client.pictureChars / (tool.structured ? 2 : 1);
      if (pictureChars) body.blocks = await fitPictures(call, body.blocks, pictureChars);
      return within(call, replyChars, body, [...remarks, ...call.notices.map((notice) => call.withPlainPaths(notice))]);
    });
    return tool.structured ? { content, structuredContent: tool.structured.of(content) } : { content };
  } catch (error) {
    return failure(toPinfoldError(error), replyChars, sizeOf);
  }
}

/** Takes the arguments, waits for the call's turn, and leaves it to `present` to do the tool's `work`. */
async function run<T>(
  caller: Caller,
  tool: Tool,
  given: unknown,
  options: Partial<Purpose>,
  present: (call: Call, work: () => Promise<unknown>, ignored: string[]) => Promise<T>,
): Promise<T> {
  const purpose = { ...options, tool: tool.name, op: tool.op, absolutePaths: tool.paths === "absolute", isTool: true };
  let turn: Turn | undefined;
  try {
    // This function is called at once, so turns are taken in the order of arrival.
    return await perform(caller, purpose, (call) => {
      const ignored: string[] = [];
      const args = parseArguments(tool, ownArguments(tool, given), ignored);
      const work = async (): Promise<unknown> => {
        const result = await tool.run(args, call);
        return tool.masked ? caller.workspace.secrets.maskValue(result) : result;
      };
      turn = new Turn(call, tool, args);
      return turn.take(() => present(call, work, ignored));
    });
  } finally {
    turn?.end();
  }
}

/** The `offset` that `paged` asks for is not the tool's own, and one that makes changes would refuse it. */
function ownArguments({ op, input }: Tool, args: unknown): unknown {
  const isPaged = op === "call" && !("offset" in input.shape) && args instanceof Object && "offset" in args;
  return isPaged ? { ...args, offset: undefined } : args;
}

function describeIgnored(ignored: string[]): string[] {
  const more = ignored.length > MOST_IGNORED_NAMED ? `, and ${ignored.length - MOST_IGNORED_NAMED} more` : "";
  return ignored.length > 0 ? [`Ignored arguments: ${ignored.slice(0, MOST_IGNORED_NAMED).join(", ")}${more}.`] : [];
}

function bodyOf(tool: Tool, result: unknown, call: Call, args: unknown): Body {
  const shown = tool.show?.(result) ?? (typeof result === "string" ? result : undefined);
  const parts = shown ?? JSON.stringify(paged(tool, result, call, args) ?? null);
  return {
    blocks: [parts].flat().map((part) => toBlock(typeof part === "string" ? call.withPlainPaths(part) : part)),
    isProse: typeof shown === "string",
  };
}

/** An array from a tool that does not page by itself is paged here, so that it stays valid JSON. */
function paged({ input }: Tool, result: unknown, call: Call, args: unknown): unknown {
  if (!Array.isArray(result) || "offset" in input.shape) return result;
  const offset = Number((args as { offset?: unknown } | undefined)?.offset);
  return Page.of(call, result, { offset: offset > 0 ? Math.floor(offset) : 0 });
}

function withNotices({ blocks, isProse }: Body, notices: string[]): Block[] {
  if (notices.length === 0) return blocks;
  if (isProse) return [toBlock([textOf({ content: blocks }), ...notices].join("\n\n"))];
  return [...blocks, toBlock(notices.join("\n"))];
}

/** If the reply is still too long, it is the body that gives way, so that a warning is never what is cut off. */
function within({ sizeOf }: Call, replyChars: number, body: Body, notices: string[]): Block[] {
  const room = Math.max(replyChars / 2, replyChars - sizeOf(["", ...notices].join("\n\n")));
  const blocks = notices.length > 0 ? fitBlocks(body.blocks, room, sizeOf) : body.blocks;
  return fitBlocks(withNotices({ ...body, blocks }, notices), replyChars, sizeOf);
}
