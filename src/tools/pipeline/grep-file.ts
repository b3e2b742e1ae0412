import * as z from "zod";
import { detached, linesOf } from "../../text/lines/read.js";
import { compilePattern } from "../../text/patterns/regexp.js";
import { matchLines } from "../../workspace/find/match.js";
import { withText } from "../../workspace/find/text-file.js";
import { Page } from "../page.js";
import { offset, READS, tool } from "../tool.js";

export const grepFile = tool({
  name: "grepFile",
  description: "Gives the lines of a file that match a JavaScript regular expression.",
  input: z.object({
    pattern: z.string(),
    path: z.string(),
    caseInsensitive: z.boolean().optional(),
    numbered: z.boolean().optional().describe('As "42: text".'),
    limit: z.int().min(0).optional().describe("Stop after this many; 0 is no limit."),
    offset,
  }),
  op: "search",
  annotations: READS,
  paths: "relative",

  run: ({ pattern, path, caseInsensitive, numbered, limit, offset = 0 }, call): Promise<string[]> =>
    withText(call, path, async (source) => {
      const page = new Page<string>(call, { offset, noun: "matching line" });
      let left = limit ? offset + limit : Number.POSITIVE_INFINITY;
      for await (const matched of matchLines(call, compilePattern(pattern, caseInsensitive), source.blocks())) {
        const { text, terminator, firstLine } = matched.block;
        const hits = matched.hits.slice(0, left);
        if (hits.length > 0 && page.wants(hits.length)) {
          const lines = linesOf(text, terminator);
          for (const hit of hits) page.add(detached(`${numbered ? `${firstLine + hit}: ` : ""}${lines[hit]}`));
        } else page.skip(hits.length);
        left -= hits.length;
        if (left === 0) break;
      }
      return page.finish();
    }),
});
