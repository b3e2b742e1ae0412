import * as z from "zod";
import { detached, linesOf, type TextBlock } from "../../text/lines/read.js";
import { compilePattern } from "../../text/patterns/regexp.js";
import { type Matched, matchLines } from "../../workspace/find/grep/match.js";
import { withText } from "../../workspace/find/text-file.js";
import { explainPattern, type Wording } from "../files/find/misses.js";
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
      const search = (wording: Wording): AsyncGenerator<Matched<TextBlock>> =>
        matchLines(call, { pattern: compilePattern(wording.pattern, wording) }, source.blocks());
      for await (const matched of search({ pattern, caseInsensitive })) {
        const { text, terminator, firstLine } = matched.block;
        const hits = matched.hits.slice(0, left);
        if (hits.length > 0 && page.wants(hits.length)) {
          const lines = linesOf(text, terminator);
          for (const hit of hits) page.add(detached(`${numbered ? `${firstLine + hit}: ` : ""}${lines[hit]}`));
        } else page.skip(hits.length);
        left -= hits.length;
        if (left === 0) break;
      }
      // Only a model gets the notice.
      if (page.length === 0 && offset === 0 && Number.isFinite(call.replyChars)) {
        await explainPattern(call, { pattern, caseInsensitive }, search);
      }
      return page.finish();
    }),
});
