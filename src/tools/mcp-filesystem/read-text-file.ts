import * as z from "zod";
import { PinfoldError } from "../../errors.js";
import { linesOf } from "../../text/lines/read.js";
import type { Call } from "../../workspace/call.js";
import { type Excerpt, readExcerpt, readLastLines } from "../../workspace/find/excerpt.js";
import { type TextFile, withText } from "../../workspace/find/text-file.js";
import { NOTICE_CHARS } from "../reply.js";
import { READS, tool } from "../tool.js";
import { AS_TEXT } from "./structured.js";

const input = z.object({
  path: z.string(),
  tail: z.int().min(0).optional().describe("Only the last so many lines."),
  head: z.int().min(0).optional().describe("Only the first so many lines."),
  offset: z.int().min(0).optional().describe("How many lines to skip, to go on after a cut reply."),
});

export const readTextFile = tool({
  name: "read_text_file",
  description: "Reads a text file in any encoding: all of it, or its head or tail.",
  input,
  forLines: ({ first, last }, { offset }) => {
    const skipped = first ? first - 1 : Number(offset) || 0;
    // A head of 0 would be the whole file, so an empty range is given as one that is refused.
    return { offset: skipped || undefined, head: last && (last - skipped || -1) };
  },
  op: "read",
  annotations: READS,
  paths: "relative",
  structured: AS_TEXT,

  async run(args, call): Promise<string> {
    if (args.head && args.tail) {
      throw new PinfoldError("invalid", "Cannot specify both head and tail parameters simultaneously");
    }
    const { text, cut } = await withText(call, args.path, (source) => readPart(call, source, args));
    if (cut) call.notices.push(`${cut.summary} Go on with offset=${cut.next}.`);
    return text;
  },
});

export const readFile = tool({ ...readTextFile, name: "read_file", description: "The older name of read_text_file." });

async function readPart(
  call: Call,
  source: TextFile,
  { head, tail, offset }: z.output<typeof input>,
): Promise<Excerpt> {
  const extent = { room: call.replyChars - NOTICE_CHARS, skip: offset };
  if (tail) return readLastLines(call, source, tail, extent);
  if (!head) return readExcerpt(call, source, extent);
  const excerpt = await readExcerpt(call, source, { ...extent, last: (offset ?? 0) + head });
  return { ...excerpt, text: linesOf(excerpt.text, (await source.survey()).terminator).join("\n") };
}
