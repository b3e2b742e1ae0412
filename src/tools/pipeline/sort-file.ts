import * as z from "zod";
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
      const lines: string[] = [];
      const joined: string[] = [];
      for await (const batch of source.lines()) {
        for (const line of batch) lines.push(line);
        joined.push(batch.join("\n"));
      }
      if (lines.length === 0) return [];
      const order = await findPool.run("sortJoined", [joined.join("\n"), options], { signal: call.signal });
      const page = new Page<string>(call, { offset, noun: "line" });
      for (const [position, index] of order.entries()) {
        page.add(lines[index] ?? "");
        if (isTimeToPace(position)) await pace(call.signal);
      }
      return page.finish();
    }),
});
