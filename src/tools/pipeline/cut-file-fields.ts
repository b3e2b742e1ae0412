import * as z from "zod";
import { cutFields } from "../../workspace/find/cut.js";
import { withText } from "../../workspace/find/text-file.js";
import { Page } from "../page.js";
import { offset, READS, tool } from "../tool.js";

export const cutFileFields = tool({
  name: "cutFileFields",
  description: "Gives some fields of each record of a CSV or other delimited file. It reads and keeps CSV quoting.",
  input: z.object({
    path: z.string(),
    fields: z.array(z.int().min(1)).min(1).describe("From 1, in the order wanted."),
    delimiter: z.string().optional().describe("By default a tab or, in a file without tabs, detected."),
    regex: z.boolean().optional().describe("The delimiter is a regular expression; fields are joined by a tab."),
    offset,
  }),
  op: "read",
  annotations: READS,
  paths: "relative",

  run: ({ path, offset, ...options }, call): Promise<string[]> =>
    withText(call, path, async (source) => {
      const page = new Page<string>(call, { offset, noun: "record" });
      for await (const rows of cutFields(call, source, options)) for (const row of rows) page.add(row);
      return page.finish();
    }),
});
