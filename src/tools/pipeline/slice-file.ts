import * as z from "zod";
import { MOST_TAIL_LINES } from "../../workspace/find/excerpt.js";
import { withText } from "../../workspace/find/text-file.js";
import { Page } from "../page.js";
import { offset, READS, tool } from "../tool.js";

export const sliceFile = tool({
  name: "sliceFile",
  description: "Gives lines[start:end] as in Python: from 0, without end, negative from the end. start=-20 is a tail.",
  input: z.object({ path: z.string(), start: z.int().optional(), end: z.int().optional(), offset }),
  forLines: ({ first, last }) => ({ start: first && first - 1, end: last }),
  op: "read",
  annotations: READS,
  paths: "relative",

  run: ({ path, start = 0, end, offset = 0 }, call): Promise<string[]> =>
    withText(call, path, async (source) => {
      const page = new Page<string>(call, { offset, noun: "line" });
      if (start < 0 && -start <= MOST_TAIL_LINES && (end === undefined || end < 0)) {
        for (const line of (await source.tail(-start)).slice(0, end)) page.add(line);
        return page.finish();
      }
      const { lineCount } = await source.survey();
      const place = (index: number): number =>
        index < 0 ? Math.max(0, lineCount + index) : Math.min(index, lineCount);
      const first = place(start);
      const stop = Math.max(first, place(end ?? lineCount));
      let next = Math.min(first + offset, stop);
      page.skip(next - first);
      for await (const batch of source.lines({ from: next + 1, maxChars: call.replyChars })) {
        for (const line of batch.slice(0, stop - next)) page.add(line);
        next = Math.min(next + batch.length, stop);
        if (next === stop || page.isFull) break;
      }
      page.skip(stop - next);
      return page.finish();
    }),
});
