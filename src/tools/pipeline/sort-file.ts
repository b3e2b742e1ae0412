import * as z from "zod";
import { mergeRuns } from "../../text/lines/sort.js";
import { isTimeToPace, pace } from "../../threads/pace.js";
import { checkSize } from "../../workspace/files/read.js";
import { findPool } from "../../workspace/find/allowance.js";
import { withText } from "../../workspace/find/text-file.js";
import { Page } from "../page.js";
import { offset, READS, tool } from "../tool.js";

export const sortFile = tool({
  name: "sortFile",
  description: "Gives a file's lines in order. The file is not changed.",
  input: z.object({
    path: z.string(),
    reverse: z.boolean().optional(),
    numeric: z.boolean().optional().describe("Lines that are not numbers go last."),
    caseInsensitive: z.boolean().optional(),
    unique: z.boolean().optional(),
    offset,
  }),
  op: "read",
  annotations: READS,
  paths: "relative",

  run: ({ path, offset, ...options }, call): Promise<string[]> =>
    withText(call, path, async (source) => {
      checkSize(call, source.file.place.shown, source.file.size);
      const runs: string[] = [];
      let left = 0;
      for await (const batch of source.lines()) {
        if (batch.length === 0) continue;
        // One text crosses to a worker far sooner than a list.
        runs.push(await findPool.run("sortRun", [batch.join("\n"), options], { signal: call.signal }));
        left += batch.length;
      }
      const page = new Page<string>(call, { offset, noun: "line" });
      for (const line of mergeRuns(runs, options)) {
        // How many lines are unique is known only at the end.
        if (page.isFull && !options.unique) {
          page.skip(left);
          break;
        }
        page.add(line);
        if (isTimeToPace(--left)) await pace(call.signal);
      }
      return page.finish();
    }),
});
